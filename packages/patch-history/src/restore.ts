import { setTimeout as sleep } from 'node:timers/promises'
import { type ContextInput, GoosetrailError, withContext } from '@goosetrail/core'
import { equal, type Image, valueAt } from '@goosetrail/core/kit'
import { type Past, wantedFor } from './replay/past.js'
import { checksumsIn } from './replay/step.js'
import type { Timeline } from './replay/timeline.js'
import { mongooseStamps, stamped } from './timestamps.js'

const DUPLICATE_KEY = 11000
const RETRY_FOR_MS = 30_000
const TRAIL = { intent: 'restore', unscoped: true }

/** False if the document has changed since the image. */
async function overwrite({ ledger, session }: Timeline, past: Past, image: Image): Promise<boolean> {
  const { collection, model } = ledger.target
  const present = image.exact
  const wanted = { _id: image.id, ...wantedFor(ledger, past, present) }
  if (equal(wanted, present)) return true

  const document = stamped(model.schema, wanted, false)
  const keys = [...new Set([...Object.keys(document), ...Object.keys(present)])]
  const changed = keys.filter((key) => !equal(valueAt(document, [key]), valueAt(present, [key])))
  const filter = { _id: { $eq: image.id } }
  const options = { session, trail: { ...TRAIL, expect: image } }
  if (changed.some((key) => !/^[^$.][^.]*$/.test(key))) {
    return (await collection.replaceOne(filter, document, options)).matchedCount > 0
  }
  const isKept = (key: string) => valueAt(document, [key]) !== undefined
  const $set = Object.fromEntries(changed.filter(isKept).map((key) => [key, document[key]]))
  const $unset = Object.fromEntries(changed.filter((key) => !isKept(key)).map((key) => [key, 1]))
  return (await collection.updateOne(filter, { $set, $unset }, options)).matchedCount > 0
}

/** False if the id has a document again. */
async function recreate(timeline: Timeline, past: Past): Promise<boolean> {
  const { ledger, id, session } = timeline
  const { target, tracked, format } = ledger
  const { schema } = target.model
  const last = await timeline.first({ back: true })
  const kept = last?.__states?.stamps ?? tracked.stampsOf(past.state ?? {}) ?? {}
  // Other plugins' stamps date the values that the document had when it was deleted.
  const isLastState = last && format.checksumOf(past.state, last) === checksumsIn(last)[0]
  const stamps = isLastState ? kept : mongooseStamps(schema, kept)
  const document = stamped(schema, { _id: id, ...wantedFor(ledger, past, stamps) }, true)
  try {
    await target.collection.insertOne(document, { session, trail: TRAIL })
    return true
  } catch (error) {
    const mayBeRace = Object(error).code === DUPLICATE_KEY && !session?.inTransaction()
    if (mayBeRace && (await target.image(id, { session }))) return false
    throw error
  }
}

/** Writes a past state, in which the document existed, as its present one. */
export async function restore(timeline: Timeline, past: Past, context: ContextInput = {}): Promise<void> {
  const { ledger, id, session } = timeline
  const deadline = Date.now() + RETRY_FOR_MS
  let { image } = timeline
  const attempt = () => (image ? overwrite(timeline, past, image) : recreate(timeline, past))
  while (!(await withContext(context, attempt))) {
    if (Date.now() > deadline) {
      throw new GoosetrailError('CONTENTION', `${timeline.name} kept changing, so it was not restored. Try again.`)
    }
    await sleep(Math.random() * 10)
    image = await ledger.target.image(id, { session })
  }
}
