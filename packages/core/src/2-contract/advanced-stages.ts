import type { ClientSession, ObjectId } from 'mongodb'
import type { Doc, Path } from '../1-values/doc.js'
import type { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { PathMatcher } from '../1-values/paths/match-paths.js'
import type { Aggregation, Operation, UpdateWrite, Write } from './operation.js'
import type { SideCollection, VisitRow } from './target.js'

/** A write that stores its own amendments, and so needs no capture. */
export interface Shortcut {
  readonly write: Write
  /** What an insert or a `guarded` write stores besides the caller's values, to show on the caller's document. */
  readonly amendment?: Readonly<Doc>
  /** Paths to read back in the same round trip, for the document that is being saved. */
  readonly readBack?: readonly string[]
  /** For a save: the filter holds a guess about the document. After a miss, core captures the original write. */
  readonly guarded?: boolean
  /**
   * Whether an error means that the write met a document it cannot handle. Core then captures the original write,
   * which must be safe to repeat. An error ends a transaction, so this is of no use in one.
   */
  gaveUp?(error: unknown): boolean
}

/** An update of `$set`, `$unset` and `$inc` that is about to be captured. It touches no secret. */
export interface Presuming {
  readonly write: UpdateWrite
  /** The `at` of the changes that it will make. */
  readonly at: Date
  /** The plain document, where core has read it already, and what the update would make of it. */
  readonly images?: { readonly before: Readonly<Doc>; readonly after: Readonly<Doc> }
}

/** Fields that can go out with the update itself. `amend` then finds them stored. */
export interface Presumption {
  /** Dotted paths and their values. */
  readonly fields: Readonly<Doc>
  /** Needed where there are no images: an expression that holds for just those documents that the fields are right for. */
  readonly condition?: unknown
}

/** How a plugin keeps values secret in other plugins' rows. A null path is a value made from a whole document. */
export interface Secrets {
  readonly paths: PathMatcher
  /** The form for rows of a value at or inside one of `paths`. */
  seal(value: unknown, path: Path | null): unknown
  /** The reverse of `seal`. */
  open(value: unknown, path: Path | null): unknown
  /** Filters for the stored documents that a search by this dotted path cannot judge, as when they hold plaintext. */
  unindexed?(path: string): Doc[]
}

/** For a plugin that stores values in another form than the application sees, as encryption does. */
interface EncodingStages {
  /** Awaited before each operation. Return undefined once there is nothing to wait for. */
  ready?(): Promise<unknown> | undefined
  /** Returns the operation with its values in their stored form. */
  encode?(operation: Operation): Operation | undefined
  /** Returns the pipeline of another collection that joins this one, with what it says of this one's values encoded. */
  encodeJoining?(aggregation: Aggregation): readonly Doc[]
  /**
   * Returns a result in plain form: a document, or the array of a `distinct`.
   * There is no operation for a whole stored document that core reads for itself.
   */
  decode?(result: unknown, operation?: Operation): unknown
  readonly secrets?: Secrets
  /** Gets each value of a row in plain form, and throws if it may not be shown. */
  checkOpened?(value: unknown, path: Path): void
  /** How to reach the values that this plugin keeps inside a stored document, so that key rotation can. */
  readonly visit?: VisitRow
}

/** Ways to save a round trip. A plugin gives the same results without them. */
interface RoundTripStages {
  /** Whether this write needs capturing. By default every write does, given `amend`, `record` or `committed`. */
  watches?(write: Write): boolean
  /**
   * Asked when no other plugin watches a write, with its encoded and its plain form.
   * A write that it returns runs without capture.
   */
  shortcut?(write: Write, plain: Write): Shortcut | undefined
  /** Returns those of an update's amendments that are certain beforehand, which saves a second write. It must be pure. */
  presume?(presuming: Presuming): Presumption | undefined
  /**
   * A short text that core keeps in the hidden field of each document created while this plugin records.
   * A change without it in `marks` is to a document whose past the plugin has not seen.
   * A function chooses it for each creating write.
   */
  readonly mark?: string | ((write: Write) => string | undefined)
}

/** Rows in one collection, and the dotted paths by which one of them is found. */
export interface RowPlaces {
  readonly side: SideCollection
  readonly layout: Readonly<Record<'id' | 'time' | 'epoch' | 'revision', string>>
  readonly filter: Doc
}

/** For a recorder whose collection @goosetrail/follower reads. */
interface FollowerStages {
  /**
   * Whether `record` and `committed` can do without this write's `source`, filter and update, which no follower has.
   * If not, the write is captured inline even under `capture: 'stream'`. Default: true.
   */
  defers?(write: Write): boolean
  /** Whether a delete takes the document's rows along. A follower then repeats it, for rows that it stored later. */
  readonly purges?: boolean
  /** The fields of a row, besides its epoch, that change when a follower moves it to the life with this epoch. */
  renumber?(place: { id: unknown; epoch: ObjectId; revision: number }, session: ClientSession): Promise<Doc>
  readonly history?: { sources(): readonly RowPlaces[] }
}

/** The members of `Stages` that few plugins need. */
export interface AdvancedStages extends EncodingStages, RoundTripStages, FollowerStages {
  /** Takes this plugin's record errors in place of the caller, so that the write stands. */
  onRecordError?(error: GoosetrailError): void
}
