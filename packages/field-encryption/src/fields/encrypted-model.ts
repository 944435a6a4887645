import { type AnyModel, GoosetrailError, type ModelTarget, matchPaths, type PathMatcher } from '@goosetrail/core'
import type { Doc, Path, Secrets } from '@goosetrail/core/kit'
import { unlistedField, unsealedRow } from '../errors.js'
import { Cipher } from '../format/cipher.js'
import { fromRowText, toRowText } from '../format/stored-value.js'
import { KeyCheck } from '../keys/key-check.js'
import type { Keyring } from '../keys/keyring.js'
import { unindexedFilter } from '../reads/search.js'
import { type Discriminator, discriminatorOf } from './discriminator.js'
import type { Field } from './field.js'
import { EMPTY, fieldsOf, locate, mapFields, type Tree, withSubtree } from './field-tree.js'
import { fieldKeys } from './schema-paths.js'
import { SealedField } from './sealed-field.js'
import { comparedPaths, type Origin, UnlistedFields } from './unlisted.js'

export const encryptedModels = new WeakMap<AnyModel, EncryptedModel>()

/** All encrypted fields of one model, from every application of the plugin to its schema and its subdocuments. */
export class EncryptedModel implements Secrets {
  readonly target: ModelTarget
  fields: readonly Field[] = []
  readonly check: KeyCheck
  readonly discriminator: Discriminator | undefined
  tree: Tree = EMPTY
  /** The fields whose ciphertext the application never sees: all but those of the legacy entry. */
  hidden: Tree = EMPTY
  /** Those of them whose indexes are built on the blind index. */
  indexed: Tree = EMPTY
  paths: PathMatcher = matchPaths([])
  readonly keyrings = new Set<Keyring>()
  /** Those of a global plugin that has no field here. They are never fetched for this model. */
  readonly spareKeyrings = new Set<Keyring>()
  readonly #checksumCiphers = new Map<Keyring, Cipher>()
  readonly #unlisted: UnlistedFields

  constructor(target: ModelTarget) {
    this.target = target
    this.discriminator = discriminatorOf(target)
    this.check = new KeyCheck(target, (stored, found) => this.#unlisted.find(stored, () => this.hierarchy, found))
    this.#unlisted = new UnlistedFields(target)
  }

  /** Those of the base model and of all its discriminators. */
  get hierarchy(): EncryptedModel[] {
    const { model } = this.target.base ?? this.target
    const others = [model, ...Object.values(model.discriminators ?? {})].flatMap(
      (each) => encryptedModels.get(each) ?? [],
    )
    return [...new Set([...others, this])]
  }

  add(field: Field): void {
    const taken = locate(this.tree, field.path)
    const overlapping = taken ? fieldsOf(taken.tree) : []
    if (overlapping.some((other) => yields(field, other))) return
    const rival = overlapping.find((other) => !yields(other, field))
    if (rival) {
      const problem = `${field.label} overlaps ${rival.label}, and a value is encrypted once. Name only one of them.`
      throw new GoosetrailError('PLUGIN_CONFLICT', problem)
    }
    const [keys, leaf] = [field.path.split('.'), { ...EMPTY, field }]
    this.fields = [...this.fields.filter((other) => !overlapping.includes(other)), field]
    this.check.fields = this.fields.filter((each) => each instanceof SealedField)
    this.tree = withSubtree(this.tree, keys, leaf)
    this.hidden = mapFields(this.tree, (each, { exposed }) => (exposed ? undefined : each))
    this.indexed = mapFields(this.hidden, (each, { decrypting }) => (decrypting ? undefined : each))
    this.paths = matchPaths(this.fields.map(({ path }) => path))
    this.keyrings.add(field.keyring)
    field.keyring.onWeakKey((message) => this.target.warn(message))
  }

  /** A base model's stages see the results of its discriminators too, so theirs need not check them again. */
  get checksResults(): boolean {
    return !this.target.base || !encryptedModels.get(this.target.base.model)?.keyrings.size
  }

  /** Throws if a value in plain form still holds the ciphertext of a field that has left `fields`. */
  checkDecrypted(value: unknown, origin?: Origin, joined: Iterable<EncryptedModel> = []): void {
    this.#unlisted.find(value, () => [this, ...joined].flatMap(({ hierarchy }) => hierarchy), this.#refuse, origin)
  }

  /** Throws if a filter compares a field that has left `fields`, and that the key check has seen still encrypted. */
  checkListed(filter: unknown): void {
    const { unlisted } = this.check
    if (unlisted.size === 0) return
    for (const keys of comparedPaths(filter)) {
      const path = `${fieldKeys(this.target.model.schema, keys).join('.')}.`
      for (const each of unlisted) if (path.startsWith(`${each}.`)) this.#refuse(each)
    }
  }

  readonly #refuse = (path: string): never => {
    throw unlistedField(`${(this.target.base ?? this.target).name}.${path}`)
  }

