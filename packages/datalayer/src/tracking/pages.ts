import { createHash } from 'node:crypto'
import { GoosetrailError } from '@goosetrail/core/engine'
import { collect, idKey } from '@goosetrail/core/internal'
import { type Doc, fingerprint } from '@goosetrail/core/kit'
import { BSON, type Document, type IndexDescription, type MongoClient, ObjectId } from 'mongodb'
import { FORMAT, type NewEntry, type Position } from './entry.js'
import { rowFor } from './rows.js'
import { type RecordingStore, storeEach, unstored } from './store.js'

const PAGE_BYTES = 12 * 1024 * 1024
const ENTRY_BYTES = 4 * 1024 * 1024

export function pageIndexes({ options }: MongoClient): IndexDescription[] {
  // The strict Stable API neither builds nor uses a sparse index.
  const partial = { name: 'records._id_1_partial', partialFilterExpression: { 'records._id': { $exists: true } } }
  return [
    { key: { documentId: 1, collection: 1, page: -1 } },
    { key: { 'records._id': 1 }, ...(options.serverApi?.strict ? partial : { sparse: true }) },
  ]
}

export const pagesOf = (collection: string, documentId: Doc): Doc => ({
  documentId,
  collection,
  operation: { $exists: false },
})

const positionOf = ({ entry: { __trail } }: NewEntry): Position => ({
  epoch: __trail.epoch,
  revision: __trail.revision,
})

/**
 * Creates a page unless it is there. Its `_id` follows from its place, so writers who race create one page.
 * A unique index could not see to that: it may still be building, and mongo-datalayer left duplicates.
 */
function pageUpsert(collection: string, item: NewEntry, page: number, withEntry = false) {
  const { id, entry } = item
  const hash = createHash('sha256').update(`${page} ${fingerprint([collection, id])}`)
  const records = withEntry ? [entry] : []
  const $setOnInsert = {
    documentId: id,
    collection,
    page,
    archived: false,
    count: records.length,
    records,
    createdAt: entry.changedAt,
    updatedAt: entry.changedAt,
    __trail: { v: FORMAT, ...(withEntry && { first: positionOf(item), last: positionOf(item) }) },
  }
  const filter = { _id: new ObjectId(hash.digest().subarray(0, 12)) }
  return { updateOne: { filter, update: { $setOnInsert }, upsert: true } }
}

/** Seals a page, if there is one, and opens the next. */
async function openNextPage(
  { name, side, send }: RecordingStore,
  item: NewEntry,
  last: Document | undefined,
): Promise<void> {
  const seal = last ? [{ updateOne: { filter: { _id: last._id }, update: { $set: { archived: true } } } }] : []
  await send((options) => side.raw.bulkWrite([...seal, pageUpsert(name, item, Number(last?.page ?? 0) + 1)], options))
}

async function append(store: RecordingStore, item: NewEntry, size: number): Promise<void> {
  const { name, side, send, recording } = store
  const { id, entry } = item
  const pages = pagesOf(name, { $eq: id })
  const fits = { $lte: [{ $bsonSize: '$$ROOT' }, PAGE_BYTES - BSON.calculateObjectSize(entry)] }
  const hasRoom = { $and: [{ $eq: ['$archived', false] }, { $lt: ['$count', size] }, fits] }
  const update: Document = {
    $push: { records: entry },
    $inc: { count: 1 },
    $set: { '__trail.v': FORMAT },
    $min: { '__trail.first': positionOf(item) },
    $max: { '__trail.last': positionOf(item), updatedAt: entry.changedAt },
  }
  const latest = { sort: { page: -1 }, projection: { page: 1, count: 1 } } as const

  for (let closed: number | undefined; ; ) {
    const open = { ...pages, archived: false, $expr: hasRoom }
    const { value: page } = await send((options) =>
      side.raw.findOneAndUpdate(open, update, {
        ...options,
        ...latest,
        returnDocument: 'after',
        includeResultMetadata: true,
      }),
    )
    if (page) return Number(page.count) < size ? undefined : openNextPage(store, item, page)

    const reading = { ...latest, session: recording.session, limit: 1, projection: { page: 1, hasRoom } }
    const [last] = await collect(side.find(pages, reading))
    if (last?.hasRoom) continue
    if (closed === Number(last?.page ?? 0)) {
      throw new GoosetrailError('PAGE_TAKEN', `Another row of ${side.name} has the _id of page ${closed + 1}. Move it.`)
    }
    closed = Number(last?.page ?? 0)
    await openNextPage(store, item, last)
  }
}

/** Gives documents that have no page their first, all at once. Returns the entries that are still to be stored. */
async function startPages(store: RecordingStore, all: readonly NewEntry[]): Promise<readonly NewEntry[]> {
  const { name, side, send, recording } = store
  const pages = pagesOf(name, { $in: all.map(({ id }) => id) })
  const paged = side.aggregate([{ $match: pages }, { $group: { _id: '$documentId' } }], { session: recording.session })
  const known = new Set((await collect(paged)).map(({ _id }) => idKey(_id)))
  const firsts = all.filter(({ id }) => !known.has(idKey(id)))
  if (firsts.length === 0) return all
  const operations = firsts.map((item) => pageUpsert(name, item, 1, true))
  const { upsertedIds } = await send((options) => side.raw.bulkWrite(operations, options))
  const stored = new Set(firsts.filter((_, index) => index in upsertedIds))
  return all.filter((item) => !stored.has(item))
}

/** Appends entries to their documents' open pages. A page is sealed at `size` entries, or before it grows too large. */
export async function storeInPages(store: RecordingStore, entries: readonly NewEntry[], size: number): Promise<void> {
  const apart: Doc[] = []
  let all: readonly NewEntry[] = entries.map((item) => {
    if (BSON.calculateObjectSize(item.entry) <= ENTRY_BYTES) return item
    const { _id, operation, changedAt, __trail } = item.entry
    const stub = { _id, operation, changedAt, __trail: { v: FORMAT, ...positionOf(item), apart: true as const } }
    apart.push(rowFor(store.name, item.id, { ...item.entry, __trail: { ...__trail, apart: true } }))
    return { id: item.id, entry: stub }
  })
  if (apart.length > 0) await store.recording.insert(store.side, apart)
  if (size > 1 && (all.length > 1 || all[0]?.entry.operation === 'create')) {
    all = await startPages(store, all).catch((cause) => Promise.reject(unstored(store, store.side.name, all, cause)))
  }
  await storeEach(store, store.side.name, all, (item) => append(store, item, size))
}
