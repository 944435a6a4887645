import type { ObjectId } from 'mongodb'
import { diff, type PatchOperation } from '../1-values/diff/diff.js'
import type { Doc, Path } from '../1-values/doc.js'
import type { Context } from './context.js'
import type { Image } from './image.js'
import type { Source, Write } from './operation.js'
import { nextRevision, type Revision } from './revision.js'

interface Pair {
  readonly before: Doc | null
  readonly after: Doc | null
}

/** What one write did to one document. All plugins share it, so treat it as read-only. */
export interface Change {
  readonly kind: 'create' | 'update' | 'delete'
  readonly id: unknown
  /** Rises with each write to the document within one `epoch`, and may skip. Another program's write has a fraction. */
  readonly revision: number
  /** Names this life of the id. A re-created document has a new one, which sorts higher. */
  readonly epoch: ObjectId
  /** The plain document before the write, or null for a create. */
  readonly before: Doc | null
  /** The plain document after the write, or null for a delete. */
  readonly after: Doc | null
  /** The patch from `before` to `after`, with `{}` for a missing side. Computed on first use. */
  readonly diff: readonly PatchOperation[]
  /** `before` and `after` with whole doubles as `Double`, so that storing them again keeps the type. */
  readonly exact: Pair
  /** `before` and `after` as the collection holds them. */
  readonly stored: Pair
  readonly at: Date
  readonly context: Context
  /** Why a plugin made this write: `'soft-delete'`, `'restore'`, `'rollback'`, `'archive'`, or a word of its own. */
  readonly intent: string | undefined
  /** The `mark` of each plugin that has seen this document's past. */
  readonly marks: readonly string[]
  /** The call that caused the change. */
  readonly write: Write
  readonly source: Source
  /** What a row may hold of a value at `path`: without its `trail: false` parts, and with its secrets sealed. */
  rowForm(value: unknown, path: Path | null): unknown
  /** @deprecated Use `rowForm`, which does the same. */
  storedForm(value: unknown, path: Path | null): unknown
}

/** The images on both sides of one write to one document. */
export interface Captured {
  readonly write: Write
  readonly at: Date
  readonly before: Image | null
  readonly after: Image | null
  /** The epoch for a deleted document that had none. */
  readonly spareEpoch?: ObjectId
  /** Given by a follower, where the hidden field does not say it. */
  readonly place?: Pick<Change, 'epoch' | 'revision' | 'marks'>
}

export class CapturedChange implements Change {
  readonly kind: Change['kind']
  readonly id: unknown
  readonly revision: number
  readonly epoch: ObjectId
  readonly before: Doc | null
  readonly after: Doc | null
  readonly at: Date
  readonly context: Context
  readonly intent: string | undefined
  readonly #captured: Captured
  readonly #rowForm: Change['rowForm']
  #diff: PatchOperation[] | undefined

  constructor(rowForm: Change['rowForm'], captured: Captured) {
    const { write, at, before, after, spareEpoch, place } = captured
    const hidden = (after ? after.hidden : nextRevision(before?.hidden, spareEpoch as ObjectId)) as Revision
    this.kind = before ? (after ? 'update' : 'delete') : 'create'
    this.id = (after ?? before)?.id
    this.revision = place ? place.revision : Number(hidden.n)
    this.epoch = place ? place.epoch : hidden.e[0]
    this.before = before?.plain ?? null
    this.after = after?.plain ?? null
    this.at = at
    this.context = write.context
    this.intent = write.intent
    this.#captured = captured
    this.#rowForm = rowForm
  }

  get diff(): readonly PatchOperation[] {
    this.#diff ??= diff(this.before ?? {}, this.after ?? {})
    return this.#diff
  }

  get exact(): Pair {
    return { before: this.#captured.before?.exact ?? null, after: this.#captured.after?.exact ?? null }
  }

  get stored(): Pair {
    return { before: this.#captured.before?.stored ?? null, after: this.#captured.after?.stored ?? null }
  }

  get marks(): readonly string[] {
    return (this.#captured.place ?? this.#captured.after ?? this.#captured.before)?.marks ?? []
  }

  get write(): Write {
    return this.#captured.write
  }

  get source(): Source {
    return this.write.source
  }

  rowForm(value: unknown, path: Path | null): unknown {
    return this.#rowForm(value, path)
  }

  storedForm(value: unknown, path: Path | null): unknown {
    return this.#rowForm(value, path)
  }
}
