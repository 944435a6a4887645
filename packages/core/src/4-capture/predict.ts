import type { Long } from 'mongodb'
import { bsonType, type Doc, isDoc, valueAt } from '../1-values/doc.js'
import type { Bson } from '../1-values/exact-form.js'
import { isInt32 } from '../1-values/fingerprint.js'
import { withPath } from '../1-values/with-path.js'
import type { Update } from '../2-contract/operation.js'

const OPERATORS = new Set(['$set', '$unset', '$inc', '$setOnInsert'])

const isAddend = (value: unknown) =>
  typeof value === 'number' || bsonType(value) === 'Double' || bsonType(value) === 'Long'

// Positional paths need the server, and it reads "01" as an array position where JavaScript would not.
const DOUBTFUL_PATH = /\$|(^|\.)(0\d+|\d{7,})?(\.|$)/

/** Whether the image after this update follows from the image before. Only `$set`, `$unset` and `$inc` are imitated. */
export function isPredictable(update: Update): update is Doc {
  if (Array.isArray(update)) return false
  return Object.entries(update).every(
    ([operator, fields]) =>
      OPERATORS.has(operator) &&
      isDoc(fields) &&
      Object.keys(fields).every((path) => !DOUBTFUL_PATH.test(path) && (operator !== '$inc' || isAddend(fields[path]))),
  )
}

/** The `$inc` paths that hold a Decimal128, whose sums only the server can work out. */
export function decimalPaths(before: Doc, update: Doc): string[] {
  return Object.keys(update.$inc ?? {}).filter((path) => bsonType(valueAt(before, path.split('.'))) === 'Decimal128')
}

function add(a: unknown, b: unknown, bson: Bson): unknown {
  if (a === undefined) return b
  const isLong = (value: unknown): value is Long => bsonType(value) === 'Long'
  const isWhole = (value: unknown) => isLong(value) || (typeof value === 'number' && isInt32(value))
  if (isWhole(a) && isWhole(b)) {
    const sum = BigInt(String(a)) + BigInt(String(b))
    return !isLong(a) && !isLong(b) && isInt32(Number(sum)) ? Number(sum) : bson.Long.fromBigInt(sum)
  }
  const sum = (isLong(a) ? a.toNumber() : Number(a)) + (isLong(b) ? b.toNumber() : Number(b))
  // The server leaves a double alone when the sum compares equal to it, which keeps a -0.
  if (!isWhole(a) && sum === Number(a)) return a
  return isInt32(sum) ? new bson.Double(sum) : sum
}

/** What the server stores for a predictable update that it accepts. `sums` has the results for `decimalPaths`. */
export function predict(before: Doc, update: Doc, bson: Bson, sums?: ReadonlyMap<string, unknown>): Doc {
  const values = Object.entries(update.$set ?? {}) as [string, unknown][]
  for (const path of Object.keys(update.$unset ?? {})) values.push([path, undefined])
  for (const [path, amount] of Object.entries(update.$inc ?? {})) {
    values.push([path, sums?.get(path) ?? add(valueAt(before, path.split('.')), amount, bson)])
  }
  // The server adds new fields in the order of their names.
  values.sort(([a], [b]) => (a < b ? -1 : 1))
  return values.reduce((doc, [path, value]) => withPath(doc, path.split('.'), value) as Doc, before)
}
