import type { RecordedCollection } from '@goosetrail/activity/internal'
import { castId } from '@goosetrail/core'
import { idKey, isQuery } from '@goosetrail/core/internal'
import { badRequest } from '../http/http-error.js'
import { wholeJson } from '../present/json-of.js'

/** An id as `authorize` gets it. */
export function idText(id: unknown): string {
  const value = wholeJson(id)
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** An id as the routes take it: its text if that casts back to it, and else `~` and its BSON. */
export function keyOf({ model, target }: RecordedCollection, id: unknown): string {
  const text = idText(id)
  if (text !== '' && !/^~|\0/.test(text) && idKey(castId(model, text) ?? null) === idKey(id)) return text
  return `~${Buffer.from(target.bson.serialize({ id })).toString('base64url')}`
}

export function idOfKey(bson: RecordedCollection['target']['bson'], key: string): unknown {
  if (!key.startsWith('~')) return key
  try {
    const { id } = bson.deserialize(Buffer.from(key.slice(1), 'base64url'), { promoteLongs: false })
    if (id !== undefined && id !== null && !isQuery(id)) return id
  } catch {
    // Refused below, as a query is.
  }
  throw badRequest('An `id` that starts with ~ must be the `key` of an entry.')
}
