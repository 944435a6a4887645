import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { Discriminator } from '../2-contract/plugin.js'
import { PluginSet, type SchemaPaths } from '../2-contract/plugin-set.js'
import type { Amendment } from '../2-contract/stages.js'
import { Store, type StoreOptions } from '../3-server/store.js'
import { indexesBuilt } from '../3-server/transactions/support.js'
import { decode } from '../5-stages/decode.js'
import type { Family } from '../5-stages/keep-discriminator.js'

/** What the engine needs to know of its surroundings: a Mongoose model, or a driver collection. */
export interface Host extends StoreOptions, SchemaPaths {
  /** The engine of another collection in the same database, for pipelines that join it. */
  neighbour?(collection: string): Engine | undefined
  /** For a discriminator: which documents are its own, and the engine of its base. */
  readonly discriminator?: { readonly own: Discriminator; readonly base: Engine } | undefined
  /** The document of the application that an object handed to the driver was made from. */
  documentOf?(input: object): unknown
  /** Shows an amendment on the application's document. */
  syncDocument?(document: unknown, amendment: Amendment, after: Readonly<Doc>): void
}

/** A collection with its plugins, as the pipeline sees it. Plugins see it as a `Target`. */
export class Engine extends Store {
  readonly host: Host
  readonly plugins: PluginSet
  readonly family: Family

  constructor(host: Host) {
    super(host)
    this.host = host
    this.plugins = new PluginSet(host)
    const { own, base = this } = host.discriminator ?? {}
    this.family = { name: this.name, own, base: base.plugins }
  }

  /** What an operation must wait for, if anything: the connection, a plugin's keys, and in a transaction new indexes. */
  pending(method: string, session?: unknown): Promise<unknown> | undefined {
    const waits = [this.host.connected?.(method), ...this.plugins.all.map(({ stages }) => stages.ready?.())]
    if ((session as ClientSession | null | undefined)?.inTransaction?.()) waits.push(indexesBuilt(this))
    return waits.some(Boolean) ? Promise.all(waits) : undefined
  }

  decode(stored: Doc): Doc {
    return decode(this.plugins, stored) as Doc
  }
}
