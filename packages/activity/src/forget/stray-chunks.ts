import { collect } from '@goosetrail/core/internal'
import type { SideCollection } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import type { RecordedCollection } from '../recorded-collections.js'
import { sideSources } from './document-rows.js'
import type { Erasure } from './erasure.js'
import { ownCollection } from './journal.js'

/**
 * Removes the parts of very large rows that no row lists. Without a transaction, a process that is killed between a
 * row and its parts leaves some behind, and nothing says whose values they hold.
 */
export async function removeStrayChunks(
  erasure: Erasure,
  collection: RecordedCollection,
  started: Date,
): Promise<void> {
  for (const { side } of sideSources(collection)) {
    const { db } = (side as SideCollection & { model?: { db: Connection } }).model ?? collection.model
    const overflow = ownCollection(db, `${side.name}.overflow`)
    // A row that is being written has parts that are newer than this run.
    const $lt = collection.target.bson.ObjectId.createFromTime(Math.floor(started.getTime() / 1000))
    const chunks = await overflow.find({ _id: { $lt } }, { projection: { _id: 1 } }).toArray()
    if (chunks.length === 0) continue
    const rows = await collect(
      side.aggregate([{ $match: { __overflow: { $exists: true } } }, { $project: { __overflow: 1 } }]),
    )
    const listed = new Set(rows.flatMap(({ __overflow }) => (__overflow as unknown[]).map(String)))
    for (const { _id } of chunks.filter(({ _id }) => !listed.has(String(_id)))) {
      erasure.count(overflow.collectionName, _id)
      if (!erasure.dryRun) await overflow.deleteOne({ _id })
    }
  }
}
