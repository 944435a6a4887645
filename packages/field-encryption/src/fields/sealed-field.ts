import type { KeyObject } from 'node:crypto'
import type { GoosetrailError, ModelTarget } from '@goosetrail/core'
import { callMethod } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, type Operation } from '@goosetrail/core/kit'
import { legacyValue, plaintextFound, unsupported } from '../errors.js'
import { blindIndex, indexBytes } from '../format/blind-index.js'
import { hasMagic } from '../format/envelope.js'
import { oldFormatOf } from '../format/old-formats.js'
import { envelopeOf, fromRowText, SUBTYPE } from '../format/stored-value.js'
import { deriveKey, type Key } from '../keys/master-key.js'
import { type FieldEncryptionOptions, pathsOf } from '../options.js'
import { searchFilter } from '../reads/search.js'
import { Field, type FieldSettings, type FilterContext } from './field.js'
import { type OldValue, oldValueIn } from './markers.js'

/** Documents from `Model.hydrate`, which look loaded and may never have been read from the collection. */
export const hydrated = new WeakSet<object>()

/** A field in Goosetrail's own format. */
export class SealedField extends Field {
  readonly exposed = false
  readonly searchable: boolean
  readonly decrypting: boolean
  readonly allowsPlaintext: boolean
  readonly options: FieldEncryptionOptions
  /** Why a search would miss stored values, if the key check has found that it would. */
  unsearchable: GoosetrailError | undefined
  #indexKey: KeyObject | undefined
  /**
   * The images before and after a write share the stored values that it left alone, so each is decrypted once.
   * The map is made when the first image is read.
   */
  #texts: WeakMap<object, string> | undefined

  constructor(target: ModelTarget, settings: FieldSettings, options: FieldEncryptionOptions) {
    super(target, settings)
    this.options = options
    this.searchable = pathsOf(options.searchable).includes(settings.path)
    this.decrypting = pathsOf(options.decrypt).includes(settings.path)
    this.allowsPlaintext = this.decrypting || Boolean(options.allowPlaintext)
  }

  /** Whether some values may still be plaintext or in an old format. */
  get migrating(): boolean {
    return this.allowsPlaintext || Boolean(this.options.legacy)
  }

  index(value: unknown): unknown {
    this.#indexKey ??= deriveKey(this.keyring.keys().indexKey as Key, 'index', this.path)
    return blindIndex(value, this.#indexKey, this.target.bson)
  }

  /** Whether a stored value has the blind index that its plain value would get now. */
  hasCurrentIndex(stored: unknown, plain: unknown): boolean {
    return isDoc(stored) && equal(stored.i, this.index(plain))
  }

  /** The form of a value in a document. */
  store(value: unknown): unknown {
    return this.decrypting ? value : this.#known(this.#encrypted(value), value)
  }

  #known(stored: object, value: unknown): object {
    if (this.#texts && typeof value === 'string' && value.isWellFormed()) this.#texts.set(stored, value)
    return stored
  }

  #encrypted(value: unknown): object {
    const { Binary } = this.target.bson
    if (!this.searchable) return new Binary(this.cipher.seal(value), SUBTYPE)
    const i = this.index(value)
    return { c: new Binary(this.cipher.seal(value, indexBytes(i)), SUBTYPE), i }
  }

  /** The plain form of a stored value, given its envelope. */
  decrypt(stored: unknown, envelope: Uint8Array, operation?: Operation): unknown {
    return this.cipher.open(envelope, isDoc(stored) ? indexBytes(stored.i) : undefined, operation)
  }

  /** The plain form, if this field's keys open a stored value. A failure here casts no doubt on them. */
  tryDecrypt(stored: unknown, operation?: Operation): { value: unknown } | undefined {
    const envelope = envelopeOf(stored)
    return envelope && this.cipher.tryOpen(envelope, isDoc(stored) ? indexBytes(stored.i) : undefined, operation)
  }

  /** The reverse of `store`. */
  restore(stored: unknown, operation?: Operation): unknown {
    const envelope = envelopeOf(stored)
    if (envelope) {
      if (!operation) this.#texts ??= new WeakMap()
      const text = operation ? undefined : this.#texts?.get(stored as object)
      if (text !== undefined) return text
      const value = this.decrypt(stored, envelope, operation)
      if (!operation) this.#known(stored as object, value)
      return value
    }
    // The server makes nulls by itself, and early releases of mongoose-field-encryption left falsy values alone.
    if (stored === null || this.allowsPlaintext || (!stored && this.options.legacy)) return stored
    throw plaintextFound(this.label)
  }

  readOld(old: OldValue): unknown {
    const { legacySecret } = this.keyring.keys()
    if (legacySecret === undefined) throw legacyValue(this.label)
    return this.old.read(old, legacySecret)
  }

  write(holder: Doc): Doc {
    const { name, flag, data } = this.markers
    const old = oldValueIn(holder, this.markers)
    const value = old ? this.readOld(old) : holder[name]
    const envelope = typeof value === 'object' && envelopeOf(value)
    if (envelope && hasMagic(envelope))
      throw unsupported(this.label, 'be given a value that is encrypted already', 'Pass the plain value.')
    // Assigned one by one, as a literal with computed keys is several times slower.
    const entries: Doc = {}
    entries[name] = value === undefined ? undefined : this.store(value)
    entries[flag] = entries[data] = undefined
    return entries
  }

  override isUnmarkedIn(document: unknown): boolean {
    // Without `legacy`, loading the field would have failed on an old value.
    if (this.options.legacy || !document || hydrated.has(document)) return false
    return Boolean(callMethod(document, 'isInit', '_id') && callMethod(document, 'isSelected', this.path))
  }

  read(copy: Doc, operation?: Operation): void {
    const { name, flag, data } = this.markers
    if (copy[flag] === undefined && copy[data] === undefined) {
      copy[name] = this.restore(copy[name], operation)
      return
    }
    const old = oldValueIn(copy, this.markers)
    const stored = copy[name]
    if (old) copy[name] = this.readOld(old)
    else if (stored !== undefined) {
      if (!this.options.legacy && !envelopeOf(stored)) throw legacyValue(this.label)
      copy[name] = this.restore(stored, operation)
    }
    delete copy[flag]
    delete copy[data]
  }

  filter(path: string, condition: unknown, context: FilterContext): Doc {
    return searchFilter(this, path, condition, context)
  }

  seed(value: unknown): Doc {
    return { [this.markers.name]: value }
  }

  open(value: unknown): unknown {
    const envelope = fromRowText(value)
    if (envelope) return this.cipher.open(envelope)
    // A row from the time of mongoose-field-encryption has no marker beside the value, but this shape is telling.
    if (oldFormatOf(value) === 'cbc' && this.options.legacy)
      return this.readOld({ text: value as string, isJson: false })
    return this.restore(value)
  }
}
