import type { Collection, MongoClient } from 'mongodb'
import type { Doc } from '../../1-values/doc.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { type Bson, plainReply } from '../../1-values/exact-form.js'
import type {
  ReadOptions,
  SideCollection,
  SideDeclaration,
  Target,
  VisitRow,
  WritingOptions,
} from '../../2-contract/target.js'
import { Preparation } from '../preparation.js'
import { type Readable, readAll, readOne, streamAggregate, streamFind } from '../reads.js'
import { topologyOf } from '../topology.js'
import { acknowledged, despiteWriteConcern, writeConcernFailureIn } from '../write-concern.js'
import { type Chunk, joinRow, OVERFLOW, splitRow } from './overflow.js'
import { type Inserted, SharedInsert } from './shared-insert.js'

/** A `visit` that tells `map` whose secrets the values are. */
export function ownedBy(owner: Target, visit: VisitRow | undefined): VisitRow | undefined {
  return visit && ((row, map) => visit(row, (value, path) => map(value, path, owner)))
}

export interface SideHandle {
  collection(): Collection
  client(): MongoClient
  /** The collection named `<name>.overflow` beside it. */
  overflow(): Collection
  dbName(): string
}

/** What a side collection knows of the collection whose rows it holds. */
interface Source {
  readonly client: MongoClient
  readonly bson: Bson
}

const NAMESPACE_EXISTS = 48

export class Side implements SideCollection, Readable {
  readonly visit: VisitRow | undefined
  readonly filter: Doc | undefined
  readonly preparation = new Preparation()
  readonly #source: Source
  readonly #handle: SideHandle
  readonly #shared = new SharedInsert((rows) => this.#send(rows, this.#writing({})))

  constructor(source: Source, handle: SideHandle, { visit, filter }: SideDeclaration) {
    this.#source = source
    this.#handle = handle
    this.visit = visit
    this.filter = filter
  }

  get raw(): Collection {
    return this.#handle.collection()
  }

  get client(): MongoClient {
    return this.#handle.client()
  }

  get bson(): Bson {
    return this.#source.bson
  }

  get name(): string {
    return this.raw.collectionName
  }

  get sharesTransactions(): boolean {
    return this.client === this.#source.client
  }

  #on({ session }: ReadOptions) {
    return { session: (this.sharesTransactions && session) || undefined }
  }

  #writing(options: WritingOptions) {
    const { session } = this.#on(options)
    const { writeConcern } = options
    const concern = writeConcern && !session?.inTransaction() ? { writeConcern } : acknowledged(this, session)
    // Each row passes here, and adding members to a spread copy is several times slower.
    return Object.assign({ ignoreUndefined: true, session }, plainReply, concern)
  }

  /** A transaction that spans shards cannot create a collection, so this does so outside it. */
  async #createOverflow(): Promise<void> {
    if ((await topologyOf(this.client)) !== 'sharded') return
    await this.client
      .db(this.#handle.dbName())
      .createCollection(`${this.name}.overflow`)
      .catch((error) => (Number(error.code) === NAMESPACE_EXISTS ? undefined : Promise.reject(error)))
  }

  /** Stores the overflow of these rows, and returns what is left of them. */
  async #fit(rows: readonly Doc[], options: ReadOptions & Doc): Promise<Doc[]> {
    const parts = rows.map((row) => splitRow(row, this.bson))
    for (const { chunks } of parts) {
      if (chunks.length === 0) continue
      if (options.session?.inTransaction()) await this.#createOverflow()
      // The row follows with the same write concern, and reports it if that is not met.
      await this.#handle
        .overflow()
        .insertMany(chunks, options as Doc)
        .catch((error) => (writeConcernFailureIn(error) ? despiteWriteConcern(error) : Promise.reject(error)))
    }
    return parts.map(({ row }) => row)
  }

  async #send(rows: readonly Doc[], options: Doc): Promise<void> {
    const fitted = await this.#fit(rows, options)
    if (fitted.length === 1) await this.raw.insertOne(fitted[0] as Doc, options)
    else if (fitted.length > 1) await this.raw.insertMany(fitted, { ...options, ordered: Boolean(options.session) })
  }

  insert(rows: readonly Doc[], options: WritingOptions = {}): Promise<void> {
    return this.#send(rows, this.#writing(options))
  }

  /** Stores rows outside any transaction, and says which of them failed. */
  insertShared(rows: readonly Doc[], writeConcern: Doc | undefined): Promise<Inserted> {
    const own = writeConcern && new SharedInsert((all) => this.#send(all, this.#writing({ writeConcern })))
    return (own ?? this.#shared).add(rows)
  }

  async *find(filter: Doc, options: ReadOptions = {}): AsyncIterable<Doc> {
    const on = this.#on(options)
    for await (const row of streamFind(this, filter, { ...options, ...on })) {
      yield row[OVERFLOW] ? joinRow(row, await this.#chunksOf(row, on), this.bson) : row
    }
  }

  aggregate(pipeline: readonly Doc[], options: ReadOptions = {}): AsyncIterable<Doc> {
    return streamAggregate(this, pipeline, { ...options, ...this.#on(options) })
  }

  async #chunksOf(row: Doc, options: Doc): Promise<Chunk[]> {
    const overflow = { raw: this.#handle.overflow(), client: this.client, bson: this.bson }
    const chunks: Chunk[] = []
    for (const _id of row[OVERFLOW] as unknown[]) {
      const chunk = await readOne(overflow, { _id }, options)
      if (!chunk) {
        throw new GoosetrailError('ROW_INCOMPLETE', `Part of row ${row._id} is missing from ${this.name}.overflow.`)
      }
      chunks.push(chunk as Chunk)
    }
    return chunks
  }

  async #dropChunks(rows: readonly (Doc | null)[], options: ReadOptions): Promise<void> {
    const ids = rows.flatMap((row) => (row?.[OVERFLOW] ?? []) as Chunk['_id'][])
    if (ids.length > 0) await this.#handle.overflow().deleteMany({ _id: { $in: ids } }, this.#writing(options))
  }

  async replace(filter: Doc, row: Doc, options: ReadOptions = {}): Promise<boolean> {
    const writing = this.#writing(options)
    const [fitted] = (await this.#fit([row], writing)) as [Doc]
    const old = await this.raw.findOneAndReplace(filter, fitted, { ...writing, projection: { [OVERFLOW]: 1 } })
    await this.#dropChunks([old ?? fitted], options)
    return old !== null
  }

  async remove(filter: Doc, options: ReadOptions = {}): Promise<number> {
    const finding = { ...this.#on(options), projection: { [OVERFLOW]: 1 } }
    const split = await readAll(this, { $and: [filter, { [OVERFLOW]: { $exists: true } }] }, finding)
    const removed = await this.removeWhole(filter, options)
    await this.#dropChunks(split, options)
    return removed
  }

  /** As `remove`, for rows that are known to have no overflow. */
  async removeWhole(filter: Doc, options: WritingOptions): Promise<number> {
    return (await this.raw.deleteMany(filter, this.#writing(options))).deletedCount
  }
}
