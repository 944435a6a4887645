import type { ClientSession } from 'mongodb'
import type { Doc, Path } from '../1-values/doc.js'
import type { PathMatcher } from '../1-values/paths/match-paths.js'
import type { Change } from '../2-contract/change.js'

/** What happened to one field. `field` is dotted, and has no array positions. */
export interface FieldChange {
  readonly field: string
  readonly kind: 'add' | 'edit' | 'remove'
  readonly from: unknown
  readonly to: unknown
}

/** What a row says by itself, beside what its `RowLayout` names. */
export interface RowSummary {
  /** The name of the discriminator, where the row has it. */
  readonly model?: string | undefined
  /** Undefined if only the states can tell, as for some rows of the replaced packages. */
  readonly kind: Change['kind'] | undefined
  readonly intent: string | undefined
  /** Whom the format's own fields name. The context's actor comes first. */
  readonly actor?: unknown
  readonly changes: readonly FieldChange[]
}

/** The plain document on both sides of a change, with exact types. Null where there was none. */
export interface States {
  readonly before: Doc | null
  readonly after: Doc | null
  /** Set if a write that left no row may have come between the change and `after`. */
  readonly uncertain?: boolean
}

/** Returns what is to stand in place of a document's value in a row. Undefined erases it. */
export type ReplaceValue = (value: unknown, path: Path) => unknown

/** How tools read and rewrite the rows of one format. Rows are passed as they are stored. */
export interface RowReader {
  /** Where several recorders have seen a change, the lowest number speaks for it. */
  readonly precedence: number
  /** The path of the document that rows identify it by, if that is not `_id`. */
  readonly keyPath?: string | undefined
  /** The fields of a row, besides its context, that may name a user. */
  readonly userFields?: readonly string[]
  /** The `_id` of a row's document, or its value at `keyPath`. */
  idOf(row: Doc): unknown
  /** Picks the rows of the documents with these ids. */
  filterForIds(ids: readonly unknown[]): Doc
  /** Picks the rows that record a change, and may narrow them by kind or field. It must miss none that match. */
  filterForChanges(query: { readonly kind?: Change['kind'] | undefined; readonly field?: string | undefined }): Doc
  /** The values that `RowLayout.actor` may hold for an actor. Default: the actor's own forms. */
  actorForms?(actor: unknown): unknown[]
  summarize(row: Doc): RowSummary
  /** The states around each row's change, or undefined for one whose history is broken. Absent if the format has none. */
  statesOf?(rows: readonly Doc[], session?: ClientSession): Promise<(States | undefined)[]>
  /** Whether a row is a copy of a deleted document as it was stored, with its timestamps and inline history. */
  isCopy?(row: Doc): boolean
  /** The patterns of the paths that a row's states leave out. */
  omittedIn?(row: Doc): readonly string[]
  /**
   * The rows of one document with each value at `paths` replaced, newest first. Rows that hold none are left out.
   * If only the first few are then stored, a second call must be able to finish the work.
   */
  replaceValues(rows: readonly Doc[], paths: PathMatcher, replace: ReplaceValue): Doc[]
}

/** The intents of the updates that hide a document, which count as deletes. */
export const HIDING_INTENTS: readonly string[] = ['soft-delete', 'disable']
