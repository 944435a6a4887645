import { pruneRows } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { IndexDescription } from 'mongodb'
import type { RecordingStore } from './store.js'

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

/** Stores rows, and deletes their documents' oldest beyond `maxHistory`. */
export async function storeRows(store: RecordingStore, rows: readonly Doc[], maxHistory: number): Promise<void> {
  if (rows.length === 0) return
  const { name, side, recording, send } = store
  await recording.insert(side, rows)
  if (maxHistory === 0) return
  const filter = rowsOf(name, { $in: [...new Set(rows.map((row) => row.documentId))] })
  const keep = { count: maxHistory, document: '$documentId', newestFirst: NEWEST_FIRST }
  await send((options) => pruneRows([{ side, filter, keep }], { ...options, batchSize: 10_000 }))
}
