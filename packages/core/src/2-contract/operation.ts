import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { Context, ContextInput } from './context.js'
import type { Image } from './image.js'

/** Update operators, or a pipeline. */
export type Update = Doc | Doc[]

/** The `trail` option of a write. */
export interface Trail extends ContextInput {
  /** For plugins: what this write is for, such as `'restore'`. Changes carry it. */
  readonly intent?: string | undefined
  /** For plugins: leaves out the scope stage, so that hidden documents are reached too. */
  readonly unscoped?: boolean | undefined
  /** For plugins: the write only matches while the document is still as in this image. */
  readonly expect?: Image | undefined
}

/** The options of a call as the driver gets them. Options that only a plugin knows are among them. */
export interface OperationOptions extends Readonly<Doc> {
  readonly session?: ClientSession | null | undefined
  readonly upsert?: boolean | undefined
  readonly projection?: Doc | undefined
  readonly trail?: Trail | undefined
}

/** What made a call. Outside Mongoose only `options` is there. */
export interface Source {
  /** The model that was called. */
  readonly model?: unknown
  /** The Mongoose document that is being saved, inserted, updated or deleted, where there is one. */
  readonly document?: unknown
  readonly query?: unknown
  /** The options as the application gave them, before Mongoose chose among them. */
  readonly options: Readonly<Doc>
}

interface Common {
  /** The collection method that the call reached. A rewrite leaves it, and it decides the shape of the result. */
  readonly method: string
  readonly options: OperationOptions
  readonly source: Source
  /** For the `encode` of a discriminator's plugin: true if the operation may reach other discriminators' documents too. */
  readonly mixed?: boolean
}

interface CommonWrite extends Common {
  readonly at: Date
  readonly context: Context
  readonly skip: readonly string[]
  readonly intent?: string | undefined
  /** Set if a follower has rebuilt this write from the change stream. Later writes may have their rows already. */
  readonly deferred?: boolean
}

interface WriteWithFilter extends CommonWrite {
  readonly filter: Doc
  readonly many: boolean
}

export interface Insert extends CommonWrite {
  readonly kind: 'insert'
  readonly document: Doc
}

export interface UpdateWrite extends WriteWithFilter {
  readonly kind: 'update'
  readonly update: Update
  /**
   * Set by `encode` when the update depends on the document. Core reads each document (null for an upsert's insert),
   * and writes what this returns in place of `update`, provided that the document has not changed meanwhile.
   */
  readonly derive?: ((current: Image | null) => Update | Promise<Update>) | undefined
}

/** The update to send for a document, or for an upsert's insert. */
export const updateFor = (write: UpdateWrite, current: Image | null): Update | Promise<Update> =>
  write.derive ? write.derive(current) : write.update

export interface Replace extends WriteWithFilter {
  readonly kind: 'replace'
  readonly document: Doc
}

export interface Delete extends WriteWithFilter {
  readonly kind: 'delete'
}

/** One write. `insertMany` and `bulkWrite` pass the stages as one of these per item. */
export type Write = Insert | UpdateWrite | Replace | Delete

/** A write to documents that are already stored. */
export type FilteredWrite = UpdateWrite | Replace | Delete

/** A write that can be to many documents. */
export type ManyWrite = UpdateWrite | Delete

export interface Query extends Common {
  readonly kind: 'find' | 'count' | 'distinct'
  readonly filter: Doc
  /** The path that `distinct` asks for. */
  readonly field?: string
}

export interface Aggregation extends Common {
  readonly kind: 'aggregate'
  readonly pipeline: readonly Doc[]
  /** Set when another pipeline reaches this collection through `$lookup`, `$graphLookup` or `$unionWith`. */
  readonly joined?: boolean
}

export type Read = Query | Aggregation
export type Operation = Read | Write
