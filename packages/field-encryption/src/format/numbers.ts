import { bsonType } from '@goosetrail/core/kit'

/** `digits` times ten to the power of `exponent`. */
export interface Decimal {
  readonly digits: bigint
  readonly exponent: number
}

export const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || /^(Double|Long|Decimal128)$/.test(bsonType(value) ?? '')

/** Undefined for NaN and the infinities. */
export function decimalOf(value: unknown): Decimal | undefined {
  const [, whole, fraction = '', exponent = '0'] = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(String(value)) ?? []
  if (whole === undefined) return undefined
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length }
}

/** The digits of both on the smaller of their exponents. */
export function aligned(a: Decimal, b: Decimal): [bigint, bigint, exponent: number] {
  const exponent = Math.min(a.exponent, b.exponent)
  return [a.digits * 10n ** BigInt(a.exponent - exponent), b.digits * 10n ** BigInt(b.exponent - exponent), exponent]
}

/** One text for a number in all its types and spellings: 1, 1.0 and 1.00 are all `1e0`. */
export function numberText(value: unknown): string {
  let { digits, exponent } = decimalOf(value) ?? {}
  if (digits === undefined || exponent === undefined) return String(value)
  if (digits === 0n) return '0e0'
  for (; digits % 10n === 0n; exponent++) digits /= 10n
  return `${digits}e${exponent}`
}
