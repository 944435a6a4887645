import { bsonType, fingerprint, isDoc } from '@goosetrail/core/kit'
import { aligned, decimalOf, isNumeric } from '../format/numbers.js'
import { bytesOf } from '../format/stored-value.js'

// The server's order of values, for those that it must not see. Values are in exact form.

/** A value's place in the order of types. */
export function rankOf(value: unknown): number {
  if (value === null || value === undefined) return 1
  if (isNumeric(value)) return 2
  if (typeof value === 'string') return 3
  if (isDoc(value)) return 4
  if (Array.isArray(value)) return 5
  if (typeof value === 'boolean') return 8
  if (value instanceof Date) return 9
  const ranks: Record<string, number> = { MinKey: 0, Binary: 6, ObjectId: 7, Timestamp: 10, MaxKey: 12 }
  return ranks[bsonType(value) ?? ''] ?? 11
}

const order = (a: number | bigint, b: number | bigint) => (a < b ? -1 : Number(a > b))
const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b))

function compareNumbers(a: unknown, b: unknown): number {
  const [left, right] = [decimalOf(a), decimalOf(b)]
  if (left && right) {
    const [x, y] = aligned(left, right)
    return order(x, y)
  }
  const [x, y] = [Number(String(a)), Number(String(b))]
  return Number.isNaN(x) || Number.isNaN(y) ? Number(Number.isNaN(y)) - Number(Number.isNaN(x)) : order(x, y)
}

function compareEntries(a: [string, unknown][], b: [string, unknown][]): number {
  for (const [index, [key, value]] of a.entries()) {
    const other = b[index]
    if (!other) return 1
    const difference = rankOf(value) - rankOf(other[1]) || byBytes(key, other[0]) || compare(value, other[1])
    if (difference !== 0) return difference
  }
  return a.length - b.length
}

/** Below 0 if `a` comes first, and 0 if the server takes them for equal. */
export function compare(a: unknown, b: unknown): number {
  const rank = rankOf(a)
  if (rank !== rankOf(b)) return rank - rankOf(b)
  if (rank === 2) return compareNumbers(a, b)
  if (typeof a === 'string') return byBytes(a, b as string)
  if (isDoc(a) || Array.isArray(a)) return compareEntries(Object.entries(a), Object.entries(b as object))
  if (typeof a === 'boolean' || a instanceof Date) return order(Number(a), Number(b))
  const [left, right] = [bytesOf(a), bytesOf(b)]
  if (left && right)
    return left.length - right.length || Object(a).sub_type - Object(b).sub_type || Buffer.compare(left, right)
  return rank === 10 ? compareNumbers(a, b) : byBytes(fingerprint(a), fingerprint(b))
}
