import type { ModelTarget } from '@goosetrail/core'
import { fieldAt } from '@goosetrail/core/internal'
import { isDoc, type Path } from '@goosetrail/core/kit'
import { indexBytes } from '../format/blind-index.js'
import { Cipher } from '../format/cipher.js'
import { hasMagic } from '../format/envelope.js'
import { envelopeOf, fromRowText } from '../format/stored-value.js'
import type { Keyring } from '../keys/keyring.js'
import { fieldKeys } from './schema-paths.js'

/** What the encrypted models that take part in a read have between them. */
export interface Listing {
  readonly paths: (path: Path) => boolean
  readonly keyrings: ReadonlySet<Keyring>
  readonly spareKeyrings: ReadonlySet<Keyring>
}

export interface Origin {
  /** The path of the value in its document. */
  readonly at?: Path | undefined
  /** Whether it comes from a row, where ciphertext is text. */
  readonly inRow?: boolean
  /** The pipeline that made it, and may have moved ciphertext to another path. */
  readonly pipeline?: unknown
}

type OnCiphertext = (envelope: Uint8Array, location: Path, index: unknown) => void

/** Every result passes through this, so it only rules ciphertext out, as cheaply as it can. */
function mayHoldCiphertext(value: unknown, inRow: boolean): boolean {
  if (typeof value !== 'object' || value === null) return inRow && fromRowText(value) !== undefined
  if (Array.isArray(value)) return value.some((element) => mayHoldCiphertext(element, inRow))
  if (!isDoc(value)) return 'sub_type' in value || value instanceof Uint8Array
  for (const key in value) if (mayHoldCiphertext(value[key], inRow)) return true
  return false
}

function search(value: unknown, location: Path, inRow: boolean, found: OnCiphertext, index?: unknown): void {
  if (!mayHoldCiphertext(value, inRow)) return
  if (Array.isArray(value) || isDoc(value)) {
    for (const [key, child] of Object.entries(value))
      search(child, [...location, key], inRow, found, key === 'c' ? Object(value).i : undefined)
    return
  }
  const envelope = envelopeOf(value) ?? fromRowText(value)
  if (envelope && hasMagic(envelope)) found(envelope, location, index)
}

function referencesIn(value: unknown): Path[] {
  if (typeof value === 'string') return value.startsWith('$') ? [value.replace(/^\$(\$\w+\.?)?/, '').split('.')] : []
  return isDoc(value) || Array.isArray(value) ? Object.values(value).flatMap(referencesIn) : []
}

/** The paths that a filter compares with a value. `$exists` and `$type` give true answers of ciphertext too. */
export function comparedPaths(filter: unknown, at: Path = []): Path[] {
  if (!isDoc(filter)) return [at]
  return Object.entries(filter).flatMap(([key, operand]) => {
    if (/^\$(and|or|nor)$/.test(key)) return [operand].flat().flatMap((clause) => comparedPaths(clause, at))
    if (key === '$exists' || key === '$type') return []
    if (key === '$expr') return referencesIn(operand)
    if (key === '$elemMatch' || key === '$not') return comparedPaths(operand, at)
    return key.startsWith('$') ? [at] : comparedPaths(operand, [...at, ...key.split('.')])
  })
}

const MOST_CIPHERS = 1000

/** Finds values that are still encrypted at a path that has left `fields`. Mongoose would cast one to garbled text. */
export class UnlistedFields {
  readonly #target: ModelTarget
  readonly #ciphers = new WeakMap<Keyring, Map<string, Cipher>>()

  constructor(target: ModelTarget) {
    this.#target = target.base ?? target
  }

  #cipher(keyring: Keyring, path: string): Cipher {
    const ciphers = this.#ciphers.get(keyring) ?? new Map<string, Cipher>()
    if (ciphers.size > MOST_CIPHERS) ciphers.clear()
    const cipher = ciphers.get(path) ?? new Cipher(this.#target, keyring, path, path)
    this.#ciphers.set(keyring, ciphers.set(path, cipher))
    return cipher
  }

  /** Calls `found` with each path that the schema declares, and whose ciphertext a decrypted value still holds. */
  find(value: unknown, listings: () => readonly Listing[], found: (path: string) => void, origin: Origin = {}): void {
    const { at = [], inRow = false, pipeline } = origin
    search(value, at, inRow, (envelope, location, index) => {
      const { model } = this.#target
      const all = listings()
      const isListed = (keys: Path) => all.some(({ paths }) => paths(keys))
      if (isListed(location)) return
      const keyrings = all.flatMap((listing) => [...listing.keyrings, ...listing.spareKeyrings])
      const bound = index === undefined ? undefined : indexBytes(index)
      const opens = (path: string) => keyrings.some((keyring) => this.#cipher(keyring, path).tryOpen(envelope, bound))

      const origins = pipeline
        ? [...location.map((_, depth) => location.slice(depth)), ...referencesIn(pipeline)]
        : [location]
      const declared = origins
        .map((origin) => fieldKeys(model.schema, origin))
        .flatMap((keys) => keys.map((_, depth) => keys.slice(0, depth + 1)))
        .filter((keys) => fieldAt(model.schema, keys) && !isListed(keys))
      const proven = declared.find((keys) => opens(keys.join('.')))
      if (proven) return found(proven.join('.'))

      // The key may have gone with the field. Bytes can also be the application's own, unless the type rules that out.
      const own = fieldKeys(model.schema, bound ? location.slice(0, -1) : location)
      const type =
        inRow || pipeline ? undefined : fieldAt(model.schema, bound ? location.slice(0, -1) : location)?.instance
      if (type && !/^(Mixed|Buffer|Union)$/.test(type)) found(own.join('.'))
    })
  }
}
