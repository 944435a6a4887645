import type { ClientSession } from 'mongodb'
import { batchesOf, type JobOptions } from '../1-values/batches.js'
import type { Doc } from '../1-values/doc.js'
import { idKey } from '../1-values/id-forms.js'
import type { SideCollection } from '../2-contract/target.js'
import { lostCursor } from '../3-server/server-errors.js'
import { OVERFLOW } from '../3-server/side/overflow.js'
import type { Side } from '../3-server/side/side-collection.js'

/** Which rows to drop. Values are aggregation expressions on a row. */
export interface Pruning {
  /** The rows to consider. */
  readonly filter: Doc
  /** Whether a row may go. Default: each may. */
  readonly due?: unknown
  /** Spares the `count` newest rows of each `document`. A row is the newer for higher values of `order`. */
  readonly keep?: { readonly count: number; readonly document: unknown; readonly order: readonly unknown[] } | undefined
}

export interface PruneResult {
  /** Rows that are due to be dropped. */
  readonly matched: number
  /** Rows that were dropped: none in a dry run. */
  readonly pruned: number
}

export interface PruneJob extends JobOptions<PruneResult> {
  readonly dryRun?: boolean | undefined
  readonly session?: ClientSession | null | undefined
}

async function* dueRows(side: SideCollection, { filter, due = true, keep }: Pruning, { session }: PruneJob) {
  const isDue = { due: { $and: [due] }, split: `$${OVERFLOW}` }
  const options = { session, allowDiskUse: true, batchSize: 2000 }
  if (!keep?.count)
    return yield* side.aggregate([{ $match: filter }, { $project: isDue }, { $match: { due: true } }], options)

  const order = keep.order.map((value, index) => [`order${index}`, value] as const)
  const $project = { ...isDue, document: keep.document, ...Object.fromEntries(order) }
  const $sort = { document: 1, ...Object.fromEntries(order.map(([name]) => [name, -1])) }
  let previous: string | undefined
  let rank = 0
  for await (const row of side.aggregate([{ $match: filter }, { $project }, { $sort }], options)) {
    const key = idKey(row.document)
    rank = key === previous ? rank + 1 : 1
    previous = key
    if (row.due && rank > keep.count) yield row
  }
}

/** Looking for the parts of very large rows takes a round trip, which few batches need. */
async function remove(side: SideCollection, rows: readonly Doc[], { session }: PruneJob): Promise<number> {
  const filter = { _id: { $in: rows.map(({ _id }) => _id) } }
  return rows.some(({ split }) => split)
    ? side.remove(filter, { session })
    : (side as Side).removeWhole(filter, { session })
}

/** Drops old rows in batches. If its cursor is lost, it looks again for what is left. */
export async function pruneRows(side: SideCollection, pruning: Pruning, job: PruneJob = {}): Promise<PruneResult> {
  let result = { matched: 0, pruned: 0 }
  for (;;) {
    const atStart = result.pruned
    try {
      for await (const rows of batchesOf(dueRows(side, pruning, job), job)) {
        const pruned = job.dryRun ? 0 : await remove(side, rows, job)
        result = { matched: result.matched + rows.length, pruned: result.pruned + pruned }
        await job.onProgress?.(result)
      }
      return result
    } catch (error) {
      if (result.pruned === atStart || job.session?.inTransaction() || !lostCursor(error)) throw error
    }
  }
}
