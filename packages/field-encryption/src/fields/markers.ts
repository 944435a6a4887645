import type { ModelTarget } from '@goosetrail/core'
import { castParsed, type Declaration } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import { decryptionFailed } from '../errors.js'
import { cbcKeyOf, decryptOld, oldFormatOf } from '../format/old-formats.js'

/** The innermost schema that has a field, and the path within it. */
export type DeclaredAt = Pick<Declaration, 'owner' | 'key'>

/** The keys that one field has in its holder under mongoose-field-encryption. */
export interface Markers {
  readonly name: string
  /** True while the value is encrypted. */
  readonly flag: string
  /** Holds the ciphertext of any value but a string. */
  readonly data: string
}

export function markersOf(path: string): Markers {
  const name = path.slice(path.lastIndexOf('.') + 1)
  return { name, flag: `__enc_${name}`, data: `__enc_${name}_d` }
}

/** The paths of the markers that stand beside a path to the field. */
export function markerPaths({ name, flag, data }: Markers, path: string): string[] {
  const prefix = path.slice(0, -name.length)
  return [prefix + flag, prefix + data]
}

export interface OldValue {
  readonly text: string
  readonly isJson: boolean
}

/** The old ciphertext in a holder. A value that is marked and does not look like one is plaintext. */
export function oldValueIn(holder: Doc, { name, flag, data }: Markers): OldValue | undefined {
  const [value, json, marked] = [holder[name], holder[data], holder[flag] === true]
  if (typeof json === 'string' && json !== '' && (marked || value === undefined)) return { text: json, isJson: true }
  return marked && oldFormatOf(value) ? { text: value as string, isJson: false } : undefined
}

/** Reads the old values of one field. */
export class OldReader {
  readonly #target: ModelTarget
  readonly #declaration: DeclaredAt
  readonly #label: string
  #secret: string | undefined
  #cbcKey = ''

  constructor(target: ModelTarget, declaration: DeclaredAt, label: string) {
    this.#target = target
    this.#declaration = declaration
    this.#label = label
  }

  cbcKey(secret: string): string {
    if (secret !== this.#secret) [this.#secret, this.#cbcKey] = [secret, cbcKeyOf(secret)]
    return this.#cbcKey
  }

  /** The value in exact form, or undefined if it does not decrypt. */
  tryRead({ text, isJson }: OldValue, secret: string): unknown {
    const plain = decryptOld(text, secret, this.cbcKey(secret))
    if (plain === undefined || !isJson) return plain
    let parsed: unknown
    try {
      parsed = JSON.parse(plain)
    } catch {
      // The parser's error would quote the text.
      return undefined
    }
    return this.#target.exactForm(castParsed(this.#declaration.owner, this.#declaration.key, parsed))
  }

  read(old: OldValue, secret: string): unknown {
    const value = this.tryRead(old, secret)
    if (value === undefined) throw decryptionFailed(this.#label)
    return value
  }
}
