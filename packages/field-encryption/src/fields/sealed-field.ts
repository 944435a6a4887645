import type { KeyObject } from 'node:crypto'
import type { GoosetrailError, ModelTarget } from '@goosetrail/core'
import { callDocumentMethod } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, type Operation } from '@goosetrail/core/kit'
import { legacyValue, plaintextFound, unsupported } from '../errors.js'
import { blindIndex, indexBytes } from '../format/blind-index.js'
import { Cipher } from '../format/cipher.js'
import { hasMagic } from '../format/envelope.js'
import { oldFormatOf } from '../format/old-formats.js'
import { envelopeOf, fromRowText, SUBTYPE, toRowText } from '../format/stored-value.js'
import type { Keyring } from '../keys/keyring.js'
import { deriveKey, type Key } from '../keys/master-key.js'
import type { FieldEncryptionOptions } from '../options.js'
import { searchFilter } from '../reads/search.js'
import type { Asking, Field } from './field.js'
import { type Markers, markersOf, OldReader, type OldValue, oldValueIn } from './markers.js'
import type { Declaration } from './schema-paths.js'

export interface SealedSettings {
  readonly path: string
  readonly declaration: Declaration
  readonly searchable: boolean
  readonly decrypting: boolean
  readonly global: boolean
  readonly keyring: Keyring
  readonly options: FieldEncryptionOptions
}

/** Documents from `Model.hydrate`, which look loaded and may never have been read from the collection. */
export const hydrated = new WeakSet<object>()

/** A field in Goosetrail's own format. */
export class SealedField implements Field {
  readonly exposed = false
  readonly path: string
  readonly label: string
  readonly markers: Markers
  readonly keyring: Keyring
  readonly searchable: boolean
  readonly decrypting: boolean
  readonly allowsPlaintext: boolean
  readonly global: boolean
  readonly options: FieldEncryptionOptions
  readonly target: ModelTarget
  readonly cipher: Cipher
  readonly old: OldReader
  /** Why a search would miss stored values, if the key check has found that it would. */
  unsearchable: GoosetrailError | undefined
  #indexKey: KeyObject | undefined
  /**
   * The images before and after a write share the stored values that it left alone, so each is decrypted once.
   * A model that never reads images is spared the upkeep.
   */
  #texts: WeakMap<object, string> | undefined

  constructor(
    target: ModelTarget,
    { path, declaration, searchable, decrypting, global, keyring, options }: SealedSettings,
  ) {
    this.target = target
    this.path = path
    this.label = `${target.name}.${path}`
    this.markers = markersOf(path)
    this.keyring = keyring
    this.searchable = searchable
    this.decrypting = decrypting
    this.allowsPlaintext = decrypting || Boolean(options.allowPlaintext)
    this.global = global
    this.options = options
    this.cipher = new Cipher(target, keyring, path, this.label)
    this.old = new OldReader(target, declaration, this.label)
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

  /** Whether this field's keys open a stored value. A failure here casts no doubt on them. */
  opens(stored: unknown): boolean {
    return this.cipher.opens(envelopeOf(stored) as Uint8Array, isDoc(stored) ? indexBytes(stored.i) : undefined)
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

  isUnmarkedIn(document: unknown): boolean {
    // Without `legacy`, loading the field would have failed on an old value.
    if (this.options.legacy || !document || hydrated.has(document)) return false
    return Boolean(
      callDocumentMethod(document, 'isInit', '_id') && callDocumentMethod(document, 'isSelected', this.path),
    )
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

  filter(path: string, condition: unknown, asking: Asking): Doc {
    return searchFilter(this, path, condition, asking)
  }

  seed(value: unknown): Doc {
    return { [this.markers.name]: value }
  }

  seal(value: unknown): unknown {
    return this.decrypting ? value : toRowText(this.cipher.seal(value))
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
