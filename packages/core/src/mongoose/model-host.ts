import type { Collection, MongoClient } from 'mongodb'
import type { Connection } from 'mongoose'
import type { Settings } from '../options/settings.js'
import type { Host, Place, Target } from '../target/target.js'
import type { Doc } from '../values/doc.js'
import { documentOf } from './document-sources.js'
import { type AnyModel, type CollectionInternals, modelInternals, type SchemaInternals } from './internals.js'
import { reflect } from './load-values.js'
import { getStatic, SETTINGS } from './registrations.js'

/** Waits as Mongoose's own buffering does, and fails in the same words. */
function connected(connection: Connection, collection: CollectionInternals, method: string): Promise<void> | undefined {
  const { Error: MongooseError } = (connection as unknown as { base: { Error: ErrorConstructor } }).base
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
export function placeOf(model: AnyModel): Place {
  const { db, collection } = modelInternals(model)
  return {
    collection: () => collection as unknown as Collection,
    client: () => db.getClient() as unknown as MongoClient,
    connected: (method) => connected(db, collection, method),
  }
}

function subdocumentStamps(schema: SchemaInternals, prefix: string, above: readonly SchemaInternals[]): string[] {
  return Object.entries(schema.paths).flatMap(([path, { schema: child }]) => {
    if (!child || above.includes(child)) return []
    const own = child.$timestamps?.updatedAt ? [`${prefix}${path}.${child.$timestamps.updatedAt}`] : []
    return [...own, ...subdocumentStamps(child, `${prefix}${path}.`, [...above, child])]
  })
}

/** The fields that Mongoose moves by itself. */
function untrackedOf(schema: SchemaInternals): string[] {
  const own = [schema.options.versionKey, schema.$timestamps?.createdAt, schema.$timestamps?.updatedAt]
  return [...own.filter((path) => typeof path === 'string'), ...subdocumentStamps(schema, '', [schema])]
}

export interface HostExtras extends Pick<Host, 'family'> {
  /** The settings of the model, or of its base. */
  settings(): Settings | undefined
  targetOf(model: AnyModel): Target | undefined
}

export function modelHost(model: AnyModel, { settings, targetOf, family }: HostExtras): Host {
  const { schema, base, db } = modelInternals(model)
  return {
    ...placeOf(model),
    name: model.modelName,
    driver: base.mongo as Host['driver'],
    untracked: untrackedOf(schema),
    shardKey: Object.keys((schema.options.shardKey ?? {}) as Doc),
    settings: () => settings() ?? getStatic(schema, SETTINGS),
    neighbour(name) {
      const candidates = Object.values(db.models).filter(
        (other) => other.collection.name === name && !other.baseModelName,
      )
      return candidates.map(targetOf).find(Boolean)
    },
    family,
    documentOf,
    reflect,
  }
}
