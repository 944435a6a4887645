import { GoosetrailError, type PathOf } from '@goosetrail/core'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { SaltGenerator } from '../format/old-formats.js'

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface LegacyOptions<T = unknown> {
  fields?: readonly PathOf<T>[]
  /** A function is asked on each use. */
  secret: string | (() => string)
  /** Writes the CTR format of releases up to 1.2.1. Both formats are read either way. Default: false. */
  useAes256Ctr?: boolean
  /** Gives each CBC value's IV. A fixed one makes values searchable, and shows which are equal. Default: random. */
  saltGenerator?: SaltGenerator
  /** Default: true. */
  encryptNull?: boolean
  /** With false, a string that cannot be decrypted is read as `''`. It is never written back. Default: true. */
  notifyDecryptFails?: boolean
}

const optionRules = {
  fields: is.strings,
  secret: is.either(is.string, is.function),
  useAes256Ctr: is.boolean,
  saltGenerator: is.function,
  encryptNull: is.boolean,
  notifyDecryptFails: is.boolean,
}

const missingSecret = () => new GoosetrailError('INVALID_OPTION', 'missing required secret')

export function checkLegacyOptions(options: LegacyOptions): void {
  if (!options.secret) throw missingSecret()
  checkOptions('fieldEncryption', options, optionRules)
}

export function secretOf({ secret }: LegacyOptions): string {
  const value = typeof secret === 'function' ? secret() : secret
  if (typeof value !== 'string' || value === '') throw missingSecret()
  return value
}
