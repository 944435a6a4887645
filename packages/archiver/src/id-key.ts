import { fingerprint, isDoc } from '@goosetrail/core/kit'

const NUMBERS = ['Double', 'Int32', 'Long', 'Decimal128']

/** A text that two ids share when the server takes them for one. It ignores a number's type, but not the order of keys. */
export function idKey(id: unknown): string {
  if (isDoc(id)) return `{${Object.entries(id).map(([key, value]) => fingerprint(key) + idKey(value))}}`
  if (Array.isArray(id)) return `[${id.map(idKey)}]`
  const numeric = typeof id === 'number' || typeof id === 'bigint' || NUMBERS.includes(Object(id)._bsontype)
  return numeric ? `n${String(id)};` : fingerprint(id)
}
