import { type AnyModel, discriminatorFilter, GoosetrailError, sessionOf } from '@goosetrail/core'
import { acknowledged, inCallersTransaction, plainReply, retentionLimitOf } from '@goosetrail/core/internal'
import { batchesOf, checkOptions, is, type JobOptions, jobRules, momentOf } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { setupOf } from './setup.js'

export interface PurgeResult {
  /** Documents that were due. */
  readonly matched: number
  /** Documents that are gone: none in a dry run. */
  readonly purged: number
}

export interface PurgeOptions extends JobOptions<PurgeResult> {
  /** Required. A duration such as `'30d'`, a Date or an ISO date. Documents deleted at or before that moment go. */
  readonly before?: string | Date
  /** @deprecated Use `before`, which does the same. */
  readonly olderThan?: string | Date
  /** Counts, and deletes nothing. */
  readonly dryRun?: boolean
  readonly session?: ClientSession | null
}

const rules = { ...jobRules, before: is.anything, olderThan: is.anything, dryRun: is.boolean, session: is.session }

export async function purge(model: AnyModel, options: PurgeOptions): Promise<PurgeResult> {
  const owner = `trashOf(${model.modelName}).purge`
  checkOptions(owner, options, rules)
  const limit = retentionLimitOf(owner, options) ?? 'before'
  const moment = momentOf(`${owner}: ${limit}`, options?.[limit])
  const { flag, target } = setupOf(model)
  if (!flag.at || target.isSecret(flag.at.split('.'))) {
    const advice = 'Give the plugin the option `deletedAt: true`, and leave that field unencrypted.'
    throw new GoosetrailError('INVALID_SCHEMA', `${owner} needs to know when documents were deleted. ${advice}`)
  }

  const expired = { ...discriminatorFilter(model), ...flag.flagged, [flag.at]: { $lte: moment } }
  const session = sessionOf(model, options)
  const concern = acknowledged({ client: model.db.getClient() }, session)
  const deleting = { ...plainReply, ...concern, session, softDelete: false, trail: { unscoped: true } }
  return inCallersTransaction(session, async () => {
    const found = target.scan(expired, { session, projection: { _id: 1 }, sort: { _id: 1 }, allowDiskUse: true })
    let matched = 0
    let purged = 0
    for await (const batch of batchesOf(found, options)) {
      // The whole filter again, as a document may have been restored since it was read.
      const filter = { ...expired, _id: { $in: batch.map(({ _id }) => _id) } }
      matched += batch.length
      if (!options.dryRun) purged += (await target.collection.deleteMany(filter, deleting)).deletedCount
      await options.onProgress?.({ matched, purged })
    }
    return { matched, purged }
  })
}
