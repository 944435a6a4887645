import type { AnyBulkWriteOperation } from 'mongodb'
import type { Doc } from '../values/doc.js'
import { IMMUTABLE_FIELD, isWriteError } from './server-errors.js'
import type { Unit } from './unit.js'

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

/**
 * Sends guarded updates in one command, and stops at the first that does not apply.
 * A bulk result does not say which statement missed. So each is an upsert whose insert names a second `_id`:
 * the server refuses that, and its error carries the position.
 */
export async function guardedBatch(unit: Unit, updates: readonly GuardedUpdate[], given: Doc): Promise<BatchStop> {
  const { collation, arrayFilters, ...options } = given
  const $setOnInsert = { _id: new unit.engine.bson.ObjectId() }
  const operations = updates.map(({ filter, update }) => ({
    updateOne: { filter, update: Object.assign({}, update, { $setOnInsert }), upsert: true, collation, arrayFilters },
  }))
  try {
    await unit.engine.raw.bulkWrite(operations as AnyBulkWriteOperation[], { ...options, ordered: true })
    return { applied: updates.length, refused: false }
  } catch (error) {
    if (!isWriteError(error)) throw error
    return { applied: error.writeErrors[0].index, refused: error.code !== IMMUTABLE_FIELD }
  }
}
