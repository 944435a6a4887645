import { GoosetrailError } from '@goosetrail/core'
import { isDoc, mapChildren } from '@goosetrail/core/kit'
import { invalidOption } from '../errors.js'
import type { FieldEncryptionOptions } from '../options.js'
import { isBytes, isKey, type Key } from './master-key.js'
import { KeyWarnings, type Warn } from './weak-keys.js'

/** The id under which `secret` writes. */
export const SECRET_ID = 'default'
/** The id under which the legacy entry seals values for other plugins' rows. */
export const LEGACY_ID = 'legacy'

export const isKeyId = (id: string): boolean => /^[\w.:-]{1,64}$/.test(id)

export interface Keys {
  readonly byId: ReadonlyMap<string, Key>
  readonly activeId: string
  readonly indexKey?: Key | undefined
  readonly legacySecret?: string | undefined
}

/** Keys that may have to be fetched first. */
export interface Keyring {
  /** Undefined once the keys are there. */
  ready(): Promise<unknown> | undefined
  keys(): Keys
  /** Has `warn` told of each weak key, at once or when the keys have been fetched. */
  onWeakKey(warn: Warn): void
}

type Sources = readonly [secret: unknown, keys: unknown, indexKey: unknown, legacySecret: unknown]

function checkedKey(name: string, key: unknown): Key {
  if (!isKey(key)) throw invalidOption(`${name} must be a passphrase that is not empty, or a Buffer of 32 bytes.`)
  return key
}

/** Keys are copied as soon as they are given, as a careful caller then wipes its own buffers. */
const copied = (source: unknown): unknown =>
  isBytes(source) ? Uint8Array.from(source) : mapChildren(source, (key) => (isBytes(key) ? copied(key) : key))

function keysFrom(options: FieldEncryptionOptions, [secret, keys, indexKey, legacySecret]: Sources): Keys {
  const given = options.keys ? keys : { [SECRET_ID]: checkedKey('`secret`', secret) }
  const entries = isDoc(given) ? Object.entries(given) : []
  if (entries.length === 0) throw invalidOption('`keys` must hold at least one key, under its id.')
  if (!entries.every(([id]) => isKeyId(id) && id !== LEGACY_ID))
    throw invalidOption(`a key's id must be 1 to 64 letters, digits or \`_.:-\`, and not \`${LEGACY_ID}\`.`)
  const byId = new Map(entries.map(([id, key]) => [id, checkedKey(`the key \`${id}\``, key)]))

  const activeId = options.activeKey ?? (byId.size === 1 ? entries[0]?.[0] : undefined)
  if (activeId === undefined || !byId.has(activeId))
    throw invalidOption(`\`activeKey\` must be the id of one of the keys: ${[...byId.keys()].join(', ')}.`)
  if (options.legacy) {
    if (typeof legacySecret !== 'string' || legacySecret === '')
      throw invalidOption('`legacy.secret` must be a string.')
    byId.set(LEGACY_ID, legacySecret)
  }
  return {
    byId,
    activeId,
    indexKey: options.indexKey ? checkedKey('`indexKey`', indexKey) : options.keys ? undefined : byId.get(SECRET_ID),
    legacySecret: legacySecret as string | undefined,
  }
}

/** Checks keys that are given at once. Those from a function are fetched for the first operation, and kept. */
export function keyringOf(options: FieldEncryptionOptions): Keyring {
  const sources = [options.secret, options.keys, options.indexKey, options.legacy?.secret].map(copied)
  const warnings = new KeyWarnings()
  function accept(given: readonly unknown[]): Keys {
    const accepted = keysFrom(options, given as Sources)
    const { byId, activeId, indexKey } = accepted
    // The other keys only read, and are on their way out.
    const writing = [options.keys ? `the key \`${activeId}\`` : '`secret`', byId.get(activeId) as Key] as const
    warnings.judge(options.indexKey ? [writing, ['`indexKey`', indexKey as Key]] : [writing])
    return accepted
  }
  let keys = sources.some((source) => typeof source === 'function') ? undefined : accept(sources)
  let fetching: Promise<void> | undefined

  async function fetchKeys(): Promise<void> {
    const fetches = sources.map(async (source) => (typeof source === 'function' ? copied(await source()) : source))
    const fetched = await Promise.all(fetches).catch((cause) => {
      const message = 'fieldEncryption: the function that gives the keys failed. The next operation calls it again.'
      throw new GoosetrailError('KEYS_UNAVAILABLE', message, { cause })
    })
    keys = accept(fetched)
  }

  return {
    onWeakKey: warnings.listen,
    ready() {
      if (keys) return undefined
      fetching ??= fetchKeys().finally(() => {
        fetching = undefined
      })
      return fetching
    },
    keys() {
      if (keys) return keys
      throw new GoosetrailError('KEYS_UNAVAILABLE', 'fieldEncryption: the keys are not fetched yet. Run a query first.')
    },
  }
}
