import { discriminatorFilter } from '@goosetrail/core'
import { oncePerCollection } from '@goosetrail/core/internal'
import { batchesOf, type Doc, equal, type Image, type JobOptions } from '@goosetrail/core/kit'
import { type HistoryStore, overridingStores } from '../history-store.js'
import { resuming } from '../replay/resuming.js'
import type { Session } from '../replay/timeline.js'

/** What every job on a history takes. */
export interface HistoryJobOptions<Progress> extends JobOptions<Progress> {
  readonly session?: Session
}

type Batching = Omit<HistoryJobOptions<never>, 'onProgress'>

/** The stores that a job covers: a model's, and then those of its discriminators that have options of their own. */
export type Stores = readonly [HistoryStore, ...HistoryStore[]]

function documentsOf(store: HistoryStore, job: Batching): AsyncIterable<Image[]> {
  const { target } = store
  const $nor = overridingStores(store).map((other) => discriminatorFilter(other.target.model))
  const filter = { ...discriminatorFilter(target.model), ...($nor.length > 0 && { $nor }) }
  const images = target.images(filter, { session: job.session, sort: { _id: 1 }, batchSize: job.batchSize ?? 500 })
  return batchesOf(images, { ...job, sizeOf: (image) => target.bson.calculateObjectSize(image.stored) })
}

/** The stored documents that each store serves, hidden ones too, in batches. */
export async function* documentBatches(stores: Stores, job: Batching): AsyncIterable<[HistoryStore, Image[]]> {
  for (const store of stores) for await (const images of documentsOf(store, job)) yield [store, images]
}

export interface RecordedId {
  readonly id: unknown
  /** At most how many of its rows meet the filter. */
  rows: number
}

async function* recordedIds(
  { side, format, ownWithoutDocument }: HistoryStore,
  filter: Doc,
  session: Session,
): AsyncGenerator<RecordedId> {
  const field = format.refField
  const options = { session, projection: { [field]: 1, _id: 0 }, sort: { [field]: 1 as const }, batchSize: 1000 }
  let current: RecordedId | undefined
  const rows = resuming<Doc>(session, (last) => {
    // The read goes on at the next id, so the rest of this one's rows stay uncounted.
    if (current) current.rows = Number.POSITIVE_INFINITY
    // Outside `$expr`, a comparison only matches ids of the same type.
    const rest = last && { $expr: { $gt: [`$${field}`, { $literal: last[field] ?? null }] } }
    return side.find({ ...ownWithoutDocument, ...filter, ...rest }, options)
  })
  for await (const { [field]: id } of rows) {
    if (id === undefined || id === null) continue
    if (current && equal(current.id, id)) current.rows++
    else {
      if (current) yield current
      current = { id, rows: 1 }
    }
  }
  if (current) yield current
}

/** The ids that have rows, with or without a document, in batches. Stores that share a collection read it once. */
export async function* recordedIdBatches(
  stores: Stores,
  job: Batching,
  filter: Doc = {},
): AsyncIterable<[HistoryStore, RecordedId[]]> {
  for (const store of oncePerCollection(stores)) {
    for await (const ids of batchesOf(recordedIds(store, filter, job.session), job)) yield [store, ids]
  }
}
