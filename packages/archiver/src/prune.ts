import { type AnyModel, discriminatorFilter, GoosetrailError, refuseInTransaction } from '@goosetrail/core'
import { batchesOf, checkOptions, type Doc, is, type JobOptions, jobRules, momentOf } from '@goosetrail/core/kit'
import { idKey } from './id-key.js'
import { ORIGIN, VERSION } from './row.js'
import type { Store } from './store.js'

export interface PruneResult {
  /** Rows that are due to be dropped. */
  readonly matched: number
  /** Rows that were dropped: none in a dry run. */
  readonly pruned: number
}

export interface PruneOptions extends JobOptions<PruneResult> {
  /** Drops only rows archived before this Date, ISO date or duration, such as `'90d'`. */
  readonly olderThan?: Date | string | undefined
  /** Spares this many of each document's newest rows, whatever their age. */
  readonly keep?: number | undefined
  /** Also drops the rows of moved documents, which are then gone for good. */
  readonly includeMoved?: boolean | undefined
  /** Only counts. */
  readonly dryRun?: boolean | undefined
}

const rules = {
  ...jobRules,
  olderThan: is.anything,
  keep: { expects: 'a whole number, 0 or more', accepts: (value: unknown) => value === 0 || is.count.accepts(value) },
  includeMoved: is.boolean,
  dryRun: is.boolean,
}

/** Streams the `_id` of each row to drop. */
async function* dueRows({ side }: Store, model: AnyModel, cutoff: Date | undefined, options: PruneOptions) {
  const { keep = 0, includeMoved } = options
  const due: unknown[] = []
  if (cutoff) due.push({ $eq: [{ $type: '$archived.at' }, 'date'] }, { $lt: ['$archived.at', cutoff] })
  if (!includeMoved) due.push({ $or: [{ $ne: ['$__archive.kind', 'move'] }, '$__archive.restored'] })
  const pipeline: Doc[] = [
    // A pending row belongs to a move, which may be about to delete its document.
    { $match: { ...discriminatorFilter(model), '__archive.pending': { $exists: false } } },
    { $project: { origin: ORIGIN, version: VERSION, at: '$archived.at', due: { $and: due } } },
    keep > 0 ? { $sort: { origin: 1, version: -1, at: -1 } } : { $match: { due: true } },
  ]
  let previous: string | undefined
  let rank = 0
  for await (const row of side.aggregate(pipeline, {
    allowDiskUse: true,
    batchSize: 2000,
  })) {
    const key = idKey(row.origin)
    rank = key === previous ? rank + 1 : 1
    previous = key
    if (row.due && rank > keep) yield row._id as unknown
  }
}

export async function prune(store: Store, model: AnyModel, options: PruneOptions): Promise<PruneResult> {
  const owner = `archiveOf(${model.modelName}).prune`
  checkOptions(owner, options, rules)
  refuseInTransaction(model, 'prune')
  if (options?.olderThan === undefined && options?.keep === undefined) {
    throw new GoosetrailError('INVALID_OPTION', `${owner}: give \`olderThan\`, \`keep\` or both. Nothing was dropped.`)
  }
  const cutoff = options.olderThan === undefined ? undefined : momentOf(`${owner}: olderThan`, options.olderThan)

  let result: PruneResult = { matched: 0, pruned: 0 }
  for await (const ids of batchesOf(dueRows(store, model, cutoff, options), options)) {
    const pruned = options.dryRun ? 0 : await store.side.remove({ _id: { $in: ids } })
    result = { matched: result.matched + ids.length, pruned: result.pruned + pruned }
    await options.onProgress?.(result)
  }
  return result
}
