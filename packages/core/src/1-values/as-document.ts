import { types } from 'node:util'
import { bsonType, type Doc, isDoc, mapChildren } from './doc.js'
import { checkDepth } from './exact-form.js'

// BSON sends far more than plain objects as documents: a class instance such as a DTO, a Map, and whatever a `toBSON`
// method returns. Code that looks for fields with `isDoc` would pass over them, so input is converted at the door.

const isLeaf = (value: object): boolean =>
  bsonType(value) !== undefined || types.isDate(value) || types.isRegExp(value) || types.isUint8Array(value)

function resolved(value: unknown): unknown {
  const toBSON = (value as { toBSON?: unknown } | null | undefined)?.toBSON
  return typeof toBSON === 'function' ? toBSON.call(value) : value
}

/** The plain object for a value that BSON sends as a document, one level deep. Undefined for any other value. */
export function asDocument(given: unknown): Doc | undefined {
  if (typeof given !== 'object' || given === null) return undefined
  const value = resolved(given)
  if (isDoc(value)) return value
  if (typeof value !== 'object' || value === null || Array.isArray(value) || isLeaf(value)) return undefined
  return Object.fromEntries(types.isMap(value) ? value : Object.entries(value))
}

/** A value in which all that BSON sends as a document, at any depth, is a plain object. Shares what is unchanged. */
export function withPlainDocuments<T>(given: T, depth = 0): T {
  if (typeof given !== 'object' || given === null) return given
  checkDepth(depth)
  const value = Array.isArray(given) ? given : (asDocument(given) ?? resolved(given))
  // A sort goes by the order of its keys, which a Map keeps and an object loses where a key is an integer.
  const keepsOrder = (child: unknown, key: string | number) =>
    (key === '$sort' || key === 'sortBy') && types.isMap(child)
  return mapChildren(value, (child, key) =>
    keepsOrder(child, key) ? child : withPlainDocuments(child, depth + 1),
  ) as T
}
