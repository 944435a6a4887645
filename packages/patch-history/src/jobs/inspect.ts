import { idKey } from '@goosetrail/core/internal'
import { type Doc, equal } from '@goosetrail/core/kit'
import { type Ledger, openRow } from '../ledger.js'
import { Chain } from '../replay/chain.js'
import { renewed, replayOld } from '../replay/old-rows.js'
import { resuming } from '../replay/resuming.js'
import { leavesImage } from '../replay/step.js'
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
  const { ledger, image } = timeline
  const chain = new Chain(ledger)
  const old = await timeline.first({ back: true, only: 'old' })
  if (old) {
    const { state, leads } = await replayOld(timeline, old)
    chain.state = state && renewed(ledger, state)
    if (!leads) chain.noteBreak(old)
  }
  for await (const row of timeline.rows({ only: 'new' })) {
    if (await timeline.isSince(row)) break
    chain.add(openRow(ledger, row))
  }
  const last = chain.last ?? old
  const arrives = chain.last ? leavesImage(ledger, chain.last, image) : old !== undefined || !image
  // An older copy of the document was put back, and its next writes would take revisions that have rows.
  const { epoch, revision = 0 } = last?.__trail ?? {}
  const rewound = image?.epoch !== undefined && equal(epoch, image.epoch) && revision > image.revision
  return { chain, last, sound: arrives && !rewound && chain.breaks.size === 0 }
}

/** Clears the plainly sound histories of a batch in one query, and returns the others, which `inspect` must judge. */
export async function doubtful(ledger: Ledger, timelines: readonly Timeline[], session: Session): Promise<Timeline[]> {
  const { side, format, own } = ledger
  const left = new Map(timelines.map((timeline) => [idKey(timeline.id), timeline]))
  const unread = new Map(left)
  let open: { key: string; chain: Chain | undefined } | undefined

  function close(): void {
    const timeline = open && left.get(open.key)
    const last = open?.chain?.breaks.size === 0 ? open.chain.last : undefined
    if (!open || !timeline || !last) return
    const { image } = timeline
    const inStep =
      !image || (equal(last.__trail?.epoch, image.epoch) && Number(last.__trail?.revision) <= image.revision)
    if (inStep && leavesImage(ledger, last, image)) left.delete(open.key)
  }

  const rows = resuming<Doc>(session, () => {
    // A history that was cut off is left to `inspect`.
    open = undefined
    const filter = { [format.refField]: { $in: [...unread.values()].map(({ id }) => id) }, ...own }
    return side.find(filter, { session, sort: { [format.refField]: 1, ...rowOrder(1) } })
  })
  for await (const found of rows) {
    const row = found as Row
    const key = idKey(row[format.refField])
    if (open?.key !== key) {
      close()
      unread.delete(key)
      open = { key, chain: new Chain(ledger) }
    }
    if (isOld(row)) open.chain = undefined
    open.chain?.add(openRow(ledger, row))
  }
  close()
  return [...left.values()]
}
