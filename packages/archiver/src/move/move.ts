import { type AnyModel, type ContextInput, GoosetrailError, refuseInTransaction, withContext } from '@goosetrail/core'
import { plainReply } from '@goosetrail/core/internal'
import { batchesOf, checkOptions, currentScope, is, type JobOptions, jobRules } from '@goosetrail/core/kit'
import type { Store } from '../store.js'
import { moveBatch } from './move-batch.js'
import { finishAbandonedBatches } from './pending-rows.js'
import { selectionsOf } from './selection.js'

export interface MoveResult {
  /** Documents that met the filter when the move reached them. */
  readonly matched: number
  /** Documents that it took: none in a dry run. The others changed meanwhile, and were left. */
  readonly moved: number
}

export interface MoveOptions extends JobOptions<MoveResult> {
  /** Only counts. */
  readonly dryRun?: boolean | undefined
  /** Who moves, and why. */
  readonly trail?: ContextInput | undefined
}

const rules = { ...jobRules, dryRun: is.boolean, trail: is.object }
const NO_COLLECTION = 26

async function refuseExpiry({ side, target }: Store): Promise<void> {
  const indexes = await side.raw
    .indexes(plainReply)
    .catch((error) => (Number(error.code) === NO_COLLECTION ? [] : Promise.reject(error)))
  const expiring = indexes.find((index) => index.expireAfterSeconds !== undefined)
  if (!expiring) return
  throw new GoosetrailError(
    'ARCHIVE_EXPIRES',
    `${target.name}: ${side.name} has the TTL index ${expiring.name}, which would delete moved documents. ` +
      'Nothing was moved. Drop the index, and use prune for retention.',
  )
}

export async function move(store: Store, model: AnyModel, filter: unknown, options?: MoveOptions): Promise<MoveResult> {
  checkOptions(`archiveOf(${model.modelName}).move`, options, rules)
  refuseInTransaction(model, 'move')
  const { dryRun, trail = {}, onProgress, batchSize, signal } = options ?? {}
  const parts = selectionsOf(store, model, filter)
  // Fixed now, so that all batches share one id, and `onProgress` stays outside it.
  const scope = withContext(trail, currentScope)
  signal?.throwIfAborted()
  await store.target.ready()
  for (const { store } of parts) await refuseExpiry(store)

  let result: MoveResult = { matched: 0, moved: 0 }
  for (const { store, selection } of parts) {
    if (!dryRun) await finishAbandonedBatches(store)
    for await (const batch of batchesOf(selection.all(), { batchSize, signal, sizeOf: ({ __bytes }) => __bytes })) {
      const ids = batch.map(({ _id }) => _id)
      const moved = dryRun ? 0 : await moveBatch({ store, selection, context: scope.context, skip: scope.skip }, ids)
      result = { matched: result.matched + ids.length, moved: result.moved + moved }
      await onProgress?.(result)
    }
  }
  return result
}
