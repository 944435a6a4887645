import type { Collection, Db, MongoClient } from 'mongodb'
import type { Connection } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import type { Settings } from '../../2-contract/settings.js'
import type { CollectionHandle } from '../../3-server/store.js'
import type { Engine, Host } from '../../6-pipeline/engine.js'
import { getStatic, SETTINGS } from '../applying/registrations.js'
import { type AnyModel, type CollectionInternals, modelInternals, mongooseOf } from '../internals/internals.js'
import { schemaPathsOf } from '../schemas/schema-paths.js'
import { documentOf } from './document-sources.js'
import { syncDocument } from './load-values.js'

/** Waits as Mongoose's own buffering does, and fails in the same words. */
function connected(connection: Connection, collection: CollectionInternals, method: string): Promise<void> | undefined {
  const { Error: MongooseError } = mongooseOf(connection)
  if (!collection.buffer || !collection._shouldBufferCommands()) {
    if (connection.db) return undefined
    // Mongoose refuses the call in its own words.
    return (async () => void (await (collection as unknown as Record<string, () => unknown>)[method]?.()))()
  }
  return new Promise((resolve, reject) => {
    const milliseconds = collection._getBufferTimeoutMS()
    const resume = () => {
      clearTimeout(timer)
      resolve()
    }
    const timer = setTimeout(() => {
      if (!collection.removeQueue(resume)) return
      reject(
        new MongooseError(`Operation \`${collection.name}.${method}()\` buffering timed out after ${milliseconds}ms`),
      )
    }, milliseconds)
    collection.addQueue(resume)
  })
}

/** Calls go through Mongoose's wrapper of the collection, so that `debug` shows them. */
export function handleOf(model: AnyModel): CollectionHandle {
  const { db, collection } = modelInternals(model)
  return {
    collection: () => collection as unknown as Collection,
    client: () => db.getClient() as unknown as MongoClient,
    connected: (method) => connected(db, collection, method),
  }
}

export interface HostExtras extends Pick<Host, 'discriminator'> {
  /** The settings of the model, or of its base. */
  settings(): Settings | undefined
  engineOf(model: AnyModel): Engine | undefined
}

export function modelHost(model: AnyModel, { settings, engineOf, discriminator }: HostExtras): Host {
  const { schema, base, db } = modelInternals(model)
  return {
    ...handleOf(model),
    name: model.modelName,
    database: () => db.db as unknown as Db | undefined,
    driver: base.mongo as Host['driver'],
    ...schemaPathsOf(schema),
    shardKey: Object.keys((schema.options.shardKey ?? {}) as Doc),
    settings: () => settings() ?? getStatic(schema, SETTINGS),
    neighbour(name) {
      const candidates = Object.values(db.models).filter(
        (other) => other.collection.name === name && !other.baseModelName,
      )
      return candidates.map(engineOf).find(Boolean)
    },
    discriminator,
    documentOf,
    syncDocument,
  }
}
