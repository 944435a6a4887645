import { types } from 'node:util'
import { gunzipSync, gzipSync } from 'node:zlib'
import { isDoc } from '@goosetrail/core/kit'
import { jsonForm } from './text.js'

/** The bytes of a Buffer or of a BSON Binary. Undefined for any other value. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (types.isUint8Array(value)) return value
  const { _bsontype, buffer, position } = Object(value) as { _bsontype?: string; buffer: Uint8Array; position: number }
  return _bsontype === 'Binary' && !isDoc(value) ? buffer.subarray(0, position) : undefined
}

/** A document as `compressDocs` stores it: its JSON text, gzipped. */
export const compressObject = (document: unknown): Buffer | null =>
  document ? gzipSync(JSON.stringify(jsonForm(document))) : null

/** The document in a compressed snapshot. A snapshot that is not compressed comes back as it is. */
export function decompressObject<T = Record<string, unknown>>(snapshot: unknown): T | null {
  const bytes = bytesOf(snapshot)
  return bytes ? JSON.parse(gunzipSync(bytes).toString()) : ((snapshot || null) as T | null)
}
