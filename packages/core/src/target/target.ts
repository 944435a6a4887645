import type * as mongodb from 'mongodb'
import type { Image } from '../capture/image.js'
import type { TouchOptions } from '../capture/touch.js'
import type { StagedCollection } from '../operations/staged-collection.js'
import type { Settings } from '../options/settings.js'
import type { PathMatcher } from '../paths/match-paths.js'
import type { Amendment, Kind } from '../plugins/stages.js'
import type { SideCollection } from '../record/side-collection.js'
import type { Doc, Path } from '../values/doc.js'

/** The parts of the `mongodb` module that core uses. It is always the application's own copy. */
export type Driver = Pick<typeof mongodb, 'BSON' | 'MongoBulkWriteError' | 'MongoServerError'>

/** Where a collection is. Each member is asked on every use, as the connection may open late or be replaced. */
export interface Place {
  collection(): mongodb.Collection
  client(): mongodb.MongoClient
  /** Resolves when the connection is open, or returns undefined if it is. `method` is for the time-out's message. */
  connected?(method: string): Promise<void> | undefined
}

/** What the engine needs to know of its surroundings. */
export interface Host extends Place {
  /** The name in error messages. */
  readonly name: string
  readonly driver: Driver
  /** Paths whose changes alone are no change, such as timestamps. */
  readonly untracked?: readonly string[]
  readonly shardKey?: readonly string[]
  settings?(): Settings | undefined
  /** The target of another collection in the same database, for pipelines that join it. */
  neighbour?(collection: string): Target | undefined
  /** For a discriminator: its own kind, and the target of its base. */
  family?(): { readonly own: Kind; readonly base: Target } | undefined
  /** The document of the application that an object handed to the driver was made from. */
  documentOf?(input: object): unknown
  /** Shows an amendment on the application's document. */
  reflect?(document: unknown, amendment: Amendment, after: Readonly<Doc>): void
}

export interface ReadOptions {
  readonly session?: mongodb.ClientSession | null | undefined
}

export interface WritingOptions extends ReadOptions {
  /** Not used in a caller's transaction, which has its own. */
  readonly writeConcern?: Doc | undefined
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

  /** Resolves once the connection is open and every plugin is ready. Await it before `storedForm` or `plainForm`. */
  ready(): Promise<void>
  /** False if no value is secret, so that `storedForm` and `plainForm` change nothing. */
  readonly hasSecrets: boolean
  /** Whether the path is at or inside a secret value. Diffs for rows should not look inside one. */
  isSecret(path: Path): boolean
  /** The form for rows of a value at `path`. Pass null for a value made from a whole document, such as a checksum. */
  storedForm(value: unknown, path: Path | null): unknown
  /** The reverse of `storedForm`. */
  plainForm(value: unknown, path: Path | null): unknown
  /** The plain form of a whole document as the collection stores it. */
  decode(stored: Doc): Doc
  /** A copy of a value as MongoDB would store it and `images` would read it. */
  exactForm(value: unknown): unknown
  /** Streams the documents that match a raw filter, hidden ones too, from the primary, with exact types. */
  images(
    filter: Doc,
    options?: ReadOptions & Pick<mongodb.FindOptions, 'sort' | 'limit' | 'batchSize'>,
  ): AsyncIterable<Image>
  /** The document with this `_id`, as `images` reads it. The id is never taken for a query. */
  image(id: unknown, options?: ReadOptions): Promise<Image | null>
  /** A raw filter that only matches the document while it is still as in the image. */
  guard(image: Image): Doc
  /** Takes the document's next revision and adds `mark`, changing nothing else. Null if it has changed meanwhile. */
  touch(image: Image, options?: TouchOptions): Promise<Image | null>
  /** Runs `work` in the caller's transaction, else in a new one where settings and server allow, else without. */
  transaction<T>(work: (session: mongodb.ClientSession | undefined) => Promise<T>, options?: WritingOptions): Promise<T>
}
