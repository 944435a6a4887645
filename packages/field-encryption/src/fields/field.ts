import type { ModelTarget } from '@goosetrail/core'
import type { Doc, Operation } from '@goosetrail/core/kit'
import type { Keyring } from '../keys/keyring.js'
import type { Markers } from './markers.js'

/** How a filter's condition on a field is to be encoded. */
export interface Asking {
  readonly collated: boolean
  /** Whether the filter belongs to an upsert, so that the server may copy an equality into a new document. */
  readonly upsert: boolean
  /** Whether the condition stands under `$or` or `$nor`. */
  readonly optional: boolean
}

/** One encrypted field of one model. A holder is the object that has the field as a key, beside its markers. */
export interface Field {
  /** Dotted, from the document's root, without array positions. */
  readonly path: string
  /** The model and the path, for errors. */
  readonly label: string
  readonly target: ModelTarget
  readonly markers: Markers
  readonly keyring: Keyring
  /**
   * Set in the legacy entry, whose users work with ciphertext: lean results, aggregates, sorts and indexes are left as
   * they are.
   */
  readonly exposed: boolean
  readonly allowsPlaintext: boolean
  /** Whether it is on its way back to plaintext: it is read in either form, and written in the clear. */
  readonly decrypting: boolean
  /** Whether a global plugin named it. */
  readonly global: boolean

  /** The holder's entries in stored form. Undefined removes an entry. `document` is the one being saved. */
  write(holder: Doc, document?: unknown): Doc
  /** Whether the stored form of a document that is being saved is known to have no markers that an update must remove. */
  isUnmarkedIn?(document: unknown): boolean
  /** Turns the entries in a copy of a stored holder into plain ones: for an operation's result, or else for core. */
  read(copy: Doc, operation?: Operation): void
  /** A filter for stored documents that means what the condition on this path means for plain ones. */
  filter(path: string, condition: unknown, asking: Asking): Doc
  /** The holder that an upsert's new document gets from an equality on this field. */
  seed(value: unknown): Doc
  /** The form for other plugins' rows. */
  seal(value: unknown): unknown
  open(value: unknown): unknown
}
