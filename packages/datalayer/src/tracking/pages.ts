import { createHash } from 'node:crypto'
import { GoosetrailError } from '@goosetrail/core/engine'
import { idKey } from '@goosetrail/core/internal'
import { type Doc, fingerprint } from '@goosetrail/core/kit'
import { BSON, type Document, type IndexDescription, type MongoClient, ObjectId } from 'mongodb'
import { FORMAT, type Made, type Position } from './entry.js'
import { rowFor } from './rows.js'
import { type Storing, storeEach, toArray, unstored } from './store.js'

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

const positionOf = ({ entry: { __trail } }: Made): Position => ({ epoch: __trail.epoch, revision: __trail.revision })

/**
 * Creates a page unless it is there. Its `_id` follows from its place, so writers who race create one page.
 * A unique index could not see to that: it may still be building, and mongo-datalayer left duplicates.
 */
function opening(collection: string, made: Made, page: number, withEntry = false) {
  const { id, entry } = made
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
    __trail: { v: FORMAT, ...(withEntry && { first: positionOf(made), last: positionOf(made) }) },
  }
  const filter = { _id: new ObjectId(hash.digest().subarray(0, 12)) }
  return { updateOne: { filter, update: { $setOnInsert }, upsert: true } }
}

/** Seals a page, if there is one, and opens the next. */
async function turn({ name, side, send }: Storing, made: Made, last: Document | undefined): Promise<void> {
  const seal = last ? [{ updateOne: { filter: { _id: last._id }, update: { $set: { archived: true } } } }] : []
  await send((options) => side.raw.bulkWrite([...seal, opening(name, made, Number(last?.page ?? 0) + 1)], options))
}

async function append(storing: Storing, made: Made, size: number): Promise<void> {
  const { name, side, send, recording } = storing
  const { id, entry } = made
  const pages = pagesOf(name, { $eq: id })
  const fits = { $lte: [{ $bsonSize: '$$ROOT' }, PAGE_BYTES - BSON.calculateObjectSize(entry)] }
  const hasRoom = { $and: [{ $eq: ['$archived', false] }, { $lt: ['$count', size] }, fits] }
  const update: Document = {
    $push: { records: entry },
    $inc: { count: 1 },
    $set: { '__trail.v': FORMAT },
    $min: { '__trail.first': positionOf(made) },
    $max: { '__trail.last': positionOf(made), updatedAt: entry.changedAt },
  }
  const latest = { sort: { page: -1 }, projection: { page: 1, count: 1 } } as const

  for (let turned: number | undefined; ; ) {
    const open = { ...pages, archived: false, $expr: hasRoom }
    const { value: page } = await send((options) =>
      side.raw.findOneAndUpdate(open, update, {
        ...options,
        ...latest,
        returnDocument: 'after',
        includeResultMetadata: true,
      }),
    )
    if (page) return Number(page.count) < size ? undefined : turn(storing, made, page)

    const reading = { ...latest, session: recording.session, limit: 1, projection: { page: 1, hasRoom } }
    const [last] = await toArray(side.find(pages, reading))
    if (last?.hasRoom) continue
    if (turned === Number(last?.page ?? 0)) {
      throw new GoosetrailError('PAGE_TAKEN', `Another row of ${side.name} has the _id of page ${turned + 1}. Move it.`)
    }
    turned = Number(last?.page ?? 0)
    await turn(storing, made, last)
  }
}

/** Gives documents that have no page their first, all at once. Returns the entries that are still to be stored. */
async function startPages(storing: Storing, all: readonly Made[]): Promise<readonly Made[]> {
  const { name, side, send, recording } = storing
  const pages = pagesOf(name, { $in: all.map(({ id }) => id) })
  const paged = side.aggregate([{ $match: pages }, { $group: { _id: '$documentId' } }], { session: recording.session })
  const known = new Set((await toArray(paged)).map(({ _id }) => idKey(_id)))
  const firsts = all.filter(({ id }) => !known.has(idKey(id)))
  if (firsts.length === 0) return all
  const operations = firsts.map((made) => opening(name, made, 1, true))
  const { upsertedIds } = await send((options) => side.raw.bulkWrite(operations, options))
  const stored = new Set(firsts.filter((_, index) => index in upsertedIds))
  return all.filter((made) => !stored.has(made))
}

/** Appends entries to their documents' open pages. A page is sealed at `size` entries, or before it grows too large. */
export async function storeInPages(storing: Storing, entries: readonly Made[], size: number): Promise<void> {
  const apart: Doc[] = []
  let all: readonly Made[] = entries.map((made) => {
    if (BSON.calculateObjectSize(made.entry) <= ENTRY_BYTES) return made
    const { _id, operation, changedAt, __trail } = made.entry
    const stub = { _id, operation, changedAt, __trail: { v: FORMAT, ...positionOf(made), apart: true as const } }
    apart.push(rowFor(storing.name, made.id, { ...made.entry, __trail: { ...__trail, apart: true } }))
    return { id: made.id, entry: stub }
  })
  if (apart.length > 0) await storing.recording.insert(storing.side, apart)
  if (size > 1 && (all.length > 1 || all[0]?.entry.operation === 'create')) {
    all = await startPages(storing, all).catch((cause) =>
      Promise.reject(unstored(storing, storing.side.name, all, cause)),
    )
  }
  await storeEach(storing, storing.side.name, all, (made) => append(storing, made, size))
}
