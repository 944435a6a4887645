import { types } from 'node:util'
import { asDocument } from './as-document.js'
import { bsonType, childOf, isDoc } from './doc.js'
import type { Bson } from './exact-form.js'
import { fingerprint } from './fingerprint.js'
import { idIfDocument } from './mongoose-document.js'

/** Whether the server would read a value as a condition: a pattern, or an object with an operator. No id can be one. */
export function isQuery(value: unknown): boolean {
  if (types.isRegExp(value) || bsonType(value) === 'BSONRegExp') return true
  const document = asDocument(value)
  return document !== undefined && Object.keys(document).some((key) => key.startsWith('$'))
}

/** The one value that a filter's condition allows, given bare or under `$eq`. Undefined if it allows others. */
export const equalityIn = (condition: unknown): unknown => (isQuery(condition) ? childOf(condition, '$eq') : condition)

export const isSimpleId = (id: unknown): boolean =>
  typeof id === 'string' || typeof id === 'number' || bsonType(id) === 'ObjectId'

/** An ObjectId, or its 24 hex digits, as an ObjectId of this copy of bson. Undefined for any other value. */
export function asObjectId(bson: Bson, value: unknown): InstanceType<Bson['ObjectId']> | undefined {
  if (value instanceof bson.ObjectId) return value
  const text = bsonType(value) === 'ObjectId' ? String(value) : value
  return typeof text === 'string' && /^[\da-f]{24}$/i.test(text) ? new bson.ObjectId(text) : undefined
}

/**
 * The values that a row may hold for an id or an actor, for `$in`: an ObjectId also as text, and the reverse.
 * A Mongoose document stands for its `_id`. A query has no forms, and so matches nothing.
 */
export function idForms(bson: Bson, given: unknown): unknown[] {
  const id = idIfDocument(given) ?? given
  if (id === undefined || id === null || typeof id === 'function' || isQuery(id)) return []
  const objectId = asObjectId(bson, id)
  if (!objectId) return [id]
  return [objectId, typeof id === 'string' ? id : objectId.toHexString()]
}

const NUMBERS = ['Double', 'Int32', 'Long', 'Decimal128']

/** A text that two ids share when the server takes them for one. It ignores a number's type, but not the order of keys. */
export function idKey(id: unknown): string {
  if (isDoc(id)) return `{${Object.entries(id).map(([key, value]) => fingerprint(key) + idKey(value))}}`
  if (Array.isArray(id)) return `[${id.map(idKey)}]`
  const numeric = typeof id === 'number' || typeof id === 'bigint' || NUMBERS.includes(bsonType(id) ?? '')
  return numeric ? `n${String(id)};` : fingerprint(id)
}
