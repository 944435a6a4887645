import { batchesOf, type JobOptions } from '../1-values/batches.js'
import type { Doc } from '../1-values/doc.js'
import type { SideCollection, WritingOptions } from '../2-contract/target.js'
import { lostCursor } from '../3-server/server-errors.js'
import { OVERFLOW } from '../3-server/side/overflow.js'
import type { Side } from '../3-server/side/side-collection.js'

/** Which rows of one collection to drop. Values are aggregation expressions on a row. */
export interface Pruning {
  readonly side: SideCollection
  /** The rows to consider. */
  readonly filter: Doc
  /** Whether a row may go. Default: each may. */
  readonly due?: unknown
  readonly keep?: Kept | undefined
}

/** Spares the `count` newest rows of each `document`. */
interface Kept {
  readonly count: number
  readonly document: unknown
  /** A sort that puts the newest row first. It may name the fields in `computed`. */
  readonly newestFirst: Readonly<Record<string, 1 | -1>>
  readonly computed?: Doc
}

export interface PruneResult {
  /** Rows that are due to be dropped. */
  readonly matched: number
  /** Rows that were dropped: none in a dry run. */
  readonly pruned: number
}

export interface PruneJob extends JobOptions<PruneResult>, WritingOptions {
  readonly dryRun?: boolean | undefined
}

/** The stages that leave out the rows to keep, so that the server never sends them. */
function beyond({ count, document, newestFirst, computed }: Kept): Doc[] {
  const __rank = { $count: {}, window: { documents: ['unbounded', 'current'] } }
  return [
    ...(computed ? [{ $set: computed }] : []),
    { $setWindowFields: { partitionBy: document, sortBy: newestFirst, output: { __rank } } },
    { $match: { __rank: { $gt: count } } },
  ]
}

function dueRows({ side, filter, due = true, keep }: Pruning, { session }: PruneJob): AsyncIterable<Doc> {
  const pipeline = [
    { $match: filter },
    ...(keep?.count ? beyond(keep) : []),
    { $project: { due: { $and: [due] }, split: `$${OVERFLOW}` } },
    { $match: { due: true } },
  ]
  return side.aggregate(pipeline, { session, allowDiskUse: true, batchSize: 2000 })
}

/** Looking for the parts of very large rows takes a round trip, which few batches need. */
function remove(side: SideCollection, rows: readonly Doc[], { session, writeConcern }: PruneJob): Promise<number> {
  const filter = { _id: { $in: rows.map(({ _id }) => _id) } }
  return rows.some(({ split }) => split)
    ? side.remove(filter, { session })
    : (side as Side).removeWhole(filter, { session, writeConcern })
}

/** Drops old rows in batches, one collection after another. If a cursor is lost, it looks again for what is left. */
export async function pruneRows(prunings: readonly Pruning[], job: PruneJob = {}): Promise<PruneResult> {
  let result = { matched: 0, pruned: 0 }
  async function prune(pruning: Pruning): Promise<void> {
    const atStart = result.pruned
    try {
      for await (const rows of batchesOf(dueRows(pruning, job), job)) {
        const pruned = job.dryRun ? 0 : await remove(pruning.side, rows, job)
        result = { matched: result.matched + rows.length, pruned: result.pruned + pruned }
        await job.onProgress?.(result)
      }
    } catch (error) {
      if (result.pruned === atStart || job.session?.inTransaction() || !lostCursor(error)) throw error
      await prune(pruning)
    }
  }
  for (const pruning of prunings) await prune(pruning)
  return result
}
