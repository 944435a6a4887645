import type { ObjectId } from 'mongodb'
import { type Doc, without } from '../1-values/doc.js'
import { plainNumbers } from '../1-values/exact-form.js'
import { isRevision, marksOf, type Revision } from './revision.js'

export interface Decoder {
  readonly revisionField: string
  decode(stored: Doc): Doc
}

/** A whole document at one moment. Its values are shared, so treat them as read-only. */
export class Image {
  /** @internal As the collection holds it, with the hidden field. */
  readonly raw: Doc
  /** @internal */
  readonly hidden: Revision | undefined
  /** As the collection holds it, without the hidden field. */
  readonly stored: Doc
  readonly #decoder: Decoder
  #exact: Doc | undefined
  #plain: Doc | undefined
  #marks: readonly string[] | undefined

  /** @internal */
  constructor(raw: Doc, decoder: Decoder) {
    const field = decoder.revisionField
    const hidden = raw[field]
    this.raw = raw
    this.hidden = isRevision(hidden) ? hidden : undefined
    this.stored = without(raw, field)
    this.#decoder = decoder
  }

  get id(): unknown {
    return this.raw._id
  }

  /** Names this life of the id. Later lives sort higher. Undefined if no write to it has been captured. */
  get epoch(): ObjectId | undefined {
    return this.hidden?.e[0]
  }

  /** 0 if no write to this document has been captured. */
  get revision(): number {
    return Number(this.hidden?.n ?? 0)
  }

  get marks(): readonly string[] {
    this.#marks ??= marksOf(this.hidden)
    return this.#marks
  }

  /** Decoded, with every BSON type kept: a whole double is a `Double`. */
  get exact(): Doc {
    this.#exact ??= this.#decoder.decode(this.stored)
    return this.#exact
  }

  /** Decoded, with every double as a JavaScript number. */
  get plain(): Doc {
    this.#plain ??= plainNumbers(this.exact) as Doc
    return this.#plain
  }
}
