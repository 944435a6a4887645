import { type AnyModel, discriminatorFilter, GoosetrailError } from '@goosetrail/core'
import { castJobFilter, collect, encodeFilter } from '@goosetrail/core/internal'
import { type Doc, narrow } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { overridingStores, type Store } from '../store.js'

type Match = { readonly _id: unknown; readonly __bytes: number }

/** The documents that a move is to take. */
export interface Selection {
  /** Streams their ids, and their sizes in bytes. */
  all(): AsyncIterable<Match>
  /** Those of these ids that are among them now. */
  among(ids: readonly unknown[], session?: ClientSession): Promise<unknown[]>
}

function selectionOf({ target }: Store, model: AnyModel, filter: Doc): Selection {
  const collation = model.schema.get('collation')
  const scan = (condition: Doc, options: Doc) =>
    target.scan(narrow(encodeFilter(target, filter), condition), { ...options, ...(collation && { collation }) })
  const projection = { _id: 1, __bytes: { $bsonSize: '$$ROOT' } }
  return {
    all: () => scan({}, { projection, sort: { _id: 1 }, allowDiskUse: true, batchSize: 2000 }) as AsyncIterable<Match>,
    async among(ids, session) {
      const options = { session, projection: { _id: 1 }, batchSize: ids.length + 1 }
      return (await collect(scan({ _id: { $in: ids } }, options))).map(({ _id }) => _id)
    },
  }
}

/** The documents to take, by the store that takes them: a discriminator with options of its own moves its own. */
export function selectionsOf(store: Store, model: AnyModel, given: unknown): { store: Store; selection: Selection }[] {
  const refuse = (problem: string) =>
    new GoosetrailError('INVALID_ARGUMENT', `archiveOf(${model.modelName}).move ${problem} Nothing was moved.`)
  const filter = castJobFilter(model, given, refuse)
  const others = overridingStores(model).map((store) => ({ store, own: discriminatorFilter(store.target.model) ?? {} }))
  const rest = others.length > 0 ? { $nor: others.map(({ own }) => own) } : {}
  return [{ store, own: rest }, ...others].map(({ store, own }) => ({
    store,
    selection: selectionOf(store, model, narrow(filter, own)),
  }))
}
