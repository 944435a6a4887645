import { types } from 'node:util'
import { asDocument } from '../1-values/as-document.js'
import { type Doc, mapChildren, setOwn } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'

// A context often holds parts of a request. A row that the server refused because of them would be lost after its
// write, so what BSON cannot hold is changed here, and what cannot be changed is refused before the write.

/** MongoDB promises 100 levels, of which a row needs some for itself. */
const DEEPEST = 64
const MOST_BYTES = 4 * 1024 * 1024
const BYTES_PER_VALUE = 16

interface Walk {
  bytes: number
  /** The object at each depth on the way to the current value. */
  readonly above: object[]
}

const refusal = (problem: string) =>
  new GoosetrailError('INVALID_VALUE', `The context cannot be stored, as ${problem}. Nothing was written.`)

function count(walk: Walk, bytes: number): void {
  walk.bytes += bytes + BYTES_PER_VALUE
  if (walk.bytes > MOST_BYTES) throw refusal('it is larger than 4 MiB')
}

const bytesOf = (text: string) => (text.length < 64 ? text.length : Buffer.byteLength(text))

/** The server refuses `$ref`, `$id` and `$db` in any other arrangement, and the driver splits a `$ref` at its dot. */
function isReference(document: Doc): boolean {
  const { $ref, $id, $db = '' } = document
  const isOrdered = /^\$ref,\$id(,\$db)?$/.test(Object.keys(document).join())
  return isOrdered && typeof $ref === 'string' && !$ref.includes('.') && $id != null && typeof $db === 'string'
}

function storableKey(key: string, document: Doc): string {
  if (key === '_bsontype') return '\uFF3Fbsontype'
  if ((key === '$ref' || key === '$id' || key === '$db') && !isReference(document)) return `\uFF04${key.slice(1)}`
  return key.includes('\0') || !key.isWellFormed() ? key.toWellFormed().replaceAll('\0', '\uFFFD') : key
}

function withStorableKeys(document: Doc): Doc {
  const keys = Object.keys(document)
  if (keys.every((key) => storableKey(key, document) === key)) return document
  const copy: Doc = {}
  for (const key of keys) {
    let name = storableKey(key, document)
    while (name !== key && (Object.hasOwn(document, name) || Object.hasOwn(copy, name))) name += '\uFFFD'
    setOwn(copy, name, document[key])
  }
  return copy
}

function storable(value: unknown, walk: Walk, depth: number): unknown {
  count(walk, typeof value === 'string' ? bytesOf(value) : 0)
  // BSON would wrap a larger integer round, and store an invalid Date as 1970.
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? value : String(value)
  if (typeof value !== 'object' || value === null) return value
  const container = Array.isArray(value) ? value : asDocument(value)
  if (!container) {
    const bytes = types.isUint8Array(value) ? value : (value as { buffer?: unknown }).buffer
    if (types.isUint8Array(bytes)) count(walk, bytes.length)
    return types.isDate(value) && Number.isNaN(value.getTime()) ? null : value
  }
  if (depth >= DEEPEST) {
    if (walk.above.includes(value)) throw refusal('it is circular')
    return '[nested too deeply]'
  }
  walk.above[depth] = value
  const stored = mapChildren(Array.isArray(container) ? container : withStorableKeys(container), (child, key) => {
    if (typeof key === 'string') walk.bytes += bytesOf(key)
    return storable(child, walk, depth + 1)
  })
  return stored === container ? value : stored
}

/** A context that any row can hold: the same object if it already is one. */
export const storableContext = <Context extends object>(context: Context): Context =>
  storable(context, { bytes: 0, above: [] }, 0) as Context
