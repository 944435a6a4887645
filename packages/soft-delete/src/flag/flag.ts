import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'

/** Whether a write sets a flag (a delete or a disable) or clears it. */
export type FlagAction = 'hide' | 'show'

/** The intents and query options that belong to a flag. */
export interface FlagNames {
  readonly intents: Readonly<Record<FlagAction, string>>
  /** The query option that reaches flagged documents too. */
  readonly with: string
  /** The query option that reaches flagged documents alone. */
  readonly only: string
}

export const DELETED: FlagNames = {
  intents: { hide: 'soft-delete', show: 'undelete' },
  with: 'withDeleted',
  only: 'onlyDeleted',
}

/** The paths of a flag, and of the stamps that say when it was set, by whom, and in which deletion. */
export interface Fields {
  readonly field: string
  readonly at?: string | undefined
  readonly by?: string | undefined
  readonly id?: string | undefined
}

/** A field that hides documents while it is true. */
export interface Flag extends Fields {
  readonly names: FlagNames
  /** Whether live documents hold false. Otherwise they lack the field. */
  readonly storesFalse: boolean
  /** The conditions for live documents and for flagged ones. */
  readonly live: Doc
  readonly flagged: Doc
  /** The condition for documents that reads show: the live ones, or only those of them that hold false. */
  readonly visible: Doc
}

export interface FlagForm {
  readonly names: FlagNames
  readonly storesFalse: boolean
  /** Whether the live condition may use `$ne`, which a partial index refuses. */
  readonly usesNe: boolean
}

export function flagOf(fields: Fields, { names, storesFalse, usesNe }: FlagForm): Flag {
  const live = { [fields.field]: usesNe ? { $ne: true } : { $in: [null, false] } }
  return { ...fields, names, storesFalse, live, visible: live, flagged: { [fields.field]: true } }
}

export const hasPath = (owner: AnyModel | AnySchema, path: string): boolean =>
  (typeof owner === 'function' ? owner.schema : owner).path(path) !== undefined
