import { isDoc } from '@goosetrail/core/kit'
import type { Binary } from 'mongodb'
import { hasMagic } from './envelope.js'

/** The first of the subtypes that BSON leaves to applications. */
export const SUBTYPE = 0x80

const ROW_PREFIX = 'gt:'
/** The prefix, and the envelope's first two bytes in base64. */
const ROW_START = 'gt:R1Q'

/** The bytes of a Binary, or of the Buffer that the driver makes of one under `promoteBuffers`. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value
  if (typeof value !== 'object' || value === null || isDoc(value)) return undefined
  const { _bsontype, buffer, position } = value as Binary
  if (_bsontype !== 'Binary') return undefined
  return position === buffer.length ? buffer : buffer.subarray(0, position)
}

function envelopeIn(value: unknown): Uint8Array | undefined {
  const bytes = bytesOf(value)
  // The subtype alone decides where there is one, so that a damaged header is never taken for plaintext.
  return bytes && (bytes === value ? hasMagic(bytes) : (value as Binary).sub_type === SUBTYPE) ? bytes : undefined
}

/** The envelope in a document's value: the value itself, or the `c` beside a blind index. */
export const envelopeOf = (stored: unknown): Uint8Array | undefined => envelopeIn(isDoc(stored) ? stored.c : stored)

/** Rows hold text, which survives formats that prescribe strings or JSON. */
export const toRowText = (envelope: Buffer): string => ROW_PREFIX + envelope.toString('base64url')

export const fromRowText = (value: unknown): Uint8Array | undefined =>
  typeof value === 'string' && value.startsWith(ROW_START)
    ? Buffer.from(value.slice(ROW_PREFIX.length), 'base64url')
    : undefined
