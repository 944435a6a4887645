import { createHash, createSecretKey, hkdfSync, type KeyObject, scryptSync } from 'node:crypto'

/** A passphrase, or 32 random bytes. */
export type Key = string | Uint8Array

/** A DataView or an array of wider numbers would lose bytes when it is copied. */
export const isBytes = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && Object(value).BYTES_PER_ELEMENT === 1

export const isKey = (value: unknown): value is Key =>
  typeof value === 'string' ? value !== '' : isBytes(value) && value.length === 32

const SCRYPT = { N: 2 ** 15, r: 8, p: 1, maxmem: 64 * 1024 * 1024 }

// Stretching is slow on purpose, and many models share one passphrase.
const stretched = new Map<string, Uint8Array>()

function masterKey(key: Key): Uint8Array {
  if (typeof key !== 'string') return key
  const name = createHash('sha256').update(key).digest('base64')
  const master = stretched.get(name) ?? scryptSync(key, 'goosetrail/passphrase/1', 32, SCRYPT)
  stretched.set(name, master)
  return master
}

/** The key for one purpose on one field. */
export function deriveKey(key: Key, purpose: 'value' | 'index', path: string): KeyObject {
  return createSecretKey(new Uint8Array(hkdfSync('sha256', masterKey(key), '', `goosetrail/${purpose}/1/${path}`, 32)))
}
