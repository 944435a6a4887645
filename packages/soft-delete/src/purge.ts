import { type AnyModel, discriminatorFilter, GoosetrailError, sessionOf } from '@goosetrail/core'
import { batchesOf, checkOptions, is, type JobOptions, jobRules, momentOf } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { binOf } from './bin.js'

export interface PurgeResult {
  /** Documents that were due. */
  readonly matched: number
  /** Documents that are gone: none in a dry run. */
  readonly purged: number
}

export interface PurgeOptions extends JobOptions<PurgeResult> {
  /** A duration such as `'30d'`, a Date or an ISO date. Documents deleted at or before that moment go. */
  readonly olderThan: string | Date
  /** Counts, and deletes nothing. */
  readonly dryRun?: boolean
  readonly session?: ClientSession | null
}

const rules = { ...jobRules, olderThan: is.anything, dryRun: is.boolean, session: is.session }

export async function purge(model: AnyModel, options: PurgeOptions): Promise<PurgeResult> {
  const owner = `trashOf(${model.modelName}).purge`
  checkOptions(owner, options, rules)
  const moment = momentOf(`${owner}: olderThan`, options?.olderThan)
  const { flag, target } = binOf(model)
  if (!flag.at) {
    const advice = 'Give the plugin the option `deletedAt: true`.'
    throw new GoosetrailError('INVALID_SCHEMA', `${owner} needs to know when documents were deleted. ${advice}`)
  }

  const expired = { ...discriminatorFilter(model), ...flag.raised, [flag.at]: { $lte: moment } }
  const reach = { session: sessionOf(model, options), trail: { unscoped: true } }
  const found = target.collection.find(expired, { ...reach, projection: { _id: 1 }, readPreference: 'primary' })
  let matched = 0
  let purged = 0
  for await (const batch of batchesOf(found, { batchSize: options.batchSize, signal: options.signal })) {
    // The whole filter again, as a document may have been restored since it was read.
    const filter = { ...expired, _id: { $in: batch.map(({ _id }) => _id) } }
    matched += batch.length
    if (!options.dryRun)
      purged += (await target.collection.deleteMany(filter, { ...reach, softDelete: false })).deletedCount
    await options.onProgress?.({ matched, purged })
  }
  return { matched, purged }
}
