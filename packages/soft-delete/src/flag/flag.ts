import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'

/** The two ways in which a write moves a flag. */
export type Turn = 'hide' | 'show'

/** The names that a flag goes by. */
export interface Words {
  readonly intents: Readonly<Record<Turn, string>>
  /** The query option that reaches flagged documents too. */
  readonly with: string
  /** The query option that reaches flagged documents alone. */
  readonly only: string
}

export const DELETED: Words = {
  intents: { hide: 'soft-delete', show: 'undelete' },
  with: 'withDeleted',
  only: 'onlyDeleted',
}

/** The paths of a flag, and of the stamps that say when it was raised, by whom, and in which deletion. */
export interface Fields {
  readonly field: string
  readonly at?: string | undefined
  readonly by?: string | undefined
  readonly id?: string | undefined
}

/** A field that hides documents while it is true. */
export interface Flag extends Fields {
  readonly words: Words
  /** Whether live documents hold false. Otherwise they lack the field. */
  readonly storesFalse: boolean
  /** The conditions for live documents and for flagged ones. */
  readonly live: Doc
  readonly raised: Doc
  /** The condition for documents that reads show: the live ones, or only those of them that hold false. */
  readonly visible: Doc
}

export interface FlagForm {
  readonly words: Words
  readonly storesFalse: boolean
  /** Whether the live condition may use `$ne`, which a partial index refuses. */
  readonly usesNe: boolean
}

export function flagOf(fields: Fields, { words, storesFalse, usesNe }: FlagForm): Flag {
  const live = { [fields.field]: usesNe ? { $ne: true } : { $in: [null, false] } }
  return { ...fields, words, storesFalse, live, visible: live, raised: { [fields.field]: true } }
}

export const hasPath = (owner: AnyModel | AnySchema, path: string): boolean =>
  (typeof owner === 'function' ? owner.schema : owner).path(path) !== undefined
