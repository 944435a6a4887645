import type { AnyBulkWriteOperation, BulkWriteResult } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { IMMUTABLE_FIELD, isWriteError } from '../3-server/server-errors.js'
import type { UnitOfWork } from './unit-of-work.js'
import { refuseUpsert } from './upsert.js'

export interface GuardedUpdate {
  /** Must pin an `_id` by equality. */
  readonly filter: Doc
  readonly update: Doc
}

export interface BatchStop {
  /** How many updates, from the first, were applied. */
  readonly applied: number
  /** Whether the next one failed for any reason but a miss. */
  readonly refused: boolean
}

/** A server that took the second `_id` has inserted documents that nobody asked for. */
async function refuseInserts(unit: UnitOfWork, { upsertedIds }: BulkWriteResult): Promise<void> {
  const ids = Object.values(upsertedIds)
  if (ids.length > 0) await refuseUpsert(unit, { _id: { $in: ids } }, 'did not take `_id` from the filter of an upsert')
}

/**
 * Sends guarded updates in one command, and stops at the first that does not apply.
 * A bulk result does not say which statement missed. So each is an upsert whose insert names a second `_id`:
 * the server refuses that, and its error carries the position.
 */
export async function guardedBatch(
  unit: UnitOfWork,
  updates: readonly GuardedUpdate[],
  given: Doc,
): Promise<BatchStop> {
  const { collation, arrayFilters, ...options } = given
  const $setOnInsert = { _id: new unit.store.bson.ObjectId() }
  const operations = updates.map(({ filter, update }) => ({
    updateOne: { filter, update: Object.assign({}, update, { $setOnInsert }), upsert: true, collation, arrayFilters },
  }))
  try {
    const sent = unit.store.raw.bulkWrite(operations as AnyBulkWriteOperation[], { ...options, ordered: true })
    await refuseInserts(unit, await unit.stored(sent))
    return { applied: updates.length, refused: false }
  } catch (error) {
    if (!isWriteError(error)) throw error
    await refuseInserts(unit, error.result)
    return { applied: error.writeErrors[0].index, refused: error.code !== IMMUTABLE_FIELD }
  }
}
