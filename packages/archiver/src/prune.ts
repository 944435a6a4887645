import { type AnyModel, discriminatorFilter, GoosetrailError, refuseInTransaction } from '@goosetrail/core'
import {
  awaitFollower,
  oncePerCollection,
  type PruneResult,
  pruneRows,
  retentionLimitOf,
} from '@goosetrail/core/internal'
import { checkOptions, is, type JobOptions, jobRules, momentOf } from '@goosetrail/core/kit'
import { ORIGIN, VERSION } from './row.js'
import { overridingStores, type Store } from './store.js'

export type { PruneResult }

export interface PruneOptions extends JobOptions<PruneResult> {
  /** Drops only rows archived before this Date, ISO date or duration, such as `'90d'`. */
  readonly before?: Date | string | undefined
  /** @deprecated Use `before`, which does the same. */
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
  before: is.anything,
  olderThan: is.anything,
  keep: is.countOrZero,
  includeMoved: is.boolean,
  dryRun: is.boolean,
}

export async function prune(store: Store, model: AnyModel, options: PruneOptions): Promise<PruneResult> {
  const owner = `archiveOf(${model.modelName}).prune`
  checkOptions(owner, options, rules)
  refuseInTransaction(model, 'prune')
  const limit = retentionLimitOf(owner, options)
  if (!limit && options?.keep === undefined)
    throw new GoosetrailError('INVALID_OPTION', `${owner}: give \`before\`, \`keep\` or both. Nothing was dropped.`)

  const due: unknown[] = []
  const cutoff = limit && momentOf(`${owner}: ${limit}`, options[limit])
  if (cutoff) due.push({ $eq: [{ $type: '$archived.at' }, 'date'] }, { $lt: ['$archived.at', cutoff] })
  if (!options.includeMoved) due.push({ $or: [{ $ne: ['$__archive.kind', 'move'] }, '$__archive.restored'] })
  // A pending row belongs to a move, which may be about to delete its document.
  const filter = { ...discriminatorFilter(model), '__archive.pending': { $exists: false } }
  const keep = {
    count: options.keep ?? 0,
    document: { id: ORIGIN },
    computed: { __version: VERSION },
    newestFirst: { __version: -1, 'archived.at': -1 } as const,
  }
  await awaitFollower(store.target, { removes: true })
  const stores = oncePerCollection([store, ...overridingStores(model)])
  return pruneRows(
    stores.map(({ side }) => ({ side, filter, due: { $and: due }, keep })),
    options,
  )
}
