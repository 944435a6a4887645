import { types } from 'node:util'
import { isDoc, mapChildren } from '@goosetrail/core/kit'

/** What a trip through JSON leaves of a value, except that 64-bit integers and patterns stay readable. */
export function jsonForm(value: unknown): unknown {
  const isLong = typeof value === 'bigint' || (!isDoc(value) && Object(value)._bsontype === 'Long')
  if (isLong) return Number.isSafeInteger(Number(String(value))) ? Number(String(value)) : String(value)
  if (typeof value !== 'object' || value === null) return value
  if (types.isRegExp(value)) return String(value)
  const { toJSON } = value as { toJSON?: unknown }
  if (typeof toJSON === 'function') return jsonForm(toJSON.call(value))
  return mapChildren(Array.isArray(value) || isDoc(value) ? value : { ...value }, jsonForm)
}

/** A value as `from_value` and `to_value` hold it: a date as ISO text, and any other object as JSON text. */
export function valueToString(value: unknown): string | null | undefined {
  if (value === null || value === undefined) return value
  if (types.isDate(value)) return value.toJSON() ?? String(value)
  return typeof value === 'object' ? JSON.stringify(jsonForm(value)) : String(value)
}
