import { inCallersTransaction, isQuery } from '@goosetrail/core/internal'
import { checkOptions, type Doc, is } from '@goosetrail/core/kit'
import type {
  ChangeStream,
  ChangeStreamOptions,
  ClientSession,
  Collection,
  CreateIndexesOptions,
  Db,
  Document,
  IndexDescription,
  IndexDescriptionInfo,
  IndexSpecification,
  ObjectId,
  TransactionOptions,
} from 'mongodb'
import { currentConnection, getDb } from '../connection.js'
import { asObjectId, checkStringId, type IdOptions, idFrom, isDoubtful, malformedId } from '../ids.js'
import { checkArray, checkName, invalidArgument } from './arguments.js'
import type { InSession } from './call-options.js'
import { concealingStages } from './conceal.js'
import type { User } from './stamps.js'

const rules = { stringIds: is.boolean }

/** What a layer does with its collection as a whole: ids, indexes, change streams and transactions. */
export abstract class CollectionLayer<T extends Document> {
  readonly collectionName: string
  /** The user whom writes are stamped with. */
  reqUser: User | null
  readonly #ids: IdOptions
  #opened: { readonly db: Db; readonly collection: Collection } | undefined

  constructor(collectionName: string, user: User | null = null, options?: IdOptions) {
    checkName('DataLayer', 'the collection name', collectionName)
    if (user && typeof user !== 'object')
      throw invalidArgument(collectionName, 'the user must be an object with an id.')
    checkOptions(collectionName, options, rules)
    this.collectionName = collectionName
    this.reqUser = user
    this.#ids = { stringIds: options?.stringIds }
  }

  // A layer may be made before `connect`, and may outlive a connection.
  protected get _raw(): Collection {
    const db = getDb()
    if (this.#opened?.db !== db) this.#opened = { db, collection: db.collection(this.collectionName) }
    return this.#opened.collection
  }

  /** Runs `work` with the filter for an id. A query in place of an id matches nothing, and upserts nothing. */
  protected async _byId<R>(id: unknown, options: InSession | undefined, work: (filter: Doc) => Promise<R>) {
    const _id = idFrom(this.collectionName, id, this.#ids)
    if (isQuery(_id)) return null
    if (!isDoubtful(_id, this.#ids)) return work({ _id })
    return inCallersTransaction(options?.session, async () => {
      await checkStringId(this._raw, _id, options?.session)
      return work({ _id })
    })
  }

  /** The driver's collection. Writes through it get no stamps and no history. */
  getCollection(): Collection<T> {
    return this._raw as unknown as Collection<T>
  }

  /** Throws `INVALID_ID` unless given an ObjectId or its 24 hex digits. */
  toObjectId(id: unknown): ObjectId {
    const objectId = asObjectId(id)
    if (!objectId) throw malformedId(this.collectionName, id)
    return objectId
  }

  /** Whether `toObjectId` takes this value. */
  isValidObjectId(id: unknown): boolean {
    return asObjectId(id) !== undefined
  }

  async createIndex(keys: IndexSpecification, options?: CreateIndexesOptions): Promise<string> {
    return this._raw.createIndex(keys, options)
  }

  async createIndexes(indexes: IndexDescription[], options?: CreateIndexesOptions): Promise<string[]> {
    return this._raw.createIndexes(indexes, options)
  }

  async listIndexes(): Promise<IndexDescriptionInfo[]> {
    return this._raw.listIndexes().toArray()
  }

  /** Drops an index by its name or its keys. */
  async dropIndex(index: string | Document): Promise<Document> {
    // The server takes keys too, though the driver's types do not say so.
    return this._raw.dropIndex(index as string)
  }

  /** Drops every index but the one on `_id`. */
  async dropIndexes(): Promise<boolean> {
    return this._raw.dropIndexes()
  }

  /** Opens a change stream. Needs a replica set. */
  watch(pipeline: Document[] = [], options?: ChangeStreamOptions): ChangeStream<T> {
    checkArray(this.collectionName, 'the pipeline', pipeline)
    return this._raw.watch<T>([...concealingStages(), ...pipeline], options)
  }

  /** Runs `work` in a transaction, again after a transient error. Pass `{ session }` to each call in it. */
  async withTransaction<R>(work: (session: ClientSession) => Promise<R>, options?: TransactionOptions): Promise<R> {
    if (typeof work !== 'function') throw invalidArgument(this.collectionName, 'withTransaction takes a function.')
    return currentConnection().client.withSession((session) =>
      session.withTransaction(async () => work(session), options),
    )
  }
}
