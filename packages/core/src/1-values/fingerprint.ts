import { types } from 'node:util'
import { bsonType, isDoc } from './doc.js'

const text = (tag: string, value: string) => `${tag}${value.length}:${value}`
const number = (value: number) => (Object.is(value, -0) ? '-0' : String(value))
const bytes = (subtype: number, value: Uint8Array) =>
  text(`b${subtype},`, Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64'))

function bsonFingerprint(value: object, type: string | undefined): string {
  switch (type) {
    case 'ObjectId':
      return `o${(value as { toHexString(): string }).toHexString()}`
    case 'Int32':
      return fingerprint(Number(value))
    case 'Double': {
      const double = Number(value)
      return isInt32(double) ? `f${double};` : fingerprint(double)
    }
    case 'Long':
      return `l${value};`
    case 'Binary': {
      const binary = value as { sub_type: number; buffer: Uint8Array; position: number }
      return bytes(binary.sub_type, binary.buffer.subarray(0, binary.position))
    }
    case 'BSONRegExp': {
      const { pattern, options } = value as { pattern: string; options: string }
      return text(`r${options},`, pattern)
    }
    case 'Decimal128':
    case 'Timestamp':
    case 'BSONSymbol':
      return text(`${type},`, String(value))
    default:
      return text(`${type ?? value.constructor?.name},`, JSON.stringify(value instanceof Map ? [...value] : value))
  }
}

/** Whether the driver stores this number as a 32-bit integer. */
export const isInt32 = (value: number): boolean => Object.is(value | 0, value)

/**
 * A text that two values share exactly when they are equal as BSON, whatever the order of their keys.
 * Stored checksums are made from it, so the text of a value must never change.
 */
export function fingerprint(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return text('s', value)
    case 'number':
      return `n${number(value)};`
    case 'bigint':
      return `l${value};`
    case 'boolean':
      return value ? 'T' : 'F'
    case 'object':
      break
    default:
      return 'N'
  }
  if (value === null) return 'N'
  if (Array.isArray(value)) {
    let result = '['
    for (const element of value) result += fingerprint(element)
    return `${result}]`
  }
  if (isDoc(value)) {
    let result = '{'
    for (const key of Object.keys(value).sort()) {
      if (value[key] !== undefined) result += `${key.length}:${key}${fingerprint(value[key])}`
    }
    return `${result}}`
  }
  const type = bsonType(value)
  if (type === undefined) {
    if (types.isDate(value)) return `d${value.getTime()};`
    if (types.isRegExp(value)) return text(`r${value.flags},`, value.source)
    if (types.isUint8Array(value)) return bytes(0, value)
  }
  return bsonFingerprint(value, type)
}
