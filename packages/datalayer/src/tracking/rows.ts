import type { Doc } from '@goosetrail/core/kit'
import type { IndexDescription } from 'mongodb'
import { type RecordingStore, toArray } from './store.js'

/** The last two order the rows of mongo-datalayer, which have no position. */
export const NEWEST_FIRST = { '__trail.epoch': -1, '__trail.revision': -1, changedAt: -1, _id: -1 } as const

export const ROW_INDEXES: IndexDescription[] = [{ key: { documentId: 1, collection: 1, ...NEWEST_FIRST } }]

/** Matches rows that are one entry each, and no page or part of one. */
export const rowsOf = (collection: string, documentId: Doc): Doc => ({
  documentId,
  collection,
  operation: { $exists: true },
  '__trail.apart': { $exists: false },
})

export const rowFor = (collection: string, documentId: unknown, entry: Doc): Doc => ({
  _id: entry._id,
  documentId,
  collection,
  ...entry,
  createdAt: entry.changedAt,
  updatedAt: entry.changedAt,
})

/** Core's `pruneRows` reads each row that it keeps, which is too slow for every write. Here the server picks the rest. */
async function trim({ name, side, recording, send }: RecordingStore, ids: unknown[], keep: number): Promise<void> {
  const { session } = recording
  const pipeline = [
    { $match: rowsOf(name, { $in: ids }) },
    { $sort: { documentId: 1, collection: 1, ...NEWEST_FIRST } },
    { $group: { _id: '$documentId', rows: { $push: { _id: '$_id', split: '$__overflow' } } } },
    { $unwind: { path: '$rows', includeArrayIndex: 'age' } },
    { $match: { age: { $gte: keep } } },
    { $replaceWith: '$rows' },
  ]
  const surplus = await toArray(side.aggregate(pipeline, { session }))
  while (surplus.length > 0) {
    const rows = surplus.splice(0, 10_000)
    const filter: Doc = { _id: { $in: rows.map(({ _id }) => _id) } }
    // Looking for the parts of split rows takes a round trip, which few rows need.
    await send<unknown>((options) =>
      rows.some(({ split }) => split) ? side.remove(filter, { session }) : side.raw.deleteMany(filter, options),
    )
  }
}

/** Stores rows, and deletes their documents' oldest beyond `maxHistory`. */
export async function storeRows(store: RecordingStore, rows: readonly Doc[], maxHistory: number): Promise<void> {
  if (rows.length === 0) return
  await store.recording.insert(store.side, rows)
  if (maxHistory > 0) await trim(store, [...new Set(rows.map((row) => row.documentId))], maxHistory)
}
