import { castId } from '@goosetrail/core'
import { awaitFollower, isDiscriminatorFor } from '@goosetrail/core/internal'
import { type Doc, equal, type Image, narrow } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { type HistoryStore, openRow, overridingStores } from '../history-store.js'
import { EPOCH, REVISION, type Row } from '../rows/row.js'
import { rowOrder } from '../rows/row-schema.js'
import { resuming } from './resuming.js'

export type Session = ClientSession | null | undefined

export interface Scan {
  /** Newest first. */
  readonly back?: boolean
  /** Starts beyond this row. */
  readonly from?: Row | undefined
  readonly filter?: Doc
  readonly limit?: number
  /** Further options for the driver. */
  readonly options?: Doc
  /** Only the old package's rows, or only ours. */
  readonly only?: 'old' | 'new'
}

/** Enough to reach the snapshot before any row in one round trip. */
const BATCH = 64

/**
 * One id's rows in order, beside the document as it was just before they are read: an old package's rows, then each
 * life of the id. The stored document's life is the last, whatever the clock said when its epoch was made.
 */
export class Timeline {
  constructor(
    readonly store: HistoryStore,
    /** Undefined for something that cannot be an id, which has no rows. */
    readonly id: unknown,
    readonly image: Image | null,
    readonly session: Session,
  ) {}

  /** Takes an id as it is stored. */
  static async open(store: HistoryStore, id: unknown, session: Session): Promise<Timeline> {
    await store.target.ready()
    const image = id === undefined ? null : await store.target.image(id, { session })
    const owns = ({ target }: HistoryStore) => isDiscriminatorFor(target.model, image?.exact)
    return new Timeline(overridingStores(store).find(owns) ?? store, id, image, session)
  }

  /** Takes an id from the application, and waits for the rows that a follower has yet to store. */
  static async of(store: HistoryStore, given: unknown, session: Session): Promise<Timeline> {
    const id = castId(store.target.model, given)
    if (id !== undefined) await awaitFollower(store.target, { id, session })
    return Timeline.open(store, id, session)
  }

  /** For error messages. */
  get name(): string {
    return `${this.store.target.name} ${this.id ?? '(not an id)'}`
  }

  get #ref(): Doc {
    return { [this.store.format.refField]: { $eq: this.id }, ...this.store.own }
  }

  // One query for each range of the index, as under `$or` the server may scan a long history from its end.
  #ranges({ back, from }: Scan): Doc[] {
    const { format, own, target } = this.store
    const current = this.image?.epoch
    const [beyond, onward, behind] = back ? ['$lt', '$lte', '$gte'] : ['$gt', '$gte', '$lte']
    const others = { $gte: new target.bson.ObjectId('0'.repeat(24)), ...(current && { $ne: current }) }
    const old = { ...format.oldRef(this.id), ...own, [EPOCH]: null, [REVISION]: null }
    const all = [old, { ...this.#ref, [EPOCH]: others }, ...(current ? [{ ...this.#ref, [EPOCH]: current }] : [])]
    if (!from) return back ? all.reverse() : all

    const rest = (place: number) => (back ? all.slice(0, place).reverse() : all.slice(place + 1))
    const past = (field: string, value: unknown) => ({
      [field]: { [onward]: value },
      $nor: [{ [field]: value, _id: { [behind]: from._id } }],
    })
    const { epoch, revision } = from.__trail ?? {}
    if (!epoch) {
      return [
        { ...old, ...(format.oldRowsAreJson ? past('date', from.date) : { _id: { [beyond]: from._id } }) },
        ...rest(0),
      ]
    }
    const life = { ...this.#ref, [EPOCH]: epoch, ...past(REVISION, revision) }
    if (equal(epoch, current)) return [life, ...rest(2)]
    return [life, { ...this.#ref, [EPOCH]: { ...others, [beyond]: epoch } }, ...rest(1)]
  }

  /** Rows as they are stored. */
  async *rows(scan: Scan = {}): AsyncGenerator<Row> {
    if (this.id === undefined) return
    let left = scan.limit || Number.POSITIVE_INFINITY
    const read = (from = scan.from) => this.#read({ ...scan, from }, () => left)
    for await (const row of resuming<Row>(this.session, read)) {
      yield row
      if (--left === 0) return
    }
  }

  async *#read(scan: Scan, left: () => number): AsyncGenerator<Row> {
    const { side, format } = this.store
    const way = scan.back ? -1 : 1
    for (const range of this.#ranges(scan)) {
      const isOld = range[EPOCH] === null
      if (scan.only === (isOld ? 'new' : 'old')) continue
      // Old rows are not sorted by `__trail`: when it merges two indexes, the server puts a missing field before null.
      const sort = isOld ? { ...(format.oldRowsAreJson && { date: way }), _id: way } : rowOrder(way)
      const size = scan.limit ? { limit: left() } : { batchSize: BATCH }
      const options: Doc = { ...scan.options, ...size, session: this.session, sort }
      yield* side.find(narrow(range, scan.filter ?? {}), options) as AsyncIterable<Row>
    }
  }

  /** The first row of a scan, in plain form. */
  async first(scan: Scan = {}): Promise<Row | undefined> {
    for await (const row of this.rows({ ...scan, limit: 1 })) return openRow(this.store, row)
    return undefined
  }

  async #find(filter: Doc, options: Doc = {}): Promise<Row | undefined> {
    if (this.id === undefined) return undefined
    const rows = this.store.side.find(filter, { ...options, session: this.session, limit: 1 })
    for await (const row of rows) return openRow(this.store, row as Row)
    return undefined
  }

  /** The document's row with this id. */
  async row(patchId: unknown): Promise<Row | undefined> {
    const { side, format, own } = this.store
    const _id = castId(side.model, patchId)
    return _id === undefined ? undefined : this.#find({ _id: { $eq: _id }, ...format.oldRef(this.id), ...own })
  }

  /** The last row of a life up to a revision. */
  rowUpTo(epoch: unknown, revision: number): Promise<Row | undefined> {
    return this.#find({ ...this.#ref, [EPOCH]: epoch, [REVISION]: { $lte: revision } }, { sort: rowOrder(-1) })
  }

  /** The newest row that is dated at or before a moment. */
  async rowAt(date: Date): Promise<Row | undefined> {
    // Concurrent writes can be dated slightly out of order, so the search starts at the second snapshot after the date.
    const later = { ...this.#ref, '__trail.snapshot': true, date: { $gt: date } }
    const from = await this.#find(later, { sort: { date: 1 }, skip: 1 })
    return this.first({ back: true, from, filter: { date: { $lte: date } } })
  }

  /** Whether a row was written after `image` was read. A higher revision is no proof: a backup may have been put back. */
  async isAfterImage({ __trail: trail }: Row): Promise<boolean> {
    const isBeyond = (image: Image | null) =>
      image?.epoch !== undefined && equal(trail?.epoch, image.epoch) && Number(trail?.revision) >= image.revision + 1
    return isBeyond(this.image) && !isBeyond(await this.store.target.image(this.id, { session: this.session }))
  }
}
