import { collect, idKey } from '@goosetrail/core/internal'
import { batchesOf, type Doc, type JobOptions, narrow, withPath } from '@goosetrail/core/kit'
import { type IndexPurpose, onIndex } from '../indexes.js'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { impossible, inContext, type Reversal, reversalsOf } from './reversal.js'

/** The ids in a source's rows, those that were written last first. Undoing in that order frees unique values in time. */
async function* idsIn(
  collection: RecordedCollection,
  source: Source,
  purpose: IndexPurpose,
  filter: Doc,
): AsyncGenerator<unknown> {
  const { side, layout, reader } = source
  const pipeline = [
    { $match: narrow(source.filter, filter) },
    { $group: { _id: `$${layout.id}`, last: { $max: `$${layout.time}` } } },
    { $sort: { last: -1, _id: 1 } },
  ]
  const { groups, first } = await onIndex(collection, source, purpose, async (options) => {
    const groups = side.aggregate(pipeline, { ...options, allowDiskUse: true, batchSize: 2000 })[Symbol.asyncIterator]()
    return { groups, first: await groups.next() }
  })
  try {
    for (let next = first; !next.done; next = await groups.next())
      yield reader.idOf(withPath({}, layout.id.split('.'), next.value._id) as Doc)
  } finally {
    await groups.return?.()
  }
}

/** Those of the ids that have no row of the context in any of these sources. */
async function unseenBy(sources: readonly Source[], contextId: string, ids: readonly unknown[]): Promise<unknown[]> {
  let left = ids
  for (const source of sources) {
    if (left.length === 0) break
    const { side, layout, reader } = source
    const filter = narrow(narrow(source.filter, reader.filterForIds(left)), inContext(source, contextId))
    const rows = await collect(side.find(filter, { projection: { [layout.id]: 1 }, batchSize: 2000 }))
    const seen = new Set(rows.map((row) => idKey(reader.idOf(row))))
    left = left.filter((id) => !seen.has(idKey(id)))
  }
  return [...left]
}

async function* reversalsIn(
  collection: RecordedCollection,
  contextId: string,
  batching: Batching,
): AsyncGenerator<Reversal[]> {
  await collection.target.ready()
  const keyed = collection.sources.filter(({ reader }) => !reader.keyPath)
  let found = false
  for (const [rank, source] of keyed.entries()) {
    for await (const ids of batchesOf(idsIn(collection, source, 'context', inContext(source, contextId)), batching)) {
      const unseen = await unseenBy(keyed.slice(0, rank), contextId, ids)
      found = true
      if (unseen.length > 0) yield await reversalsOf(collection, contextId, unseen)
    }
  }
  for (const source of keyed) {
    if (!source.layout.foldedContexts) continue
    const folded = idsIn(collection, source, 'folded', { [source.layout.foldedContexts]: { $eq: contextId } })
    for await (const ids of batchesOf(folded, batching)) {
      // What another recorder has seen of the context is judged by that one's rows.
      const unseen = await unseenBy(
        keyed.filter((other) => other !== source),
        contextId,
        ids,
      )
      if (unseen.length > 0) yield unseen.map((id) => impossible(collection, id, 'compacted'))
    }
  }
  for (const source of found ? [] : collection.sources.filter(({ reader }) => reader.keyPath)) {
    for await (const keys of batchesOf(idsIn(collection, source, 'context', inContext(source, contextId)), batching)) {
      yield keys.map((key) => impossible(collection, key, 'not-recorded'))
    }
  }
}

type Batching = Pick<JobOptions<never>, 'batchSize' | 'signal'>

/** What a context did, document by document, in batches that each belong to one collection. */
export async function* reversalBatches(
  collections: readonly RecordedCollection[],
  contextId: string,
  batching: Batching,
): AsyncGenerator<Reversal[]> {
  for (const collection of collections) yield* reversalsIn(collection, contextId, batching)
}
