import type { ModelTarget } from '@goosetrail/core'
import type { Doc, Operation } from '@goosetrail/core/kit'
import { Cipher } from '../format/cipher.js'
import { toRowText } from '../format/stored-value.js'
import type { Keyring } from '../keys/keyring.js'
import { type DeclaredAt, type Markers, markersOf, OldReader } from './markers.js'

/** How a filter's condition on a field is to be encoded. */
export interface FilterContext {
  readonly collated: boolean
  /** Whether the filter belongs to an upsert, so that the server may copy an equality into a new document. */
  readonly upsert: boolean
  /** Whether the condition stands under `$or` or `$nor`. */
  readonly optional: boolean
}

export interface FieldSettings {
  /** The path to the subdocument whose schema has the plugin, or `''`. */
  readonly at: string
  readonly path: string
  readonly declaration: DeclaredAt
  readonly keyring: Keyring
  /** Whether only a global plugin named the field. */
  readonly global: boolean
}

/** One encrypted field of one model. A holder is the object that has the field as a key, beside its markers. */
export abstract class Field {
  /** Dotted, from the document's root, without array positions. */
  readonly path: string
  /** The model and the path, for errors. */
  readonly label: string
  readonly target: ModelTarget
  readonly markers: Markers
  readonly keyring: Keyring
  readonly global: boolean
  readonly cipher: Cipher
  readonly old: OldReader
  /** Set in the legacy entry, whose users work with ciphertext in lean results, aggregates, sorts and indexes. */
  abstract readonly exposed: boolean
  abstract readonly allowsPlaintext: boolean
  /** Whether it is on its way back to plaintext: it is read in either form, and written in the clear. */
  abstract readonly decrypting: boolean

  constructor(target: ModelTarget, { at, path, declaration, keyring, global }: FieldSettings) {
    this.target = target
    this.path = at ? `${at}.${path}` : path
    this.label = `${target.name}.${this.path}`
    this.markers = markersOf(path)
    this.keyring = keyring
    this.global = global
    this.cipher = new Cipher(target, keyring, this.path, this.label)
    this.old = new OldReader(target, declaration, this.label)
  }

  /** The holder's entries in stored form. Undefined removes an entry. `document` is the one being saved. */
  abstract write(holder: Doc, document?: unknown): Doc
  /** Whether the stored form of a document that is being saved is known to have no markers that an update must remove. */
  isUnmarkedIn?(document: unknown): boolean
  /** Turns the entries in a copy of a stored holder into plain ones: for an operation's result, or without one for an image. */
  abstract read(copy: Doc, operation?: Operation): void
  /** A filter for stored documents that means what the condition on this path means for plain ones. */
  abstract filter(path: string, condition: unknown, context: FilterContext): Doc
  /** The holder that an upsert's new document gets from an equality on this field. */
  abstract seed(value: unknown): Doc
  /** The form for other plugins' rows. */
  seal(value: unknown): unknown {
    return this.decrypting ? value : toRowText(this.cipher.seal(value))
  }
  abstract open(value: unknown): unknown
}
