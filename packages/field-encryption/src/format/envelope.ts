import { createCipheriv, createDecipheriv, type KeyObject, randomFillSync } from 'node:crypto'

// 'G' 'T' version, the key id's length, the key id | nonce | ciphertext | tag. See docs/reference/encryption-format.md.

export const VERSION = 1
const NONCE_BYTES = 12
const TAG_BYTES = 16
const GCM = { authTagLength: TAG_BYTES }

/** All that one key needs to work on one field. */
export interface FieldKey {
  readonly key: KeyObject
  readonly header: Buffer
  readonly associated: Buffer
}

export function fieldKey(key: KeyObject, id: string, path: string): FieldKey {
  const header = Buffer.concat([Buffer.from([0x47, 0x54, VERSION, id.length]), Buffer.from(id, 'latin1')])
  return { key, header, associated: Buffer.concat([header, Buffer.from(`${path}\0`)]) }
}

export const hasMagic = (bytes: Uint8Array): boolean => bytes[0] === 0x47 && bytes[1] === 0x54

export const keyIdOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(4, 4 + (bytes[3] ?? 0)))

export function hasHeader(bytes: Uint8Array, { header }: FieldKey): boolean {
  for (let at = 0; at < header.length; at++) if (bytes[at] !== header[at]) return false
  return true
}

// Asking the system for twelve random bytes costs about as much as the encryption does.
const pool = Buffer.alloc(NONCE_BYTES * 256)
let used = pool.length

function nextNonce(): Buffer {
  if (used === pool.length) {
    randomFillSync(pool)
    used = 0
  }
  used += NONCE_BYTES
  return pool.subarray(used - NONCE_BYTES, used)
}

/** `bound` is further associated data. */
export function encrypt({ key, header, associated }: FieldKey, plain: string | Uint8Array, bound?: Uint8Array): Buffer {
  const nonce = nextNonce()
  const cipher = createCipheriv('aes-256-gcm', key, nonce, GCM)
  cipher.setAAD(bound ? Buffer.concat([associated, bound]) : associated)
  const body = cipher.update(plain)
  cipher.final()
  return Buffer.concat([header, nonce, body, cipher.getAuthTag()])
}

/** Undefined unless the bytes are just as `encrypt` made them, with the same key, field and `bound`. */
export function decrypt(own: FieldKey, bytes: Uint8Array, bound?: Uint8Array): Buffer | undefined {
  const nonceAt = 4 + (bytes[3] ?? 0)
  const bodyAt = nonceAt + NONCE_BYTES
  const tagAt = bytes.length - TAG_BYTES
  if (tagAt <= bodyAt || !hasHeader(bytes, own)) return undefined
  const decipher = createDecipheriv('aes-256-gcm', own.key, bytes.subarray(nonceAt, bodyAt), GCM)
  decipher.setAAD(bound ? Buffer.concat([own.associated, bound]) : own.associated)
  decipher.setAuthTag(bytes.subarray(tagAt))
  const plain = decipher.update(bytes.subarray(bodyAt, tagAt))
  try {
    decipher.final()
    return plain
  } catch {
    return undefined
  }
}
