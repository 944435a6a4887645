import type { GoosetrailError, PathOf } from '@goosetrail/core'
import { checkOptions, is, type OptionRule } from '@goosetrail/core/kit'
import { invalidOption } from './errors.js'
import type { SaltGenerator } from './format/old-formats.js'
import { isKey, type Key } from './keys/master-key.js'

export const NAME = 'field-encryption'

/** A value, or a function that fetches it. The function is called for the first operation, and again if it fails. */
export type Fetchable<T> = T | (() => T | PromiseLike<T>)

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface FieldEncryptionOptions<T = unknown> {
  /** The paths to encrypt, such as `'ssn'`, `'address.street'` or `'cards.number'`. */
  fields: readonly PathOf<T>[]
  /** The one key: a passphrase, or 32 random bytes. */
  secret?: Fetchable<Key>
  /** Several keys by id, in place of `secret`. */
  keys?: Fetchable<Readonly<Record<string, Key>>>
  /** The id of the key that writes. It may be left out if there is one key. */
  activeKey?: string
  /** Those of `fields` that can be filtered by equality, and be unique. */
  searchable?: readonly PathOf<T>[]
  /** The key of the blind indexes, which stays when the others rotate. Default: `secret`. */
  indexKey?: Fetchable<Key>
  /** Reads values that mongoose-field-encryption wrote. With its fixed `saltGenerator`, searches find them too. */
  legacy?: { secret: Fetchable<string>; saltGenerator?: SaltGenerator }
  /** Reads plaintext in an encrypted field, until `migrate()` has encrypted it. Default: false. */
  allowPlaintext?: boolean
  /** Those of `fields` to stop encrypting. They are written as plaintext, and `migrate()` decrypts what is stored. */
  decrypt?: readonly PathOf<T>[]
}

const key: OptionRule = is.either({ expects: 'a passphrase or a Buffer of 32 bytes', accepts: isKey }, is.function)

const optionRules = {
  fields: is.strings,
  secret: key,
  keys: is.either(is.object, is.function),
  activeKey: is.string,
  searchable: is.strings,
  indexKey: key,
  legacy: is.object,
  allowPlaintext: is.boolean,
  decrypt: is.strings,
}

/** `items.$.code` and `items.code` name the same field. */
const withoutPositions = (path: string): string => path.replace(/\.(\$|\$\[\]|\*)(?=\.)/g, '')

export const pathsOf = (fields: readonly string[] = []): string[] => [...new Set(fields.map(withoutPositions))].sort()

export const missingKey = (): GoosetrailError =>
  invalidOption('a key is missing. Give `secret`, or `keys` and `activeKey`.')

export function checkFieldEncryptionOptions(options: FieldEncryptionOptions): void {
  const old = ['useAes256Ctr', 'saltGenerator', 'encryptNull', 'notifyDecryptFails'].find(
    (name) => name in Object(options),
  )
  if (old)
    throw invalidOption(`\`${old}\` is an option of @goosetrail/field-encryption/legacy. Import the plugin from there.`)
  checkOptions('fieldEncryption', options, optionRules)
  const { fields, secret, keys, searchable = [], indexKey, legacy } = options
  checkOptions('fieldEncryption, in `legacy`', legacy, {
    secret: is.either(is.string, is.function),
    saltGenerator: is.function,
  })
  if (!fields?.length) throw invalidOption('`fields` must name at least one path.')
  if (!secret && !keys) throw missingKey()
  if (secret && keys)
    throw invalidOption('give either `secret` or `keys`. To rotate, put the former secret among the keys.')
  if (legacy && !legacy.secret)
    throw invalidOption('`legacy` needs the `secret` that mongoose-field-encryption was given.')
  for (const name of ['searchable', 'decrypt'] as const) {
    const stray = pathsOf(options[name]).find((path) => !pathsOf(fields).includes(path))
    if (stray) throw invalidOption(`\`${stray}\` is in \`${name}\` and not in \`fields\`. Add it there.`)
  }
  if (searchable.length > 0 && keys && !indexKey)
    throw invalidOption(
      '`searchable` with `keys` needs an `indexKey`. If `secret` was used before, it must be that secret.',
    )
}
