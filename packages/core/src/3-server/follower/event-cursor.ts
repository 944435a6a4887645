import type { ClientSession, Db, Long } from 'mongodb'
import { type Doc, isDoc } from '../../1-values/doc.js'
import { type Bson, exactRead, fromServer } from '../../1-values/exact-form.js'
import { withPlainFields } from '../server-errors.js'
import { timestampOf } from './stream-position.js'

/** One event of a change stream, with exact values. */
export interface StreamEvent {
  readonly position: string
  /** MongoDB's `operationType`. */
  readonly type: string
  readonly collection: string | undefined
  /** The new name, on a rename. */
  readonly renamedTo: string | undefined
  readonly id: unknown
  readonly at: Date
  /** Names the transaction that made the write, if one did. */
  readonly transaction: string | undefined
  /** Null where there is no such document, and where the server no longer has its image. */
  readonly before: Doc | null
  readonly after: Doc | null
  /** Set if the images hold only their hidden fields: as they are too large for one event, or as core wrote them inline. */
  readonly abridged: boolean
}

export interface EventQuery {
  /** Events up to this position are left out. */
  readonly after: string
  readonly match: Doc
  readonly revisionFields: readonly string[]
}

const BATCH_SIZE = 500
/** An event may have 16 MB, and its resume token holds the id once more. */
const IMAGE_BYTES = 16 * 1024 * 1024 - 64 * 1024
const [BEFORE, AFTER] = ['$fullDocumentBeforeChange', '$fullDocument']

export const transactionName = (sessionId: unknown, number: unknown): string =>
  `${Buffer.from(Object(sessionId).buffer).toString('hex')}:${number}`

function pipelineFor(bson: Bson, { after, match, revisionFields }: EventQuery): Doc[] {
  const $changeStream = {
    startAtOperationTime: timestampOf(bson, after),
    fullDocument: 'whenAvailable',
    fullDocumentBeforeChange: 'whenAvailable',
  }
  const isTooLarge = { $gt: [{ $sum: [{ $bsonSize: BEFORE }, { $bsonSize: AFTER }] }, IMAGE_BYTES] }
  const raised = revisionFields.map((field) => {
    const [old, now] = [`${BEFORE}.${field}`, `${AFTER}.${field}`]
    const next = { $cond: [{ $isNumber: `${old}.n` }, { $add: [`${old}.n`, 1] }, false] }
    return { $and: [{ $eq: [next, `${now}.n`] }, { $eq: [`${old}.e`, `${now}.e`] }] }
  })
  const abridged = { $or: [isTooLarge, { $and: ['$lsid', { $or: raised }] }] }
  const image = (whole: string) => {
    const hidden = Object.fromEntries(revisionFields.map((field) => [field, `${whole}.${field}`]))
    return { $cond: [{ $and: ['$abridged', whole] }, hidden, whole] }
  }
  const $project = {
    ...Object.fromEntries(['operationType', 'wallTime', 'txnNumber', 'abridged'].map((name) => [name, 1])),
    collection: '$ns.coll',
    renamedTo: '$to.coll',
    id: '$documentKey._id',
    session: '$lsid.id',
    before: image(BEFORE),
    after: image(AFTER),
  }
  return [{ $changeStream }, { $match: match }, { $set: { abridged } }, { $project }]
}

const eventOf = (raw: Doc): StreamEvent => ({
  position: (raw._id as Doc)._data as string,
  type: raw.operationType as string,
  collection: raw.collection as string | undefined,
  renamedTo: raw.renamedTo as string | undefined,
  id: raw.id,
  at: raw.wallTime as Date,
  transaction: raw.session ? transactionName(raw.session, raw.txnNumber) : undefined,
  before: isDoc(raw.before) ? raw.before : null,
  after: isDoc(raw.after) ? raw.after : null,
  abridged: raw.abridged === true,
})

/** A database's change stream, batch by batch. The driver's own hides where a batch ends, and resumes by itself. */
export class EventCursor {
  /** Every event up to here has been returned. */
  position: string
  /** Whether the last batch ended because the server had no more. */
  drained = false
  readonly #db: Db
  readonly #bson: Bson
  readonly #session: ClientSession
  readonly #query: EventQuery
  #id: Long | undefined

  constructor(db: Db, bson: Bson, session: ClientSession, query: EventQuery) {
    this.position = query.after
    this.#db = db
    this.#bson = bson
    this.#session = session
    this.#query = query
  }

  async #command(command: Doc): Promise<Doc> {
    // A client's time limit would take the place of the wait for events.
    const options = { ...exactRead, session: this.#session, readPreference: 'primary' as const, timeoutMS: 0 }
    try {
      return fromServer((await this.#db.command(command, options)).cursor) as Doc
    } catch (error) {
      throw withPlainFields(this.#bson, error)
    }
  }

  /** The next events. If there are none, the server waits up to `waitMs` for one. */
  async next(waitMs: number): Promise<StreamEvent[]> {
    const cursor = await this.#command(
      this.#id
        ? { getMore: this.#id, collection: '$cmd.aggregate', batchSize: BATCH_SIZE, maxTimeMS: waitMs }
        : { aggregate: 1, pipeline: pipelineFor(this.#bson, this.#query), cursor: { batchSize: BATCH_SIZE } },
    )
    this.#id = cursor.id as Long
    const batch = (cursor.firstBatch ?? cursor.nextBatch) as Doc[]
    const events = batch.map(eventOf).filter(({ position }) => position > this.#query.after)
    const reached = (cursor.postBatchResumeToken as Doc)._data as string
    if (reached > this.position) this.position = reached
    this.drained = batch.length === 0
    return events
  }

  async close(): Promise<void> {
    if (!this.#id || this.#id.isZero()) return
    // The server drops a cursor by itself after a while, so a failure here costs nothing.
    await this.#command({ killCursors: '$cmd.aggregate', cursors: [this.#id] }).catch(() => {})
  }
}
