import type { Collection, FindOptions } from 'mongodb'
import { withPlainFields } from '../capture/server-errors.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import type { Engine } from '../target/engine.js'
import type { Place, ReadOptions, Target, WritingOptions } from '../target/target.js'
import type { Doc, Path } from '../values/doc.js'
import { exactRead, fromServer } from '../values/exact-form.js'
import { type Chunk, joinRow, OVERFLOW, splitRow } from './overflow.js'
import { type Inserted, SharedInsert } from './shared-insert.js'

/**
 * Returns a row with each of its document's values passed through `map`, with the path it was stored for.
 * Core adds the `owner`: the target whose plugin keeps the row, and whose secrets are sealed in it.
 */
export type VisitRow = (row: Doc, map: (value: unknown, path: Path | null, owner?: Target) => unknown) => Doc

export function ownedBy(owner: Target, visit: VisitRow | undefined): VisitRow | undefined {
  return visit && ((row, map) => visit(row, (value, path) => map(value, path, owner)))
}

export interface SideDeclaration {
  /** How to reach the values in a row, so that key rotation can. */
  readonly visit?: VisitRow | undefined
  /** Picks this target's rows, where other targets share the collection. */
  readonly filter?: Doc | undefined
}

/**
 * A collection of a plugin's rows. A session that belongs to another client is left out of each call.
 * Rows too large or too deep for MongoDB are split on the way in and joined on the way out.
 */
export interface SideCollection extends SideDeclaration {
  readonly name: string
  readonly raw: Collection
  /** Whether it is on the source's client, and so can take part in its transactions. */
  readonly sharesTransactions: boolean
  /** Streams whole rows from the primary, with exact types. */
  find(filter: Doc, options?: ReadOptions & Omit<FindOptions, 'session'>): AsyncIterable<Doc>
  /** Stores rows outside the record stage. Within it, use the `insert` that `record` is given. */
  insert(rows: readonly Doc[], options?: WritingOptions): Promise<void>
  /** Replaces the row that meets the filter, and says whether there was one. */
  replace(filter: Doc, row: Doc, options?: ReadOptions): Promise<boolean>
  /** Deletes rows, and says how many. */
  remove(filter: Doc, options?: ReadOptions): Promise<number>
}

export interface SidePlace extends Place {
  /** The collection named `<name>.overflow` beside it. */
  overflow(): Collection
  /** Creating the collection and its indexes, if that is under way. */
  readonly prepared?: Promise<unknown> | undefined
}

export class Side implements SideCollection {
  readonly visit: VisitRow | undefined
  readonly filter: Doc | undefined
  /** Until it is undefined, a transaction that writes here would collide with the building of indexes. */
  preparing: Promise<void> | undefined
  readonly #engine: Engine
  readonly #place: SidePlace
  readonly #shared = new SharedInsert((rows) => this.#send(rows, this.#acknowledged()))

  constructor(engine: Engine, place: SidePlace, { visit, filter }: SideDeclaration) {
    this.#engine = engine
    this.#place = place
    this.visit = ownedBy(engine, visit)
    this.filter = filter
    const ended = () => {
      this.preparing = undefined
    }
    this.preparing = place.prepared?.then(ended, ended)
  }

  get raw(): Collection {
    return this.#place.collection()
  }

  get name(): string {
    return this.raw.collectionName
  }

  get sharesTransactions(): boolean {
    return this.#place.client() === this.#engine.host.client()
  }

  #on({ session }: ReadOptions) {
    return { session: (this.sharesTransactions && session) || undefined }
  }

  #acknowledged(): Doc {
    return this.#place.client()?.writeConcern?.w === 0 ? { writeConcern: { w: 1 } } : {}
  }

  /** Stores the overflow of these rows, and returns what is left of them. */
  async #fit(rows: readonly Doc[], options: Doc): Promise<Doc[]> {
    const parts = rows.map((row) => splitRow(row, this.#engine.bson))
    for (const { chunks } of parts) if (chunks.length > 0) await this.#place.overflow().insertMany(chunks, options)
    return parts.map(({ row }) => row)
  }

  async #send(rows: readonly Doc[], given: Doc): Promise<void> {
    const options = { ignoreUndefined: true, ...given }
    const fitted = await this.#fit(rows, options)
    if (fitted.length === 1) await this.raw.insertOne(fitted[0] as Doc, options)
    else if (fitted.length > 1) await this.raw.insertMany(fitted, { ...options, ordered: Boolean(given.session) })
  }

  insert(rows: readonly Doc[], { writeConcern, ...options }: WritingOptions = {}): Promise<void> {
    const on = this.#on(options)
    if (on.session?.inTransaction()) return this.#send(rows, on)
    return this.#send(rows, { ...on, ...(writeConcern ? { writeConcern } : this.#acknowledged()) })
  }

  /** Stores rows outside any transaction, and says which of them failed. */
  insertShared(rows: readonly Doc[], writeConcern: Doc | undefined): Promise<Inserted> {
    return (writeConcern ? new SharedInsert((all) => this.#send(all, { writeConcern })) : this.#shared).add(rows)
  }

  async *find(filter: Doc, options: ReadOptions & Omit<FindOptions, 'session'> = {}): AsyncIterable<Doc> {
    const reading = { ...exactRead, ...this.#on(options), readPreference: 'primary' as const }
    try {
      for await (const raw of await this.raw.find(filter, { ...options, ...reading })) {
        const row = fromServer(raw) as Doc
        const ids = row[OVERFLOW] as Chunk['_id'][] | undefined
        yield ids ? joinRow(row, await this.#chunks(row, ids, reading), this.#engine.bson) : row
      }
    } catch (error) {
      throw withPlainFields(this.#engine, error)
    }
  }

  async #chunks(row: Doc, ids: readonly Chunk['_id'][], options: FindOptions): Promise<Chunk[]> {
    const chunks: Chunk[] = []
    for (const _id of ids) {
      const chunk = await this.#place.overflow().findOne({ _id }, options)
      if (!chunk) {
        throw new GoosetrailError('ROW_INCOMPLETE', `Part of row ${row._id} is missing from ${this.name}.overflow.`)
      }
      chunks.push(chunk as Chunk)
    }
    return chunks
  }

  async #dropChunks(rows: readonly (Doc | null)[], options: ReadOptions): Promise<void> {
    const ids = rows.flatMap((row) => (row?.[OVERFLOW] ?? []) as Chunk['_id'][])
    if (ids.length > 0) await this.#place.overflow().deleteMany({ _id: { $in: ids } }, this.#on(options))
  }

  async replace(filter: Doc, row: Doc, options: ReadOptions = {}): Promise<boolean> {
    const writing = { ...this.#on(options), ignoreUndefined: true }
    const [fitted] = (await this.#fit([row], writing)) as [Doc]
    const old = await this.raw.findOneAndReplace(filter, fitted, { ...writing, projection: { [OVERFLOW]: 1 } })
    await this.#dropChunks([old ?? fitted], options)
    return old !== null
  }

  async remove(filter: Doc, options: ReadOptions = {}): Promise<number> {
    const finding = { ...this.#on(options), projection: { [OVERFLOW]: 1 }, readPreference: 'primary' as const }
    const split = await (await this.raw.find({ $and: [filter, { [OVERFLOW]: { $exists: true } }] }, finding)).toArray()
    const { deletedCount } = await this.raw.deleteMany(filter, this.#on(options))
    await this.#dropChunks(split, options)
    return deletedCount
  }
}
