import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { AdvancedStages } from './advanced-stages.js'
import type { Change } from './change.js'
import type { Operation, Write } from './operation.js'
import type { SideCollection } from './target.js'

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

/**
 * What a plugin does, stage by stage. Every member is optional, and none may mutate its arguments.
 * Most plugins need one or two of the members below, and none of `AdvancedStages`.
 */
export interface Stages<Session = ClientSession> extends AdvancedStages {
  /** Returns a further condition that documents must meet. */
  scope?(operation: Exclude<Operation, { kind: 'insert' }>): Doc | undefined
  /** Returns a write to run instead, or throws to refuse this one. */
  rewrite?(write: Write): Awaitable<Write | undefined>
  /** Returns fields that follow from a create or an update, in stored form. List them in `untracked`. */
  amend?(change: Change, amending: Amending<Session>): Awaitable<Amendment | undefined>
  /** Stores records. In a transaction they commit with the write, and a retry calls this again. */
  record?(changes: readonly Change[], recording: Recording<Session>): Awaitable<unknown>
  /** Called once after the commit, also the caller's, and never after an abort. Its errors go to the logger. */
  committed?(changes: readonly Change[]): Awaitable<unknown>
  /** Paths whose changes alone are no change, such as this plugin's stamps. */
  readonly untracked?: readonly string[]
}
