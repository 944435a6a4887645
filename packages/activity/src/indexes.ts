import { TOOL_INDEX_PREFIX } from '@goosetrail/core/internal'
import type { Connection } from 'mongoose'
import { type RecordedCollection, recordedCollections, type Source } from './recorded-collections.js'

/** What an index is for: the whole feed, or that of a context, of an actor, or of a user named in a row's own field. */
export type IndexPurpose = 'time' | 'context' | 'actor' | 'user' | 'folded'

type Key = Record<string, 1>

export function indexKey({ layout, filter, inlineField }: Source, purpose: IndexPurpose): Key | undefined {
  const first = {
    time: layout.time,
    context: `${layout.context}.id`,
    actor: `${layout.context}.actor`,
    user: layout.actor,
    folded: layout.foldedContexts,
  }[purpose]
  if (!first) return undefined
  if (inlineField) return { [`${inlineField}.${first}`]: 1 }
  if (purpose === 'folded') return { [first]: 1 }
  // Where many models share a collection of rows, each must find its own without passing over the others'.
  const own = Object.keys(filter).filter((path) => typeof filter[path] === 'string')
  return Object.fromEntries([...own, first, layout.time, '_id'].map((path) => [path, 1]))
}

const PURPOSES: readonly IndexPurpose[] = ['time', 'context', 'actor', 'user', 'folded']
const NO_COLLECTION = 26

export interface MissingIndex {
  readonly collection: string
  readonly key: Readonly<Key>
}

async function* findMissing(
  connection: Connection,
): AsyncGenerator<{ source: Source; key: Key; purpose: IndexPurpose }> {
  for (const { target, sources } of recordedCollections(connection)) {
    await target.ready()
    for (const source of sources) {
      const present = await source.side.raw
        .indexes()
        .catch((error) => (Number(error.code) === NO_COLLECTION ? [] : Promise.reject(error)))
      for (const purpose of PURPOSES) {
        const key = indexKey(source, purpose)
        const isIt = (index: (typeof present)[number]) =>
          String(Object.entries(index.key)) === String(Object.entries(key ?? {})) && !index.partialFilterExpression
        if (key && !present.some(isIt)) yield { source, key, purpose }
      }
    }
  }
}

/** The indexes that `createIndexes` would add. */
export async function missingIndexes(connection: Connection): Promise<MissingIndex[]> {
  const missing: MissingIndex[] = []
  for await (const { source, key } of findMissing(connection))
    missing.push({ collection: source.side.raw.collectionName, key })
  return missing
}

export async function createIndexes(connection: Connection): Promise<void> {
  for await (const { source, key, purpose } of findMissing(connection)) {
    const name = `${TOOL_INDEX_PREFIX}${Object.keys(key).join('_')}`
    await source.side.raw.createIndex(key, { name, ...(purpose === 'folded' && { sparse: true }) })
  }
}

const BAD_VALUE = 2

/** Runs a read on the index for its purpose. If that is missing, it warns, and lets the server scan. */
export async function onIndex<T>(
  { target }: RecordedCollection,
  source: Source,
  purpose: IndexPurpose,
  read: (options: { hint?: Key }) => Promise<T>,
): Promise<T> {
  try {
    return await read({ hint: indexKey(source, purpose) })
  } catch (error) {
    if (Object(error).code !== BAD_VALUE || !/hint/.test(Object(error).message)) throw error
    const advice = 'Call activityOf(connection).createIndexes() once, or run `goosetrail indexes`.'
    target.warn(`${target.name}: ${source.side.name} lacks an index for the activity feed, so it is scanned. ${advice}`)
    return read({})
  }
}
