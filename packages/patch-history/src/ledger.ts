import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import type { Doc, SideCollection } from '@goosetrail/core/kit'
import type { Include } from './includes.js'
import { ROW_FORMAT, type Row, type RowFormat } from './rows/row.js'
import type { TrackedState } from './tracked-state.js'

export const PLUGIN_NAME = 'patch-history'

/** One model's collection of rows, and all that is needed to write and read it. */
export interface Ledger {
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
  /** Picks the rows that are this model's even if it has no document with their id. */
  readonly claimed: Doc
}

/** A model can keep patches and commits side by side. Then this is the ledger of the wanted format. */
export function ledgerOf(model: unknown, wanted: RowFormat['name']): Ledger {
  const ledgers = accessorsOf<Ledger>(model as AnyModel, PLUGIN_NAME)
  return ledgers.find(({ format }) => format.name === wanted) ?? ledgers[0]
}

/** A stored row in plain form. */
export function openRow({ format, target }: Ledger, row: Row): Row {
  if ((row.__trail?.v ?? 0) > ROW_FORMAT) {
    const problem = `of ${target.name} was written by a newer @goosetrail/patch-history. Upgrade to read it.`
    throw new GoosetrailError('NEWER_FORMAT', `Patch ${row._id} ${problem}`)
  }
  return target.hasSecrets ? (format.visit(row, (value, path) => target.plainForm(value, path)) as Row) : row
}
