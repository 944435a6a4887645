import type { Change, Context, PatchOperation } from '@goosetrail/core'
import type { Doc, VisitRow } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'

export const ROW_FORMAT = 1

export const EPOCH = '__trail.epoch'
export const REVISION = '__trail.revision'

/** What a history holds of a document, or null where there is no document. */
export type State = Doc | null

/** A baseline is a whole state that no write led to: where a history starts, or what compaction left. */
export type RowKind = Change['kind'] | 'baseline'

export interface RowTrail {
  /** The row format. */
  readonly v: number
  readonly kind: RowKind
  /** Absent, with `revision` and `checksums`, from a baseline that was folded out of an old package's rows. */
  readonly epoch?: Types.ObjectId | undefined
  readonly revision?: number | undefined
  /** The checksums of the tracked state, `<before>.<after>`. Sealed, if the model has encrypted fields. */
  readonly checksums?: string | undefined
  readonly intent?: string | undefined
  /** Set on an update that holds the whole state after it. */
  readonly snapshot?: true | undefined
  /** The document's collection, where the rows' collection has a name that several models could share. */
  readonly source?: string | undefined
  /** On a repair: the rows at which it found the history broken. */
  readonly breaks?: readonly Types.ObjectId[] | undefined
  /** On a baseline that compaction left: the ids of the last contexts whose rows it has replaced. */
  readonly folded?: readonly string[] | undefined
  /** On a commit: the paths that its checksums leave out. */
  readonly untracked?: readonly string[] | undefined
  /** On a commit: set if an application's own patcher made it. */
  readonly opaque?: true | undefined
  /** Here only if an include has taken the name `context`. */
  readonly context?: Context | undefined
}

/** What the rows of both formats have. An old package's rows have only `_id` and `date` of it. */
export interface Row {
  readonly _id: Types.ObjectId
  readonly date: Date
  readonly revision?: number
  readonly context?: Context
  readonly __trail?: RowTrail
  /** `before` where the history has no earlier start, `after` at intervals, and a deleted document's timestamps. */
  readonly __states?: { readonly before?: Doc; readonly after?: Doc; readonly stamps?: Doc }
  readonly [field: string]: unknown
}

/** A row of a patch collection. */
export interface PatchRow extends Row {
  readonly ops: readonly PatchOperation[]
  readonly ref: unknown
}

/** All that goes into a row, in plain form. */
export interface Draft {
  readonly id: unknown
  readonly kind: RowKind
  readonly epoch: Types.ObjectId
  readonly revision: number
  readonly date: Date
  readonly context: Context | undefined
  readonly intent: string | undefined
  readonly before: State
  readonly after: State
  readonly states?: Row['__states']
  /** The write that the row records, unless a job makes it. */
  readonly change?: Change
  readonly trail?: Partial<RowTrail>
}

/** What differs between the rows of mongoose-patch-history and those of git-goose. */
export interface RowFormat {
  readonly name: 'patch' | 'git'
  /** The field that holds the document's id. */
  readonly refField: string
  /** Picks a document's rows among the old package's. */
  oldRef(id: unknown): Doc
  /** Whether the old package's rows hold values in JSON form, and are ordered by their dates. */
  readonly oldRowsAreJson: boolean
  /** The number of revisions that share one snapshot, or 0 for none. */
  snapshotEvery(): number
  stateOf(document: Doc): Doc
  /** The checksum of a state, made as `row` made its own. */
  checksumOf(state: State, row?: Row): string
  /** The `checksums` of a new row. */
  checksumsOf(before: State, after: State): string
  /** The format's own fields of a row. Undefined for a write in which nothing that it holds has changed. */
  body(draft: Draft): Partial<Row> | undefined | Promise<Partial<Row> | undefined>
  readonly visit: VisitRow
  /** The state after a plain row's patch, or undefined if it cannot fit. `onMisfit` hears of a patch that fits badly. */
  apply(state: State, row: Row, onMisfit?: () => void): State | undefined
  /** Undefined if only the application can read the patch. */
  opsOf(row: Row): readonly PatchOperation[] | undefined
  /** The state after a row, if the format's own fields hold it. */
  snapshotOf(row: Row): State | undefined
}

/** Whether the package that this one replaces wrote the row. */
export const isOld = (row: Row): boolean => !row.__trail?.epoch
