import type { ClientSession, Collection, MongoClient } from 'mongodb'
import { childOf, type Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { type Bson, exactRead, fromServer } from '../1-values/exact-form.js'
import { fingerprint } from '../1-values/fingerprint.js'
import { narrow } from '../1-values/narrow.js'
import { backOff } from './back-off.js'
import { isRetryableRead, lostCursor, metFormerPrimary, withPlainFields } from './server-errors.js'

// Core's own reads. They see the latest write on the primary and keep every BSON type, whatever the client's options.

/** A collection to read from. */
export interface Readable {
  readonly raw: Collection
  readonly client: MongoClient | undefined
  readonly bson: Bson
}

type Session = ClientSession | null | undefined

/** As long as the driver looks for a primary by default. */
const ELECTION_MS = 30_000
/** How many ids a collation may take for one and the same. */
const MOST_TIES = 1000

const IN_TRANSACTION = { readPreference: 'primary' } as const
const OUTSIDE_TRANSACTION = { ...IN_TRANSACTION, readConcern: { level: 'local' } } as const

/** Options that make a read see what a write would: a client's read preference or concern would show older data. */
export const latestRead = (session: Session) => (session?.inTransaction() ? IN_TRANSACTION : OUTSIDE_TRANSACTION)

function cursorOptions({ client }: Readable, options: Doc): Doc {
  const session = options.session as (ClientSession & { timeoutContext?: unknown }) | undefined
  const limit = options.timeoutMS ?? (client?.options as Doc | undefined)?.timeoutMS
  // `timeoutMS` would otherwise cover the cursor's whole life, and so the work done between its batches.
  const perBatch = limit !== undefined && !session?.timeoutContext && { timeoutMode: 'iteration' }
  return { ...options, ...exactRead, ...latestRead(session), ...perBatch }
}

/**
 * The driver reads an error with the options of its command, so after an exact read it finds an Int32 in `code`, and
 * does not retry. This does so in its place: once, or for as long as an election takes.
 */
class Retries {
  #tries = 0
  #deadline = 0

  async pause({ client, bson }: Readable, session: Session, thrown: unknown, isRetryable = isRetryableRead) {
    const error = withPlainFields(bson, thrown)
    if (session?.inTransaction() || client?.options.retryReads === false || !isRetryable(error)) throw error
    if (this.#tries === 0) this.#deadline = Date.now() + ELECTION_MS
    else if (!metFormerPrimary(error) || Date.now() > this.#deadline) throw error
    await backOff(this.#tries++)
  }
}

async function retrying<T>(source: Readable, options: Doc, read: () => Promise<T>): Promise<T> {
  for (let retries: Retries | undefined; ; ) {
    try {
      return fromServer(await read()) as T
    } catch (error) {
      retries ??= new Retries()
      await retries.pause(source, options.session as Session, error)
    }
  }
}

export function readOne(source: Readable, filter: Doc, options: Doc): Promise<Doc | null> {
  const reading = { ...options, ...exactRead, ...latestRead(options.session as Session) }
  return retrying(source, options, () => source.raw.findOne(filter, reading))
}

export function readAll(source: Readable, filter: Doc, options: Doc): Promise<Doc[]> {
  // Mongoose's collection returns a promise of the cursor while it is reconnecting.
  return retrying(source, options, async () =>
    (await source.raw.find(filter, cursorOptions(source, options))).toArray(),
  )
}

type Open = (last: Doc | undefined) => AsyncIterable<Doc> | Promise<AsyncIterable<Doc>>

/** `open` is called again after a failure: with the last document if the read `resumes`, else only before the first. */
async function* stream(source: Readable, session: Session, open: Open, resumes: boolean): AsyncGenerator<Doc> {
  let last: Doc | undefined
  for (let retries: Retries | undefined; ; ) {
    try {
      for await (const raw of await open(last)) {
        last = fromServer(raw) as Doc
        retries = undefined
        yield last
      }
      return
    } catch (error) {
      retries ??= new Retries()
      await retries.pause(source, session, error, last ? (lost) => resumes && lostCursor(lost) : isRetryableRead)
    }
  }
}

/** Streams documents. In order of `_id`, a read whose cursor is lost goes on from its last document. */
export function streamFind(source: Readable, filter: Doc, options: Doc): AsyncGenerator<Doc> {
  const { sort, skip, limit, collation, projection } = options
  const resumes = equal(sort, { _id: 1 }) && !skip && !limit && Boolean(childOf(projection, '_id') ?? true)
  const open: Open = (last) => {
    // Outside `$expr`, a comparison only matches ids of the same type.
    const rest = last && { $expr: { [collation ? '$gte' : '$gt']: ['$_id', { $literal: last._id }] } }
    return source.raw.find(rest ? narrow(filter, rest) : filter, cursorOptions(source, options))
  }
  const documents = stream(source, options.session as Session, open, resumes)
  return resumes && collation ? withoutRepeats(documents) : documents
}

/** Under a collation several ids can tie with the last one, so a read starts again at it, and meets some twice. */
async function* withoutRepeats(documents: AsyncIterable<Doc>): AsyncGenerator<Doc> {
  const recent = new Set<string>()
  for await (const document of documents) {
    const key = fingerprint(document._id)
    if (recent.has(key)) continue
    if (recent.add(key).size > MOST_TIES) recent.delete(recent.values().next().value as string)
    yield document
  }
}

export function streamAggregate(source: Readable, pipeline: readonly Doc[], options: Doc): AsyncGenerator<Doc> {
  const open = () => source.raw.aggregate([...pipeline], cursorOptions(source, options))
  return stream(source, options.session as Session, open, false)
}
