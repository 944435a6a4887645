import { withMongooseStamps, writeBack } from '@goosetrail/core/internal'
import { type Doc, equal, type Image } from '@goosetrail/core/kit'
import { documentToWrite, type PastState } from './replay/past-state.js'
import { checksumsIn } from './replay/step.js'
import type { Timeline } from './replay/timeline.js'
import { mongooseStamps } from './timestamps.js'

/** The timestamps and counters with which a deleted document comes back. */
async function stampsFor(timeline: Timeline, past: PastState): Promise<Doc> {
  const { target, tracked, format } = timeline.store
  const last = await timeline.first({ back: true })
  const kept = last?.__states?.stamps ?? tracked.stampsOf(past.state ?? {}) ?? {}
  // Other plugins' stamps date the values that the document had when it was deleted.
  const isLastState = last && format.checksumOf(past.state, last) === checksumsIn(last)[0]
  return isLastState ? kept : mongooseStamps(target.model.schema, kept)
}

/** Writes a past state, in which the document existed, as its present one. */
export function restore(timeline: Timeline, past: PastState): Promise<Doc> {
  const { store, id, session, image, name: subject } = timeline
  async function documentFor(current: Image | null): Promise<Doc> {
    const present = current?.exact ?? (await stampsFor(timeline, past))
    const wanted = { _id: current?.id ?? id, ...documentToWrite(store, past, present) }
    return current && equal(wanted, present) ? present : withMongooseStamps(store.target.model.schema, wanted, !current)
  }
  return writeBack(store.target, { id, session, subject, current: image, documentFor, trail: { intent: 'restore' } })
}
