import { idKey } from '@goosetrail/core/internal'
import { equal } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { Chain } from '../replay/chain.js'
import { inCurrentForm, replayOld } from '../replay/old-rows.js'
import { resuming } from '../replay/resuming.js'
import { matchesImage } from '../replay/step.js'
import type { Session, Timeline } from '../replay/timeline.js'
import { isOld, type Row } from '../rows/row.js'
import { rowOrder } from '../rows/row-schema.js'

export interface Inspection {
  readonly chain: Chain
  /** The last row, ours or an old package's. */
  readonly last: Row | undefined
  /** Whether the history is unbroken, and leads to the timeline's image. */
  readonly sound: boolean
}

/** Replays one history up to the timeline's image. */
export async function inspect(timeline: Timeline): Promise<Inspection> {
  const { store, image } = timeline
  const chain = new Chain(store)
  const old = await timeline.first({ back: true, only: 'old' })
  if (old) {
    const { state, leads } = await replayOld(timeline, old)
    chain.state = state && inCurrentForm(store, state)
    if (!leads) chain.noteBreak(old)
  }
  for await (const row of timeline.rows({ only: 'new' })) {
    if (await timeline.isAfterImage(row)) break
    chain.add(openRow(store, row))
  }
  const last = chain.last ?? old
  const arrives = chain.last ? matchesImage(store, chain.last, image) : old !== undefined || !image
  // An older copy of the document was put back, and its next writes would take revisions that have rows.
  const { epoch, revision = 0 } = last?.__trail ?? {}
  const rewound = image?.epoch !== undefined && equal(epoch, image.epoch) && revision >= image.revision + 1
  return { chain, last, sound: arrives && !rewound && chain.breaks.size === 0 }
}

/** Clears the plainly sound histories of a batch in one query, and returns the others, which `inspect` must judge. */
export async function needingInspection(
  store: HistoryStore,
  timelines: readonly Timeline[],
  session: Session,
): Promise<Timeline[]> {
  const { side, format, own } = store
  const byId = new Map(timelines.map((timeline) => [idKey(timeline.id), timeline]))
  const [unread, cleared] = [new Set(timelines), new Set<Timeline | undefined>()]
  let timeline: Timeline | undefined
  let chain: Chain | undefined

  function close(): void {
    if (!timeline || !chain?.last || chain.breaks.size > 0) return
    const { image } = timeline
    const { epoch, revision } = chain.last.__trail ?? {}
    const inStep = !image?.epoch || (equal(epoch, image.epoch) && Number(revision) < image.revision + 1)
    if (inStep && matchesImage(store, chain.last, image)) cleared.add(timeline)
  }

  const read = () => {
    // After a lost cursor, the history that was cut off is left to `inspect`.
    chain = undefined
    const filter = { [format.refField]: { $in: [...unread].map(({ id }) => id) }, ...own }
    return side.find(filter, { session, sort: { [format.refField]: 1, ...rowOrder(1) } }) as AsyncIterable<Row>
  }
  for await (const row of resuming(session, read)) {
    const owner = byId.get(idKey(row[format.refField]))
    if (owner !== timeline) {
      close()
      unread.delete(owner as Timeline)
      timeline = owner
      chain = new Chain(store)
    }
    if (isOld(row)) chain = undefined
    chain?.add(openRow(store, row))
  }
  close()
  return timelines.filter((each) => !cleared.has(each))
}
