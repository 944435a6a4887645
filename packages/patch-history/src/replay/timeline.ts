import { castId } from '@goosetrail/core'
import { type Doc, equal, type Image } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { type Ledger, openRow } from '../ledger.js'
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
  readonly ledger: Ledger
  /** Undefined for something that cannot be an id, which has no rows. */
  readonly id: unknown
  readonly image: Image | null
  readonly session: Session

  constructor(ledger: Ledger, id: unknown, image: Image | null, session: Session) {
    this.ledger = ledger
    this.id = id
    this.image = image
    this.session = session
  }

  /** Takes an id as it is stored. */
  static async open(ledger: Ledger, id: unknown, session: Session): Promise<Timeline> {
    await ledger.target.ready()
    return new Timeline(ledger, id, id === undefined ? null : await ledger.target.image(id, { session }), session)
  }

  /** Takes an id from the application. */
  static of(ledger: Ledger, id: unknown, session: Session): Promise<Timeline> {
    return Timeline.open(ledger, castId(ledger.target.model, id), session)
  }

  /** For error messages. */
  get name(): string {
    return `${this.ledger.target.name} ${this.id ?? '(not an id)'}`
  }

  get #ref(): Doc {
    return { [this.ledger.format.refField]: { $eq: this.id }, ...this.ledger.own }
  }

  // One query for each stretch, as under `$or` the server may scan a long history from its end.
  #stretches({ back, from }: Scan): Doc[] {
    const { format, own, target } = this.ledger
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
      return [{ ...old, ...(format.oldJson ? past('date', from.date) : { _id: { [beyond]: from._id } }) }, ...rest(0)]
    }
    const life = { ...this.#ref, [EPOCH]: epoch, ...past(REVISION, revision) }
    if (equal(epoch, current)) return [life, ...rest(2)]
    return [life, { ...this.#ref, [EPOCH]: { ...others, [beyond]: epoch } }, ...rest(1)]
  }

  /** Rows as they are stored. */
  async *rows(scan: Scan = {}): AsyncGenerator<Row> {
    let left = scan.limit || Number.POSITIVE_INFINITY
    const read = (from = scan.from) => this.#read({ ...scan, from }, () => left)
    for await (const row of resuming<Row>(this.session, read)) {
      yield row
      if (--left === 0) return
    }
  }

  async *#read(scan: Scan, left: () => number): AsyncGenerator<Row> {
    if (this.id === undefined) return
    const { side, format } = this.ledger
    const way = scan.back ? -1 : 1
    for (const stretch of this.#stretches(scan)) {
      const isOld = stretch[EPOCH] === null
      if (scan.only === (isOld ? 'new' : 'old')) continue
      const options: Doc = {
        ...scan.options,
        session: this.session,
        // Not by the trail that old rows lack: merging two indexes, the server tells a missing field from a null one.
        sort: isOld ? ({ ...(format.oldJson && { date: way }), _id: way } as const) : rowOrder(way),
        ...(scan.limit ? { limit: left() } : { batchSize: BATCH }),
      }
      yield* side.find(scan.filter ? { $and: [stretch, scan.filter] } : stretch, options) as AsyncIterable<Row>
    }
  }

  /** The first row of a scan, in plain form. */
  async first(scan: Scan = {}): Promise<Row | undefined> {
    for await (const row of this.rows({ ...scan, limit: 1 })) return openRow(this.ledger, row)
    return undefined
  }

  async #find(filter: Doc, options: Doc = {}): Promise<Row | undefined> {
    if (this.id === undefined) return undefined
    const rows = this.ledger.side.find(filter, { ...options, session: this.session, limit: 1 })
    for await (const row of rows) return openRow(this.ledger, row as Row)
    return undefined
  }

  /** The document's row with this id. */
  async row(patchId: unknown): Promise<Row | undefined> {
    const { side, format, own } = this.ledger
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

  /** Whether a row is of a write since `image` was read, and not of one that an older copy of the document undid. */
  async isSince({ __trail: trail }: Row): Promise<boolean> {
    const isBeyond = (image: Image | null) =>
      image?.epoch !== undefined && equal(trail?.epoch, image.epoch) && Number(trail?.revision) > image.revision
    return isBeyond(this.image) && !isBeyond(await this.ledger.target.image(this.id, { session: this.session }))
  }
}
