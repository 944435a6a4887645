import type * as mongodb from 'mongodb'
import type { Doc, Path } from '../1-values/doc.js'
import type { PathMatcher } from '../1-values/paths/match-paths.js'
import type { Image } from './image.js'
import type { StagedCollection } from './staged-collection.js'

/** The parts of the `mongodb` module that core uses. It is always the application's own copy. */
export type Driver = Pick<typeof mongodb, 'BSON' | 'MongoBulkWriteError' | 'MongoServerError'> &
  Partial<Pick<typeof mongodb, 'MongoWriteConcernError'>>

export interface ReadOptions {
  readonly session?: mongodb.ClientSession | null | undefined
}

export interface TouchOptions extends ReadOptions {
  readonly mark?: string | undefined
  /** The revision to take in place of the next: a later one, or the present one to add only the mark. Never lowers it. */
  readonly revision?: number | undefined
}

export interface WritingOptions extends ReadOptions {
  /** Not used in a caller's transaction, which has its own. */
  readonly writeConcern?: Doc | undefined
}

/**
 * Returns a row with each of its document's values passed through `map`, with the path it was stored for.
 * Core adds the `owner`: the target whose plugin keeps the row, and whose secrets are sealed in it.
 */
export type VisitRow = (row: Doc, map: (value: unknown, path: Path | null, owner?: Target) => unknown) => Doc

export interface SideDeclaration {
  /** How to reach the values in a row, so that key rotation can. */
  readonly visit?: VisitRow | undefined
  /** Picks this target's rows, where other targets share the collection. */
  readonly filter?: Doc | undefined
}

/**
 * A collection of a plugin's rows. A session that belongs to another client is left out of each call.
 * Rows too large or too deep for MongoDB are split on the way in and joined on the way out.
 */
export interface SideCollection extends SideDeclaration {
  readonly name: string
  readonly raw: mongodb.Collection
  /** Whether it is on the source's client, and so can take part in its transactions. */
  readonly sharesTransactions: boolean
  /** Streams whole rows from the primary, with exact types. A read in order of `_id` survives the loss of its cursor. */
  find(filter: Doc, options?: ReadOptions & Omit<mongodb.FindOptions, 'session'>): AsyncIterable<Doc>
  /** Streams the results of a pipeline in the same way. It sees a very large row without its largest fields. */
  aggregate(
    pipeline: readonly Doc[],
    options?: ReadOptions & Omit<mongodb.AggregateOptions, 'session'>,
  ): AsyncIterable<Doc>
  /** Stores rows outside the record stage. Within it, use the `insert` that `record` is given. */
  insert(rows: readonly Doc[], options?: WritingOptions): Promise<void>
  /** Replaces the row that meets the filter, and says whether there was one. */
  replace(filter: Doc, row: Doc, options?: ReadOptions): Promise<boolean>
  /** Deletes rows, and says how many. */
  remove(filter: Doc, options?: ReadOptions): Promise<number>
}

/** A collection with its plugins, as a plugin sees it. */
export interface Target {
  readonly name: string
  /** The application's own copy of bson. */
  readonly bson: Driver['BSON']
  /** The collection with every stage applied, and without Mongoose's casting and hooks. */
  readonly collection: StagedCollection
  /** The collection with no stage applied. */
  readonly raw: mongodb.Collection
  /** The side collections of all plugins. */
  readonly sides: readonly SideCollection[]
  /** Paths whose changes alone are no change: timestamps, the version key, and those that plugins declare. */
  readonly untracked: PathMatcher & { readonly patterns: readonly string[] }
  /** Paths whose values no row may hold: those with `trail: false` in the schema. `patterns` lists each path once. */
  readonly unrecorded: PathMatcher & { readonly patterns: readonly string[] }

  /** Gives a warning to the logger, unless this target has given the same one before. */
  warn(message: string): void
  /** Resolves once the connection is open and every plugin is ready. Await it before `seal` or `plainForm`. */
  ready(): Promise<void>
  /** False if no value is secret, so that `seal` and `plainForm` change nothing. */
  readonly hasSecrets: boolean
  /** Whether the path is at or inside a secret value. Diffs for rows should not look inside one. */
  isSecret(path: Path): boolean
  /** A value at `path` with its secrets sealed for a row. Pass null for a value made from a whole document, such as a checksum. */
  seal(value: unknown, path: Path | null): unknown
  /** @deprecated Use `seal`, which does the same. */
  storedForm(value: unknown, path: Path | null): unknown
  /** The reverse of `seal`. */
  plainForm(value: unknown, path: Path | null): unknown
  /** The plain form of a whole document as the collection stores it. */
  decode(stored: Doc): Doc
  /** A copy of a value as MongoDB would store it and `images` would read it. */
  exactForm(value: unknown): unknown
  /**
   * Streams the documents that match a raw filter, hidden ones too, from the primary, with exact types.
   * With `sort: { _id: 1 }`, a read whose cursor is lost goes on from its last document.
   */
  images(
    filter: Doc,
    options?: ReadOptions & Pick<mongodb.FindOptions, 'sort' | 'limit' | 'batchSize'>,
  ): AsyncIterable<Image>
  /** Streams raw documents as `images` does, for a read with a projection. Nothing is decoded. */
  scan(filter: Doc, options?: ReadOptions & Omit<mongodb.FindOptions, 'session'>): AsyncIterable<Doc>
  /** The document with this `_id`, as `images` reads it. The id is never taken for a query. */
  image(id: unknown, options?: ReadOptions): Promise<Image | null>
  /** A raw filter that only matches the document while it is still as in the image. */
  guard(image: Image): Doc
  /** Takes the document's next revision and adds `mark`, changing nothing else. Null if it has changed meanwhile. */
  touch(image: Image, options?: TouchOptions): Promise<Image | null>
  /** Runs `work` in the caller's transaction, else in a new one where settings and server allow, else without. */
  transaction<T>(work: (session: mongodb.ClientSession | undefined) => Promise<T>, options?: WritingOptions): Promise<T>
}
