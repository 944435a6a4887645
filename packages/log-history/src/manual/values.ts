// The small functions on values that mongoose-log-history exports.
import { types } from 'node:util'
import { type Doc, equal, fingerprint, isDoc, momentOf, setOwn } from '@goosetrail/core/kit'
import { exists } from '../tracked-changes.js'

export interface ArrayDiff<T = unknown> {
  added: T[]
  removed: T[]
}

/** Whether a value is a Date, from any realm. */
export const isDate = (value: unknown): value is Date => types.isDate(value)

/** Whether a value is an object other than an array or a Date. */
export const isObject = (value: unknown): value is Doc =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !isDate(value)

/** Whether a value is text as `toISOString` writes it. */
export const isIsoDateString = (value: unknown): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/.test(value)

/** A copy of plain objects, arrays and dates. BSON values are shared, and a Mongoose document becomes its fields. */
export function deepClone<T>(value: T): T {
  if (isDate(value)) return new Date(value) as T
  if (Array.isArray(value)) return Array.from(value, deepClone) as T
  const source = Object(value)
  if (typeof source.$isDefault === 'function')
    return deepClone(source.toObject({ depopulate: true, flattenMaps: true }))
  if (
    !isObject(value) ||
    (!isDoc(value) && ('_bsontype' in value || types.isRegExp(value) || ArrayBuffer.isView(value)))
  ) {
    return value
  }
  const entries = types.isMap(value) ? [...(value as Map<string, unknown>)] : Object.entries(value)
  return Object.fromEntries(entries.map(([key, child]) => [key, deepClone(child)])) as T
}

/** Whether two values have the same types and contents. */
export const isEqual = (a: unknown, b: unknown): boolean => a === b || equal(a, b)

/** As `isEqual`, but a Date also equals its ISO text. */
export function areValuesEqual(a: unknown, b: unknown): boolean {
  const [date, other] = isDate(a) ? [a, b] : [b, a]
  return isDate(date) && typeof other === 'string' ? date.toJSON() === other : isEqual(a, b)
}

/** An array's objects by the text of their `key`. */
export function arrayToKeyMap<T extends object>(
  items: readonly T[] | null | undefined,
  key: string,
): Record<string, T> {
  const map: Record<string, T> = {}
  for (const item of Array.isArray(items) ? items : []) if (exists(item?.[key])) setOwn(map, String(item[key]), item)
  return map
}

/** The distinct values that an array gained and lost. */
export function diffSimpleArray<T>(
  before: readonly T[] | null | undefined,
  after: readonly T[] | null | undefined,
): ArrayDiff<T> {
  const distinct = (items: unknown) =>
    new Map((Array.isArray(items) ? items : []).map((item) => [fingerprint(item), item]))
  const only = (own: Map<string, T>, other: Map<string, T>) =>
    [...own].flatMap(([key, item]) => (other.has(key) ? [] : [item]))
  const [old, next] = [distinct(before), distinct(after)]
  return { added: only(next, old), removed: only(old, next) }
}

/** The moment that a Date, epoch milliseconds, an ISO date or a duration before now stands for. Null if none. */
export function parseHumanTime(time: unknown): Date | null {
  try {
    return momentOf('time', typeof time === 'number' ? new Date(time) : time)
  } catch {
    return null
  }
}
