import type { ModelTarget } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { LogEntry } from './reading/entry.js'
import type { Layout, LogCollection } from './reading/log-collection.js'
import { COLLECTION, type Tenant, trailIn } from './trail.js'

type Reader = (row: Doc) => Promise<LogEntry>

/** A compiled model that writes to a log collection under `name`. Only its own `read` can decrypt its rows. */
interface Writer extends Tenant {
  readonly name: string
  readonly read: Reader
}

const writers = new WeakMap<object, Map<string, Map<string, Writer>>>()

function writersOf({ model }: LogCollection['side']): Map<string, Writer> {
  const byLog = writers.get(model.db) ?? new Map<string, Map<string, Writer>>()
  const known = byLog.get(model.collection.name) ?? new Map()
  writers.set(model.db, byLog.set(model.collection.name, known))
  return known
}

export function addWriter(side: LogCollection['side'], writer: Writer): void {
  writersOf(side).set(JSON.stringify([writer.name, writer.collection]), writer)
}

export function readerOf(side: LogCollection['side'], name: unknown, row: Doc): Reader | undefined {
  const named = [...writersOf(side).values()].filter((writer) => writer.name === name)
  return (named.find((writer) => writer.stamp === trailIn(row).collection) ?? named[0])?.read
}

/** `rowName` is the model's name in rows. If that is the collection's own name, rows need no stamp. */
export function tenantOf(target: ModelTarget, rowName?: string): Tenant {
  const { modelName, base } = (target.base ?? target).model
  const collection = target.model.collection.name
  const isImplied = collection === rowName || collection === (base.pluralize()?.(modelName) ?? modelName)
  return { modelName, collection, stamp: isImplied ? undefined : collection }
}

/**
 * Keeps other tenants' rows out. A row without a stamp is from the default collection, or older than stamps. So it is
 * read unless another tenant has the default collection, and deleted only if there is no other tenant.
 */
export function tenantFilter({ side, tenant }: LogCollection, purpose: 'read' | 'delete' = 'read'): Doc {
  const mayOwnThem = (other: Tenant) =>
    other.modelName === tenant.modelName &&
    other.collection !== tenant.collection &&
    (purpose === 'delete' || !other.stamp)
  const stampedOnly = tenant.stamp && [...writersOf(side).values()].some(mayOwnThem)
  return { [COLLECTION]: { $in: stampedOnly ? [tenant.collection] : [tenant.collection, null] } }
}

/** For a read across models. Nothing says which collection of another per-tenant model is this tenant's, so none is read. */
export function crossModelFilter(collection: LogCollection, layout: Layout): Doc {
  const others = [...writersOf(collection.side).values()].filter(({ name }) => !collection.names.includes(name))
  const anyCollection = new Map(
    [...others, collection.tenant].map(({ modelName, collection }) => [modelName, collection]),
  )
  const perTenant = new Set(others.flatMap((w) => (anyCollection.get(w.modelName) === w.collection ? [] : w.modelName)))
  const hidden = others.filter((w) => perTenant.has(w.modelName) && w.collection !== collection.tenant.collection)
  return {
    $nor: [
      { [layout.model]: { $in: collection.names }, $nor: [tenantFilter(collection)] },
      { [layout.model]: { $in: [...new Set(hidden.map(({ name }) => name))] } },
    ],
  }
}
