import type { Collection, Db, MongoClient } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { type Bson, exactForm, type WriteOptions } from '../1-values/exact-form.js'
import { Image } from '../2-contract/image.js'
import { globalSettings, type Settings } from '../2-contract/settings.js'
import type { Driver } from '../2-contract/target.js'
import { Preparation } from './preparation.js'
import type { Side } from './side/side-collection.js'

/** Where a collection is. Each member is asked on every use, as the connection may open late or be replaced. */
export interface CollectionHandle {
  collection(): Collection
  client(): MongoClient
  /** Resolves when the connection is open, or returns undefined if it is. `method` is for the time-out's message. */
  connected?(method: string): Promise<void> | undefined
}

export interface StoreOptions extends CollectionHandle {
  /** The name in error messages. */
  readonly name: string
  readonly driver: Driver
  readonly shardKey?: readonly string[]
  database?(): Db | undefined
  settings?(): Settings | undefined
}

/** A collection of documents on the server, with its settings and side collections. It knows no plugin. */
export abstract class Store {
  readonly name: string
  readonly driver: Driver
  readonly shardKey: readonly string[]
  readonly sides: Side[] = []
  /** The building of the collection's own indexes, to which plugins may have added. */
  readonly preparation = new Preparation()
  /** Set once the server has refused a transaction here, as it does for capped and time-series collections. */
  refusesTransactions = false
  readonly #options: StoreOptions

  constructor(options: StoreOptions) {
    this.name = options.name
    this.driver = options.driver
    this.shardKey = options.shardKey ?? []
    this.#options = options
  }

  /** The plain form of a whole document as the collection stores it. */
  abstract decode(stored: Doc): Doc

  get bson(): Bson {
    return this.driver.BSON
  }

  get raw(): Collection {
    return this.#options.collection()
  }

  get client(): MongoClient {
    return this.#options.client()
  }

  /** The database in which a follower would keep its state. A driver collection has none, and is never followed. */
  get database(): Db | undefined {
    return this.#options.database?.()
  }

  get namespace(): string {
    return `${this.database?.databaseName}.${this.raw.collectionName}`
  }

  setting<Name extends keyof Settings>(name: Name): Required<Settings>[Name] {
    return (this.#options.settings?.()?.[name] ?? globalSettings[name]) as Required<Settings>[Name]
  }

  /** Gives a warning to the logger, or to the console if the logger takes none. */
  logWarning(message: string): void {
    const logger = this.setting('logger')
    if (logger.warn) logger.warn(message)
    else console.warn(message)
  }

  get revisionField(): string {
    return this.setting('revisionField')
  }

  imageOf(raw: Doc): Image {
    return new Image(raw, this)
  }

  exactForm(value: unknown, options: WriteOptions = { ignoreUndefined: true }): unknown {
    return exactForm(value, this.bson, options)
  }
}
