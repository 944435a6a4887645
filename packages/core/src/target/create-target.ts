import type { Collection, MongoClient } from 'mongodb'
import { checkedSettings, type Settings } from '../options/settings.js'
import type { Stages } from '../plugins/stages.js'
import { Side, type SideCollection, type SideDeclaration } from '../record/side-collection.js'
import { Engine } from './engine.js'
import type { Host, Target } from './target.js'

export interface TargetOptions extends Pick<Host, 'driver' | 'untracked' | 'shardKey'> {
  readonly client: MongoClient
  readonly collection: Collection
  readonly settings?: Settings | undefined
}

/** A target on a driver collection. */
export interface DriverTarget extends Target {
  /** Adds a plugin. */
  use(name: string, stages: Stages): void
  /** Declares a collection of rows in the same database. Transactions wait for `prepared`, such as index builds. */
  sideCollection(name: string, declaration?: SideDeclaration & { readonly prepared?: Promise<unknown> }): SideCollection
}

/** Puts the engine on a driver collection. Only calls through the result's `collection` pass the stages. */
export function createTarget({ client, collection, settings, ...rest }: TargetOptions): DriverTarget {
  const own = checkedSettings(settings)
  const engine = new Engine({
    ...rest,
    name: collection.collectionName,
    client: () => client,
    collection: () => collection,
    settings: () => own,
  })
  return Object.assign(engine, {
    use: (name: string, stages: Stages) => engine.add({ name, stages }),
    sideCollection(name: string, { prepared, ...declaration }: SideDeclaration & { prepared?: Promise<unknown> } = {}) {
      const db = client.db(collection.dbName)
      const rows = db.collection(name)
      const place = {
        client: () => client,
        collection: () => rows,
        overflow: () => db.collection(`${name}.overflow`),
        prepared,
      }
      const side = new Side(engine, place, declaration)
      engine.sides.push(side)
      return side
    },
  })
}
