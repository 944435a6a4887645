import { collect, DistinctValues, decodeAnyway } from '@goosetrail/core/internal'
import { type Doc, isDoc, narrow } from '@goosetrail/core/kit'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { rowsOf } from '../rows.js'
import type { Erasure } from './erasure.js'

/** The sources that keep their rows outside the documents. */
export const sideSources = ({ sources }: RecordedCollection): Source[] =>
  sources.filter(({ inlineField }) => !inlineField)

/** Every state that history and the collection have of these documents. */
export async function knownStates(collection: RecordedCollection, ids: readonly unknown[]): Promise<Doc[]> {
  const { target } = collection
  const states = (await collect(target.images({ _id: { $in: ids } }))).map(({ stored }) => decodeAnyway(target, stored))
  for (const source of sideSources(collection).filter(({ reader }) => reader.statesOf && !reader.keyPath)) {
    const rows = await rowsOf(source, source.reader.filterForIds(ids), source.reader.filterForChanges({}))
    const found = (await source.reader.statesOf?.(rows.map(({ row }) => row))) ?? []
    states.push(...found.flatMap((each) => [each?.before, each?.after].filter((state) => isDoc(state))))
  }
  return states
}

/** The ids of documents, with the other values that some logs know them by. Those must be read before any is erased. */
export interface Identified {
  readonly ids: readonly unknown[]
  /** By the log's `keyPath`. */
  readonly keys: readonly { readonly path: string; readonly values: readonly unknown[] }[]
}

export async function identify(
  erasure: Erasure,
  collection: RecordedCollection,
  ids: readonly unknown[],
): Promise<Identified> {
  const keyed = collection.sources.filter(({ reader }) => reader.keyPath)
  const states = keyed.length > 0 ? await knownStates(collection, ids) : []
  const keys = keyed.map(({ reader, side }) => {
    const path = reader.keyPath as string
    const values = new DistinctValues(path.split('.'))
    for (const state of states) values.add(state)
    if (values.toArray().length < ids.length) {
      erasure.cannotClean(
        side.name,
        `Its rows know documents by \`${path}\`, which could not be learnt for each of them.`,
      )
    }
    return { path, values: values.toArray() }
  })
  return { ids, keys }
}

/** Picks the rows of these documents in one source. */
export function filterFor({ filter, reader }: Source, { ids, keys }: Identified): Doc {
  const others = keys.find(({ path }) => path === reader.keyPath)?.values ?? []
  return narrow(filter, reader.filterForIds([...ids, ...others]))
}

/** Names the side collections that no recorder has described. */
export function noteUnknownSides(erasure: Erasure, collection: RecordedCollection, needsReader: boolean): void {
  const known = collection.sources.filter(({ history }) => !needsReader || history.reader).map(({ side }) => side.name)
  for (const { name } of collection.members.flatMap(({ target }) => target.sides)) {
    if (!known.includes(name)) erasure.cannotClean(name, 'Its plugin does not say where its rows hold such values.')
  }
}
