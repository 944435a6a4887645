import type { ClientSession } from 'mongodb'
import type { Change } from '../capture/change.js'
import type { GoosetrailError } from '../errors/goosetrail-error.js'
import type { Aggregation, Operation, Write } from '../operations/operation.js'
import type { PathMatcher } from '../paths/match-paths.js'
import type { SideCollection, VisitRow } from '../record/side-collection.js'
import type { Doc, Path } from '../values/doc.js'
import type { Presuming, Presumption } from './presumption.js'
import type { Shortcut } from './shortcut.js'

type Awaitable<T> = T | PromiseLike<T>

/** Dotted paths and the values to store there. Undefined removes a path. */
export type Amendment = Readonly<Doc>

export interface Amending<Session = ClientSession> {
  /** The transaction, if there is one. Use it to read; writes belong in `record`. */
  readonly session: Session | undefined
  /**
   * The plain document that the amendment will be applied to. It is `change.after`, unless another writer got in
   * first outside a transaction: then `amend` is called again, with the newer document here.
   */
  readonly current: Readonly<Doc>
}

export interface Recording<Session = ClientSession> {
  /** The transaction that the write is in, if there is one. */
  readonly session: Session | undefined
  /** Stores rows with the write. Rows bound for another client are stored after the commit. */
  insert(side: SideCollection, rows: readonly Doc[]): Promise<void>
  /** Puts this plugin's `mark`, or `text`, on the documents of these changes. */
  mark(changes: readonly Change[], text?: string): Promise<void>
}

/** How a plugin keeps values secret in other plugins' rows. A null path is a value made from a whole document. */
export interface Secrets {
  readonly paths: PathMatcher
  /** The form for rows of a value at or inside one of `paths`. */
  seal(value: unknown, path: Path | null): unknown
  /** The reverse of `seal`. */
  open(value: unknown, path: Path | null): unknown
}

/** What a plugin does, stage by stage. Every member is optional, and none may mutate its arguments. */
export interface Stages<Session = ClientSession> {
  /** Awaited before each operation. Return undefined once there is nothing to wait for. */
  ready?(): Promise<unknown> | undefined
  /** Returns a further condition that documents must meet. */
  scope?(operation: Exclude<Operation, { kind: 'insert' }>): Doc | undefined
  /** Returns a write to run instead, or throws to refuse this one. */
  rewrite?(write: Write): Awaitable<Write | undefined>
  /** Returns the operation with its values in their stored form. */
  encode?(operation: Operation): Operation | undefined
  /** Returns the pipeline of another collection that joins this one, with what it says of this one's values encoded. */
  encodeJoining?(aggregation: Aggregation): readonly Doc[]
  /** Whether this write needs capturing. By default every write does, given `amend`, `record` or `committed`. */
  watches?(write: Write): boolean
  /**
   * Asked when no other plugin watches a write, with its encoded and its plain form.
   * A write that it returns runs without capture.
   */
  shortcut?(write: Write, plain: Write): Shortcut | undefined
  /** Returns those of an update's amendments that are certain beforehand, which saves a second write. It must be pure. */
  presume?(presuming: Presuming): Presumption | undefined
  /** Returns fields that follow from a create or an update, in stored form. List them in `untracked`. */
  amend?(change: Change, amending: Amending<Session>): Awaitable<Amendment | undefined>
  /** Stores records. In a transaction they commit with the write, and a retry calls this again. */
  record?(changes: readonly Change[], recording: Recording<Session>): Awaitable<unknown>
  /**
   * Returns a result in plain form: a document, or the array of a `distinct`.
   * There is no operation for a whole stored document that core reads for itself.
   */
  decode?(result: unknown, operation?: Operation): unknown
  /** Called once after the commit, also the caller's, and never after an abort. Its errors go to the logger. */
  committed?(changes: readonly Change[]): Awaitable<unknown>

  /** Paths whose changes alone are no change, such as this plugin's stamps. */
  readonly untracked?: readonly string[]
  readonly secrets?: Secrets
  /** How to reach the values that this plugin keeps inside a stored document, so that key rotation can. */
  readonly visit?: VisitRow
  /**
   * A short text that core keeps in the hidden field of each document created while this plugin records.
   * A change without it in `marks` is to a document whose past the plugin has not seen.
   * A function chooses it for each creating write.
   */
  readonly mark?: string | ((write: Write) => string | undefined)
  /** Takes this plugin's record errors in place of the caller, so that the write stands. */
  onRecordError?(error: GoosetrailError): void
}

/** The documents whose `key` holds `value`: those of one discriminator. */
export interface Kind {
  readonly key: string
  readonly value: unknown
}

export interface Plugin {
  readonly name: string
  readonly stages: Stages
  /** Limits the plugin to one kind of document. */
  readonly only?: Kind
}
