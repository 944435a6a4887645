import type { Collection, MongoClient } from 'mongodb'
import { notePluginName } from '../2-contract/plugin-names.js'
import { checkedSettings, type Settings } from '../2-contract/settings.js'
import type { Stages } from '../2-contract/stages.js'
import type { SideCollection, SideDeclaration, Target } from '../2-contract/target.js'
import { ownedBy, Side } from '../3-server/side/side-collection.js'
import type { Host } from './engine.js'
import { EngineTarget } from './engine-target.js'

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
  const engine = new EngineTarget({
    ...rest,
    name: collection.collectionName,
    client: () => client,
    collection: () => collection,
    settings: () => own,
  })
  return Object.assign(engine, {
    use(name: string, stages: Stages) {
      notePluginName(name)
      engine.plugins.add({ name, stages })
    },
    sideCollection(name: string, { prepared, ...declaration }: SideDeclaration & { prepared?: Promise<unknown> } = {}) {
      const db = client.db(collection.dbName)
      const rows = db.collection(name)
      const handle = {
        client: () => client,
        collection: () => rows,
        overflow: () => db.collection(`${name}.overflow`),
        dbName: () => db.databaseName,
      }
      const side = new Side(engine, handle, { ...declaration, visit: ownedBy(engine, declaration.visit) })
      if (prepared) side.preparation.track(prepared)
      engine.sides.push(side)
      return side
    },
  })
}
