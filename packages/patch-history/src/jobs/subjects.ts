import { discriminatorFilter } from '@goosetrail/core'
import { batchesOf, type Doc, equal, type Image, type JobOptions } from '@goosetrail/core/kit'
import type { Ledger } from '../ledger.js'
import { resuming } from '../replay/resuming.js'
import type { Session } from '../replay/timeline.js'

/** What every job on a history takes. */
export interface HistoryJobOptions<Progress> extends JobOptions<Progress> {
  readonly session?: Session
}

type Batching = Omit<HistoryJobOptions<never>, 'onProgress'>

/** The stored documents that the plugin serves, hidden ones too, in batches. */
export function documentBatches({ target }: Ledger, job: Batching): AsyncIterable<Image[]> {
  const filter = discriminatorFilter(target.model) ?? {}
  const images = target.images(filter, { session: job.session, sort: { _id: 1 }, batchSize: job.batchSize ?? 500 })
  return batchesOf(images, { ...job, sizeOf: (image) => target.bson.calculateObjectSize(image.stored) })
}

export interface Subject {
  readonly id: unknown
  /** At most how many of its rows meet the filter. */
  rows: number
}

async function* subjects({ side, format, claimed }: Ledger, filter: Doc, session: Session): AsyncGenerator<Subject> {
  const field = format.refField
  const options = { session, projection: { [field]: 1, _id: 0 }, sort: { [field]: 1 as const }, batchSize: 1000 }
  let subject: Subject | undefined
  const rows = resuming<Doc>(session, (last) => {
    // The read goes on at the next id, so the rest of this one's rows stay uncounted.
    if (subject) subject.rows = Number.POSITIVE_INFINITY
    // Outside `$expr`, a comparison only matches ids of the same type.
    const rest = last && { $expr: { $gt: [`$${field}`, { $literal: last[field] ?? null }] } }
    return side.find({ ...claimed, ...filter, ...rest }, options)
  })
  for await (const { [field]: id } of rows) {
    if (id === undefined || id === null) continue
    if (subject && equal(subject.id, id)) subject.rows++
    else {
      if (subject) yield subject
      subject = { id, rows: 1 }
    }
  }
  if (subject) yield subject
}

/** The ids that have rows, with or without a document, in batches. */
export const subjectBatches = (ledger: Ledger, job: Batching, filter: Doc = {}): AsyncIterable<Subject[]> =>
  batchesOf(subjects(ledger, filter, job.session), job)
