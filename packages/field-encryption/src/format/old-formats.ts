import { isUtf8 } from 'node:buffer'
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto'
import { GoosetrailError } from '@goosetrail/core'
import { isBytes } from '../keys/master-key.js'

// The two formats of mongoose-field-encryption. Neither is authenticated.

/** Gives the IV for a CBC value: 16 characters, or a Buffer of 16 bytes. It is handed the derived key. */
export type SaltGenerator = (key: string) => string | Buffer

export type OldFormat = 'cbc' | 'ctr'

export const randomSalt: SaltGenerator = () => randomBytes(16)

const md5 = (...parts: Buffer[]) => createHash('md5').update(Buffer.concat(parts)).digest()

/** OpenSSL's EVP_BytesToKey, which the `createCipher` that Node 22 removed applied to a secret. */
function ctrKeyAndIv(secret: string): [Buffer, Buffer] {
  if (Array.isArray(secret) || (ArrayBuffer.isView(secret) && !isBytes(secret)))
    throw new GoosetrailError('INVALID_ARGUMENT', 'The secret must be a string or a Buffer.')
  const bytes = Buffer.from(secret)
  const first = md5(bytes)
  const second = md5(first, bytes)
  return [Buffer.concat([first, second]), md5(second, bytes)]
}

/** The key is these characters themselves, and not the bytes that they spell. */
export const cbcKeyOf = (secret: string): string => createHash('sha256').update(secret).digest('hex').slice(0, 32)

function ivFrom(salt: unknown): Buffer {
  const iv = typeof salt === 'string' || salt instanceof String ? Buffer.from(String(salt)) : salt
  if (Buffer.isBuffer(iv) && iv.length === 16) return iv
  const message = Buffer.isBuffer(salt)
    ? 'Invalid salt provided, please ensure that the salt is a Buffer of length 16'
    : `Invalid salt, please ensure that the salt is ${iv === salt ? 'either a string or a Buffer' : 'a string'} of length 16`
  throw new GoosetrailError('INVALID_OPTION', message)
}

export const encryptCtr = (text: string, secret: string): string =>
  createCipheriv('aes-256-ctr', ...ctrKeyAndIv(secret))
    .update(text)
    .toString('hex')

export function encryptCbc(text: string, key: string, saltGenerator: SaltGenerator): string {
  const iv = ivFrom(saltGenerator(key))
  const cipher = createCipheriv('aes-256-cbc', key, iv)
  return `${iv.toString('hex')}:${Buffer.concat([cipher.update(text), cipher.final()]).toString('hex')}`
}

/** The format that a text claims by its shape, if any. */
export function oldFormatOf(text: unknown): OldFormat | undefined {
  if (typeof text !== 'string') return undefined
  if (/^[0-9a-f]{32}:/.test(text)) return 'cbc'
  return text.length % 2 === 0 && !/[^0-9a-f]/.test(text) ? 'ctr' : undefined
}

function decryptCbc(text: string, key: string): Buffer | undefined {
  const body = text.slice(33)
  if (oldFormatOf(body) !== 'ctr') return undefined
  try {
    const decipher = createDecipheriv('aes-256-cbc', key, Buffer.from(text.slice(0, 32), 'hex'))
    return Buffer.concat([decipher.update(body, 'hex'), decipher.final()])
  } catch {
    return undefined
  }
}

/** Undefined if the padding is wrong or the result is not UTF-8, which is all that these formats let one check. */
export function decryptOld(text: string, ctrSecret: string, cbcKey: string): string | undefined {
  const format = oldFormatOf(text)
  if (!format) return undefined
  const bytes =
    format === 'cbc'
      ? decryptCbc(text, cbcKey)
      : createDecipheriv('aes-256-ctr', ...ctrKeyAndIv(ctrSecret)).update(text, 'hex')
  return bytes && isUtf8(bytes) ? bytes.toString() : undefined
}
