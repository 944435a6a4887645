import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import type { Doc, SideCollection } from '@goosetrail/core/kit'
import type { Include } from './includes.js'
import { isOld, ROW_FORMAT, type Row, type RowFormat } from './rows/row.js'
import type { TrackedState } from './tracked-state.js'

export const PLUGIN_NAME = 'patch-history'

/** One model's collection of rows, and all that is needed to write and read it. */
export interface HistoryStore {
  readonly target: ModelTarget
  readonly side: SideCollection & { readonly model: AnyModel }
  readonly format: RowFormat
  readonly tracked: TrackedState
  readonly includes: readonly Include[]
  /** Whether a delete takes the document's rows along. */
  readonly purges: boolean
  /** What rows name as their `source`, if other models could share their collection. */
  readonly source: string | undefined
  /** Leaves out the rows of another model's document with the same id. */
  readonly own: Doc
  /** Picks the rows that count as this model's when no document has their id. Jobs find deleted documents by it. */
  readonly ownWithoutDocument: Doc
}

/** A model's store. If it keeps patches and commits side by side, that of the wanted format. */
export function storeOf(model: unknown, wanted: RowFormat['name']): HistoryStore {
  const stores = accessorsOf<HistoryStore>(model as AnyModel, PLUGIN_NAME)
  return stores.find(({ format }) => format.name === wanted) ?? stores[0]
}

/** The stores of the discriminators that apply the plugin again. Only their options may judge their documents. */
export function overridingStores({ target, format }: HistoryStore): HistoryStore[] {
  const stores = Object.values(target.model.discriminators ?? {}).map((child) => storeOf(child, format.name))
  return stores.filter((other) => other.target.base)
}

/** A stored row in plain form. */
export function openRow({ format, target }: HistoryStore, row: Row): Row {
  if ((row.__trail?.v ?? 0) > ROW_FORMAT) {
    const problem = `of ${target.name} was written by a newer @goosetrail/patch-history. Upgrade to read it.`
    throw new GoosetrailError('NEWER_FORMAT', `Patch ${row._id} ${problem}`)
  }
  if (!target.hasSecrets) return row
  // The sealed checksums vouch for the row. One of ours that has lost them is refused like one with plain checksums.
  if (!isOld(row) && !row.__trail?.checksums) target.plainForm('', null)
  return format.visit(row, (value, path) => target.plainForm(value, path)) as Row
}