  ready(): Promise<unknown> | undefined {
    let waits: Promise<unknown> | undefined
    for (const keyring of this.keyrings) {
      const wait = keyring.ready()
      if (wait) waits = Promise.all([waits, wait])
    }
    return waits ? waits.then(() => this.check.ready()) : this.check.ready()
  }

  #checksumCipherOf(keyring: Keyring): Cipher {
    const cipher =
      this.#checksumCiphers.get(keyring) ??
      new Cipher(this.target, keyring, '', `A checksum or a snapshot of ${this.target.name}`)
    this.#checksumCiphers.set(keyring, cipher)
    return cipher
  }

  /** For values made from a whole document, such as checksums. Undefined if every field is being decrypted. */
  get checksumCipher(): Cipher | undefined {
    const isKept = ({ decrypting }: Field) => !decrypting
    const field = this.fields.find(isKept) ?? this.hierarchy.flatMap(({ fields }) => fields).find(isKept)
    return field && this.#checksumCipherOf(field.keyring)
  }

  /** The cipher that opens such a value. It may be another application's, if that one came first when it was sealed. */
  openerOf(envelope: Uint8Array): Cipher {
    const keyrings = new Set(this.hierarchy.flatMap((encrypted) => [...encrypted.keyrings]))
    const all = [...keyrings].map((keyring) => this.#checksumCipherOf(keyring))
    return (
      (all.length > 1 && all.find((cipher) => cipher.tryOpen(envelope))) || (this.checksumCipher ?? (all[0] as Cipher))
    )
  }

  unindexed(path: string): Doc[] {
    const location = locate(this.hidden, path)
    if (!location) return []
    return fieldsOf(location.tree)
      .filter(({ allowsPlaintext }) => !allowsPlaintext)
      .map((field) => unindexedFilter(location.tree.field ? location.head : field.path))
  }

  #fieldAt(path: Path): Field {
    return locate(this.tree, path)?.tree.field as Field
  }

  seal(value: unknown, path: Path | null): unknown {
    if (path) return this.#fieldAt(path).seal(value)
    const { checksumCipher } = this
    return checksumCipher ? toRowText(checksumCipher.seal(value)) : value
  }

  open(value: unknown, path: Path | null): unknown {
    if (path) return this.#fieldAt(path).open(value)
    const envelope = fromRowText(value)
    if (envelope) return this.openerOf(envelope).open(envelope)
    // Anyone can compute a plain checksum, and so could vouch for a made-up value with one.
    const isAllowed = ({ allowsPlaintext, decrypting }: Field) => allowsPlaintext && !decrypting
    if (
      value === undefined ||
      value === null ||
      !this.checksumCipher ||
      this.hierarchy.some(({ fields }) => fields.some(isAllowed))
    )
      return value
    throw unsealedRow(this.target.name)
  }
}

/** Whether a field gives way to another that is at the same path, or above it. */
function yields(field: Field, other: Field): boolean {
  if (field.path === other.path) return field.global
  // Such as a subdocument's own field, within a subdocument that its parent encrypts as a whole.
  const isInside = field.path.split('.').length > other.path.split('.').length
  return isInside && (field.global || (!other.exposed && field instanceof SealedField && !field.searchable))
}
