import { GoosetrailError } from '@goosetrail/core/engine'
import { latestRead } from '@goosetrail/core/internal'
import { isDoc } from '@goosetrail/core/kit'
import { type ClientSession, type Collection, type Document, ObjectId } from 'mongodb'

/** An `_id`, or the 24 hex digits of an ObjectId. */
export type Id = string | number | bigint | object

export interface IdOptions {
  /** Says that `_id`s are strings, so that a string is never read as an ObjectId or refused as a malformed one. */
  stringIds?: boolean | undefined
}

const HEX = /^[0-9a-f]{24}$/i

export function asObjectId(value: unknown): ObjectId | undefined {
  if (value instanceof ObjectId) return value
  // Another copy of bson, such as Mongoose's, has a class of its own.
  const text = !isDoc(value) && Object(value)._bsontype === 'ObjectId' ? String(value) : value
  return typeof text === 'string' && HEX.test(text) ? new ObjectId(text) : undefined
}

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
