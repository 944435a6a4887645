import { bsonType, type Target } from '@goosetrail/core/kit'
import { aligned, decimalOf } from '../format/numbers.js'

type Bson = Target['bson']

const isInt32 = (value: unknown) => typeof value === 'number' && Object.is(value | 0, value)

export const isWhole = (value: unknown): boolean => isInt32(value) || bsonType(value) === 'Long'

/** A whole result in the narrowest type that its operands allow. Undefined if even a Long is too small. */
export function wholeResult(result: bigint, operands: readonly unknown[], bson: Bson): unknown {
  if (operands.every(isInt32) && BigInt.asIntN(32, result) === result) return Number(result)
  return BigInt.asIntN(64, result) === result ? bson.Long.fromBigInt(result) : undefined
}

// The server turns a double into a decimal of 15 digits.
const asDecimal = (value: unknown) =>
  decimalOf(isWhole(value) || bsonType(value) === 'Decimal128' ? value : Number(value).toPrecision(15))

/** The sum or the product of two numbers in exact form, in the type that the server would give it. */
export function calculate(operator: '$inc' | '$mul', a: unknown, b: unknown, bson: Bson): unknown {
  const adds = operator === '$inc'
  if (isWhole(a) && isWhole(b)) {
    const [x, y] = [BigInt(String(a)), BigInt(String(b))]
    return wholeResult(adds ? x + y : x * y, [a, b], bson)
  }
  const rough = adds ? Number(String(a)) + Number(String(b)) : Number(String(a)) * Number(String(b))
  if (![a, b].some((value) => bsonType(value) === 'Decimal128')) return isInt32(rough) ? new bson.Double(rough) : rough

  const [left, right] = [asDecimal(a), asDecimal(b)]
  if (!left || !right) return bson.Decimal128.fromString(String(rough))
  const [x, y, exponent] = aligned(left, right)
  const text = adds ? `${x + y}E${exponent}` : `${left.digits * right.digits}E${left.exponent + right.exponent}`
  return bson.Decimal128.fromStringWithRounding(text)
}
