import { equal, type Image } from '@goosetrail/core/kit'
import { checksumsIn } from '../replay/step.js'
import { Timeline } from '../replay/timeline.js'
import type { Row, State } from '../rows/row.js'
import { appendRows } from './append-rows.js'
import { type Inspection, inspect } from './inspect.js'

/** Takes a revision beyond the last row for the document as it now is. Null if it is gone. */
async function reserve({ store: { target }, id, session }: Timeline, last: Row | undefined): Promise<Image | null> {
  for (;;) {
    const image = await target.image(id, { session })
    if (!image) return null
    const taken = equal(last?.__trail?.epoch, image.epoch) ? (last?.__trail?.revision ?? 0) : 0
    const touched = await target.touch(image, { session, revision: Math.max(Math.floor(taken), image.revision) + 1 })
    if (touched) return touched
  }
}

/** The fields that every repair has. Its checksums go on from the last row, even where that row's state is lost. */
function repairOf({ store, id }: Timeline, { chain }: Inspection, after: State, date: Date) {
  const breaks = chain.breaks.size > 0 ? [...chain.breaks.values()] : undefined
  const checksums = chain.last && { checksums: `${checksumsIn(chain.last)[1]}.${store.format.checksumOf(after)}` }
  // The rows may hold values from before their paths were excluded, which a new row must not repeat.
  const before = chain.state ? store.tracked.withoutExcluded(chain.state) : null
  return { id, date, intent: 'repair', before, after, trail: { breaks, ...checksums } }
}

/** Even under `removePatches` the rows stay: nobody is known to have wanted this delete, and they are the last copy. */
function repairLost(timeline: Timeline, found: Inspection, last: Row): Promise<void> {
  const { store, session } = timeline
  const seconds = Math.floor(last.date.getTime() / 1000)
  const { epoch = store.target.bson.ObjectId.createFromTime(seconds), revision = 0 } = last.__trail ?? {}
  const draft = { ...repairOf(timeline, found, null, new Date()), epoch, revision: Math.floor(revision) + 1 }
  return appendRows(store, [{ draft: { ...draft, kind: 'delete' }, image: null }], session)
}

/** Adds a row that leads from what the history knows to what is stored, and names the breaks before it. */
export async function repair(timeline: Timeline, found: Inspection): Promise<void> {
  const { store, id, session } = timeline
  if (!timeline.image) return found.last && repairLost(timeline, found, found.last)

  const date = new Date()
  const image = await reserve(timeline, found.last)
  if (!image?.epoch) return
  const current = await inspect(new Timeline(store, id, image, session))
  const after = store.format.stateOf(image.exact)
  const fields = { ...repairOf(timeline, current, after, date), epoch: image.epoch, revision: image.revision }
  const draft = fields.before
    ? { ...fields, kind: 'update' as const, states: { after } }
    : { ...fields, kind: 'baseline' as const }
  await appendRows(store, [{ draft, image }], session)
}
