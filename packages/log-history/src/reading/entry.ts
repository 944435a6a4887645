import type { Actor, Change } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import { trailIn } from '../trail.js'

/** What happened to one field. Values are as the format stores them, so those of `logHistory` are text. */
export interface LogChange {
  readonly field: string
  readonly kind: 'add' | 'edit' | 'remove'
  readonly from: unknown
  readonly to: unknown
}

/** One write to one document, from a row of any format, old or new. */
export interface LogEntry {
  readonly model: string
  readonly id: unknown
  /** A soft delete is a `'delete'`, and its restore an `'update'`. `intent` tells them from the others. */
  readonly kind: Change['kind']
  /** `'soft-delete'`, `'undelete'`, `'disable'`, `'enable'`, `'rollback'`, `'restore'` or `'archive'`. */
  readonly intent: string | undefined
  readonly at: Date
  /** Null if nobody was named. */
  readonly actor: Actor | null
  readonly reason: string | undefined
  readonly contextId: string | undefined
  readonly meta: Doc | undefined
  readonly revision: number | undefined
  readonly changes: readonly LogChange[]
  /** The row itself, decrypted and decompressed. */
  readonly row: Doc
}

/** A row's own field for the user may have come from the document, and name its owner. So the context comes first. */
export const actorOf = (row: Doc, own: unknown): unknown => trailIn(row).context?.actor ?? own ?? null

/** The members of an entry that all formats keep in the same place. */
export function trailFields(row: Doc) {
  const { intent, revision, context } = trailIn(row)
  return { intent, reason: context?.reason, contextId: context?.id, meta: context?.meta, revision, row }
}
