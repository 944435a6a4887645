import { createHmac, type KeyObject } from 'node:crypto'
import { fingerprint, isDoc, type Target } from '@goosetrail/core/kit'
import { isNumeric, numberText } from './numbers.js'
import { bytesOf } from './stored-value.js'

/** A text that values share when a filter takes them for equal. Indexes are made from it, so it must never change. */
export function searchText(value: unknown): string {
  if (isNumeric(value)) return `n${numberText(value)};`
  if (Array.isArray(value)) return `[${value.map(searchText).join('')}]`
  if (!isDoc(value)) return fingerprint(value)
  const keys = Object.keys(value).sort()
  return `{${keys.map((key) => `${key.length}:${key}${searchText(value[key])}`).join('')}}`
}

/** Arrays and null keep their shape, so that the server matches and indexes them as it would the plain values. */
export function blindIndex(value: unknown, key: KeyObject, bson: Target['bson']): unknown {
  if (value === null || value === undefined) return null
  if (Array.isArray(value)) return value.map((element) => blindIndex(element, key, bson))
  return new bson.Binary(createHmac('sha256', key).update(searchText(value)).digest())
}

const [NULL, DIGEST, OPEN, CLOSE, INVALID] = [0, 1, 2, 3, 4].map((tag) => Uint8Array.of(tag)) as [
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
]

/** An index as associated data, so that it cannot be swapped for another value's. */
export function indexBytes(index: unknown): Uint8Array {
  if (index === null) return NULL
  if (Array.isArray(index)) return Buffer.concat([OPEN, ...index.map(indexBytes), CLOSE])
  const digest = bytesOf(index)
  return digest?.length === 32 ? Buffer.concat([DIGEST, digest]) : INVALID
}
