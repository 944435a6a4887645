// The JSON of the API. The browser's code shares these types, so this file imports nothing.

/** A masked value is `{ $masked: true }`, and one that was too large `{ $cut: 'its beginning' }`. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json }

export interface Change {
  readonly field: string
  readonly kind: 'add' | 'edit' | 'remove'
  readonly from?: Json | undefined
  readonly to?: Json | undefined
  readonly path?: readonly (string | number)[] | undefined
  /** In place of `from` and `to`, for an array whose elements have changed places. */
  readonly moves?: readonly { readonly from: number; readonly to: number; readonly value: Json }[]
}

export interface Changes {
  readonly changes: readonly Change[]
  /** How many more there are. */
  readonly cutChanges?: number | undefined
}

export interface Author {
  readonly actor: Json
  readonly actorName?: string | undefined
}

export interface Entry extends Author, Changes {
  readonly model: string
  readonly collection: string
  readonly id: Json
  readonly kind: 'create' | 'update' | 'delete'
  readonly intent?: string | undefined
  readonly at: string
  readonly reason?: Json | undefined
  readonly contextId?: string | undefined
  readonly meta?: Json | undefined
  readonly revision?: number | undefined
}

/** What it takes to name a document, and to link to it. */
export interface DocumentLink {
  readonly model: string
  readonly collection: string
  /** The id as the routes take it. */
  readonly key: string
  readonly label?: string | undefined
}

export interface LinkedEntry extends Entry, DocumentLink {
  readonly point: string
}

export interface Paged {
  readonly next: string | null
}

export interface RequestGroup {
  readonly entries: readonly LinkedEntry[]
  /** Set if the request has more entries than these. */
  readonly more: boolean
}

export interface Requests extends Paged {
  readonly groups: readonly RequestGroup[]
}

export interface Count {
  readonly count: number
  /** Set if counting stopped at a limit. */
  readonly more: boolean
}

export interface Chart extends Count {
  readonly bars: readonly (Count & { readonly from: string; readonly to: string })[]
}

export interface ModelOverview {
  readonly name: string
  readonly collection: string
  readonly fields: readonly string[]
  readonly recorded: boolean
  readonly trash: boolean
  readonly can: { readonly export: boolean; readonly restore: boolean; readonly undo: boolean }
}

export interface Overview {
  readonly models: readonly ModelOverview[]
  readonly writable: boolean
  readonly follower?: { readonly hasLeader: boolean; readonly lagMs: number } | undefined
}

export interface TimelineEntry extends LinkedEntry {
  /** The net effect of the writes without a row that came after this entry. */
  readonly breakAfter?: Changes | undefined
  readonly isBroken: boolean
  /** Whether the states around it are known, so that it can be compared and restored. */
  readonly hasBefore: boolean
  readonly hasAfter: boolean
}

export interface Timeline extends Paged, DocumentLink {
  readonly status: 'live' | 'trashed' | 'deleted'
  readonly isBehind: boolean
  readonly can: { readonly reveal: boolean; readonly restore: boolean }
  readonly entries: readonly TimelineEntry[]
}

export interface State {
  readonly document: Json
  readonly omitted: readonly string[]
}

export interface Comparison extends Changes {
  readonly omitted: readonly string[]
}

export interface Blame {
  readonly fields: readonly {
    readonly field: string
    readonly value: Json
    readonly entry?: Omit<LinkedEntry, keyof Changes> | undefined
  }[]
}

export interface DeletedDocument extends DocumentLink, Author {
  readonly at?: string | undefined
  readonly reason?: Json | undefined
  /** Its first few plain fields. */
  readonly summary: { readonly [field: string]: Json }
}

export interface Deleted extends Paged {
  readonly documents: readonly DeletedDocument[]
}

export interface Conflict {
  readonly model: string
  readonly id: Json
  readonly field?: string | undefined
  readonly reason: 'changed' | 'deleted' | 'unique' | 'compacted' | 'broken' | 'not-recorded'
}

export interface Conflicts {
  readonly conflicts: readonly Conflict[]
  readonly cutConflicts?: number | undefined
}

export interface PlannedDocument extends Changes {
  readonly model: string
  readonly id: Json
  readonly label?: string | undefined
  readonly effect: 'create' | 'update' | 'delete'
  /** Fields that would be written although the schema no longer has them. */
  readonly undeclared: readonly string[]
  /** Paths whose old values the history does not hold. */
  readonly unrecoverable: readonly string[]
}

export interface RestoreResult extends Conflicts {
  readonly document: PlannedDocument
  readonly basis: string
  readonly contextId?: string | undefined
}

export interface UndoResult extends Conflicts {
  readonly undone: number
  readonly contextId?: string | undefined
  readonly documents?: readonly PlannedDocument[] | undefined
}
