import { type AnyModel, GoosetrailError, type ModelTarget, matchPaths, type PathMatcher } from '@goosetrail/core'
import type { Path, Secrets } from '@goosetrail/core/kit'
import { Cipher } from '../format/cipher.js'
import { fromRowText, toRowText } from '../format/stored-value.js'
import { KeyCheck } from '../keys/key-check.js'
import type { Keyring } from '../keys/keyring.js'
import type { Field } from './field.js'
import { EMPTY, labelOf, placeOf, type Tree, withSubtree } from './field-tree.js'
import { SealedField } from './sealed-field.js'

export const vaults = new WeakMap<AnyModel, Vault>()

/** All encrypted fields of one model, from every application of the plugin to its schema and its subdocuments. */
export class Vault implements Secrets {
  readonly target: ModelTarget
  readonly fields: Field[] = []
  readonly check: KeyCheck
  tree: Tree = EMPTY
  /** The fields whose ciphertext the application never meets. */
  hidden: Tree = EMPTY
  paths: PathMatcher = matchPaths([])
  readonly #keyrings = new Set<Keyring>()
  #wholes: Cipher | undefined

  constructor(target: ModelTarget) {
    this.target = target
    this.check = new KeyCheck(target)
  }

  add(field: Field): void {
    const taken = placeOf(this.tree, field.path)
    if (taken) {
      // A subdocument's own field, within a subdocument that its parent encrypts as a whole.
      const isCovered = taken.inside.length > 0 && !taken.tree.field?.exposed
      if (isCovered && field instanceof SealedField && !field.searchable) return
      const problem = `${field.label} overlaps ${labelOf(taken.tree)}, and a value is encrypted once. Name only one of them.`
      throw new GoosetrailError('PLUGIN_CONFLICT', problem)
    }
    const [keys, leaf] = [field.path.split('.'), { ...EMPTY, field }]
    this.fields.push(field)
    this.check.add(field)
    this.tree = withSubtree(this.tree, keys, leaf)
    if (!field.exposed) this.hidden = withSubtree(this.hidden, keys, leaf)
    this.paths = matchPaths(this.fields.map(({ path }) => path))
    this.#keyrings.add(field.keyring)
  }

  ready(): Promise<unknown> | undefined {
    let waits: Promise<unknown> | undefined
    for (const keyring of this.#keyrings) {
      const wait = keyring.ready()
      if (wait) waits = Promise.all([waits, wait])
    }
    return waits ? waits.then(() => this.check.ready()) : this.check.ready()
  }

  /** For values made from a whole document, such as checksums. */
  get wholes(): Cipher {
    const { keyring } = this.fields[0] as Field
    this.#wholes ??= new Cipher(this.target, keyring, '', `A checksum or a snapshot of ${this.target.name}`)
    return this.#wholes
  }

  #fieldAt(path: Path): Field {
    return placeOf(this.tree, path)?.tree.field as Field
  }

  seal(value: unknown, path: Path | null): unknown {
    return path ? this.#fieldAt(path).seal(value) : toRowText(this.wholes.seal(value))
  }

  open(value: unknown, path: Path | null): unknown {
    if (path) return this.#fieldAt(path).open(value)
    // Rows from before the model had encrypted fields hold these in the clear.
    const envelope = fromRowText(value)
    return envelope ? this.wholes.open(envelope) : value
  }
}
