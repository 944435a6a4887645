import { GoosetrailError } from '@goosetrail/core/engine'
import { asObjectId as castObjectId, latestRead } from '@goosetrail/core/internal'
import { BSON, type ClientSession, type Collection, type Document, type ObjectId } from 'mongodb'

/** An `_id`, or the 24 hex digits of an ObjectId. */
export type Id = string | number | bigint | object

export interface IdOptions {
  /** Says that `_id`s are strings, so that a string is never read as an ObjectId or refused as a malformed one. */
  stringIds?: boolean | undefined
}

export const asObjectId = (value: unknown): ObjectId | undefined => castObjectId(BSON, value)

export function malformedId(owner: string, id: unknown): GoosetrailError {
  const advice = 'Pass an ObjectId or its 24 hex digits.'
  if (typeof id !== 'string') {
    const shown = Array.isArray(id) ? 'an array' : Object(id) === id ? `this ${typeof id}` : String(id)
    return new GoosetrailError('INVALID_ID', `${owner}: ${shown} is not an id. ${advice}`)
  }
  const problem = `${JSON.stringify(id.slice(0, 64))} is not an id.`
  return new GoosetrailError('INVALID_ID', `${owner}: ${problem} ${advice} If ids are strings here, set \`stringIds\`.`)
}

/** The `_id` that an argument stands for. Use it under `$eq` only. */
export function idFrom(owner: string, id: unknown, { stringIds }: IdOptions): unknown {
  if (typeof id === 'string') return (!stringIds && asObjectId(id)) || id
  if (typeof id === 'bigint' || Number.isFinite(id)) return id
  if (typeof id !== 'object' || id === null || Array.isArray(id)) throw malformedId(owner, id)
  return asObjectId(id) ?? id
}

/** Whether an id could be a mistyped ObjectId. */
export const isDoubtful = (id: unknown, { stringIds }: IdOptions): boolean => typeof id === 'string' && !stringIds

/** Refuses a doubtful id, unless the collection does have strings for ids. */
export async function checkStringId(collection: Collection, id: unknown, session?: ClientSession): Promise<void> {
  const strings: Document = { _id: { $gte: '' } }
  const find = (options?: Document) => collection.findOne(strings, { projection: { _id: 1 }, session, ...options })
  // The client's read preference or concern may hide the first such document for a moment.
  if ((await find()) || (await find(latestRead(session)))) return
  throw malformedId(collection.collectionName, id)
}
