import type { Doc } from '@goosetrail/core/kit'
import type { ClientSession, Document, TransactionOptions } from 'mongodb'
import { isOpen } from '../connection.js'
import type { IdOptions } from '../ids.js'
import { annotate } from '../tracking/annotate.js'
import { type TrackerOptions, type Tracking, trackingForLayer } from '../tracking/options.js'
import { type Tracker, trackerFor } from '../tracking/tracker.js'
import { DataLayer, type Writer } from './data-layer.js'
import type { User } from './stamps.js'

/** A `DataLayer` that records each write in the document's history. Cheap to make per request. */
export class TrackedDataLayer<T extends Document = Document> extends DataLayer<T> {
  readonly #tracking: Tracking
  #known: Tracker | undefined

  constructor(collectionName: string, user: User | null = null, options?: TrackerOptions & IdOptions) {
    super(collectionName, user, { stringIds: options?.stringIds })
    this.#tracking = trackingForLayer(collectionName, options)
  }

  get #tracker(): Tracker {
    if (!this.#known || !isOpen(this.#known.connection)) this.#known = trackerFor(this.collectionName, this.#tracking)
    return this.#known
  }

  protected override _writer(options: Doc): Writer {
    if (!this.#tracking.track) return super._writer(options)
    options.trail = annotate(this.#tracking, this.reqUser, options)
    return this.#tracker.collection
  }

  override async withTransaction<R>(
    work: (session: ClientSession) => Promise<R>,
    options?: TransactionOptions,
  ): Promise<R> {
    // Building the history's indexes during the transaction would abort it, and make `work` run twice.
    if (this.#tracking.track) await this.#tracker.prepared
    return super.withTransaction(work, options)
  }
}
