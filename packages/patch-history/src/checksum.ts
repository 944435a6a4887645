import { bsonType, type Doc, fingerprint, isDoc } from '@goosetrail/core/kit'

// A checksum has 64 bits, and finds accidents, not forgeries. It is the sum of a hash per field, so the order of keys
// does not count and a write rehashes only the fields it changed.
// Rows store it, so the checksum of a value must never change.

const [NULL, TRUE, FALSE, NUMBER, TEXT, LIST, DOCUMENT, DATE, OBJECT_ID, OTHER] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
const float = new DataView(new ArrayBuffer(8))

/** The hash being made. Each step is invertible, and mixes either half into the other. */
const hash = { low: 0, high: 0 }

function absorb(word: number): void {
  let low = Math.imul(hash.low ^ word, 0x9e3779b1)
  low ^= low >>> 15
  let high = Math.imul((hash.high + low) | 0, 0x85ebca77)
  high ^= high >>> 13
  hash.low = (low + high) | 0
  hash.high = high
}

function absorbText(tag: number, text: string): void {
  const { length } = text
  absorb(tag | (length << 4))
  for (let at = 1; at < length; at += 2) absorb(text.charCodeAt(at - 1) | (text.charCodeAt(at) << 16))
  if (length & 1) absorb(text.charCodeAt(length - 1))
}

function absorbNumber(tag: number, value: number): void {
  float.setFloat64(0, value)
  absorb(tag)
  // NaN has many bit patterns.
  absorb(Number.isNaN(value) ? -1 : float.getInt32(0))
  absorb(Number.isNaN(value) ? -1 : float.getInt32(4))
}

function absorbList(list: readonly unknown[]): void {
  absorb(LIST | (list.length << 4))
  for (const element of list) absorbValue(element)
}

function absorbDocument(document: Doc): void {
  const { low, high } = hash
  const sum = sumOf(document)
  hash.low = low
  hash.high = high
  absorb(DOCUMENT)
  absorb(sum.low)
  absorb(sum.high)
}

function absorbObjectId({ id }: { id: Uint8Array }): void {
  absorb(OBJECT_ID)
  for (let at = 0; at < 12; at += 2) absorb((id[at] as number) | ((id[at + 1] as number) << 8))
}

function absorbValue(value: unknown): void {
  if (typeof value === 'string') absorbText(TEXT, value)
  else if (typeof value === 'number') absorbNumber(NUMBER, value)
  else if (typeof value === 'boolean') absorb(value ? TRUE : FALSE)
  else if (value === null || value === undefined) absorb(NULL)
  else if (Array.isArray(value)) absorbList(value)
  else if (isDoc(value)) absorbDocument(value)
  else if (bsonType(value) === 'ObjectId') absorbObjectId(value as { id: Uint8Array })
  else if (value instanceof Date) absorbNumber(DATE, value.getTime())
  else absorbOther(fingerprint(value))
}

// A wrapped number, or a Date of another realm, counts as the plain value that it equals.
function absorbOther(text: string): void {
  const tag = text[0] === 'n' ? NUMBER : text[0] === 'd' ? DATE : OTHER
  if (tag === OTHER) absorbText(OTHER, text)
  else absorbNumber(tag, Number(text.slice(1, -1)))
}

function addField(sum: typeof hash, sign: 1 | -1, key: string, value: unknown): void {
  if (value === undefined) return
  hash.low = 0x243f6a88
  hash.high = 0x13198a2e
  absorbText(TEXT, key)
  absorbValue(value)
  absorb(0)
  absorb(0)
  sum.low = (sum.low + sign * hash.low) | 0
  sum.high = (sum.high + sign * hash.high) | 0
}

function sumOf(document: Doc): typeof hash {
  const sum = { low: 0, high: 0 }
  for (const key of Object.keys(document)) addField(sum, 1, key, document[key])
  return sum
}

const bytes = Buffer.alloc(8)

function textOf({ low, high }: typeof hash): string {
  bytes.writeInt32BE(high, 0)
  bytes.writeInt32BE(low, 4)
  return bytes.toString('base64url')
}

/** The checksum of a tracked state. */
export const checksumOf = (state: Doc): string => textOf(sumOf(state))

/** The checksums of two states, as `<before>.<after>`. */
export function checksumsOf(before: Doc, after: Doc): string {
  const sum = sumOf(before)
  const first = textOf(sum)
  const shared = (key: string) =>
    Object.is(before[key], after[key]) && Object.hasOwn(before, key) && Object.hasOwn(after, key)
  for (const key of Object.keys(before)) if (!shared(key)) addField(sum, -1, key, before[key])
  for (const key of Object.keys(after)) if (!shared(key)) addField(sum, 1, key, after[key])
  return `${first}.${textOf(sum)}`
}
