import {
  collect,
  decodeAnyway,
  encodeDocument,
  encodeFilter,
  idKey,
  matchDocuments,
  unindexedFilters,
} from '@goosetrail/core/internal'
import { batchesOf, type Doc, isDoc, narrow, valueAt } from '@goosetrail/core/kit'
import { checkField } from '../check-field.js'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { type ChangeRows, idOf, withOtherRecorders } from '../rows.js'
import { statesOf } from '../states.js'
import { sideSources } from './document-rows.js'
import { type Erasure, isReadable } from './erasure.js'

/** The last states of the documents that are gone, as far as one source knows them. */
async function* lastStates(erasure: Erasure, collection: RecordedCollection, source: Source): AsyncGenerator<Doc> {
  const { side, reader } = source
  const deletes = side.find(narrow(source.filter, reader.filterForChanges({ kind: 'delete' })), { sort: { _id: 1 } })
  for await (const batch of batchesOf(deletes, { batchSize: 200 })) {
    const all = batch.map((row) => ({ source, row }))
    const field = reader.keyPath ?? '_id'
    const live = await collect(
      collection.target.scan({ [field]: { $in: all.map(idOf) } }, { projection: { [field]: 1 } }),
    )
    const alive = new Set(live.map((document) => idKey(valueAt(document, field.split('.')))))
    const gone = all.filter((each) => !alive.has(idKey(idOf(each))))
    // A change that a recorder of higher precedence has seen too was judged there.
    const changes = (await withOtherRecorders(collection, gone)).filter(([first]) => first.source === source)
    for (const [index, states] of (await statesOf(changes)).entries()) {
      const [first] = changes[index] as ChangeRows
      const state = states?.before ?? states?.after
      if (state) yield { _id: idOf(first), ...state }
      else
        erasure.cannotClean(
          side.name,
          'It has rows of deleted documents whose last state is not known, so the filter could not judge them.',
        )
    }
  }
}

const pathsIn = (filter: unknown): string[] =>
  Object.entries(isDoc(filter) ? filter : {}).flatMap(([key, condition]) => {
    if (!key.startsWith('$')) return key
    return ['$and', '$or', '$nor'].includes(key) && Array.isArray(condition) ? condition.flatMap(pathsIn) : []
  })

/** A misspelt path matches no document, or with `null` or `$ne` every one. A path that only the data has is allowed. */
async function checkPaths(collection: RecordedCollection, filter: Doc): Promise<void> {
  for (const path of pathsIn(filter)) {
    try {
      checkField([collection], path)
    } catch (error) {
      const holders = collection.target.scan({ [path]: { $exists: true } }, { projection: { _id: 1 }, limit: 1 })
      if ((await collect(holders)).length === 0) throw error
    }
  }
}

/** The stored documents that a search cannot judge, because another program has put plaintext into a field of the filter. */
async function* unindexedStates(erasure: Erasure, { target }: RecordedCollection, filter: Doc): AsyncGenerator<Doc> {
  const $or = unindexedFilters(target, pathsIn(filter))
  for await (const image of $or.length > 0 ? target.images({ $or }) : []) {
    if (isReadable(() => image.exact)) continue
    const state = decodeAnyway(target, image.stored)
    if (isReadable(() => encodeDocument(target, state))) yield state
    else
      erasure.cannotClean(
        target.raw.collectionName,
        'It has documents with a value that cannot be decrypted, so the filter could not judge them.',
      )
  }
}

/** The ids of the documents that meet a filter: stored ones, hidden or not, and those that are gone. */
export async function findDocuments(erasure: Erasure, collection: RecordedCollection, filter: Doc): Promise<unknown[]> {
  const { model, target } = collection
  await target.ready()
  await checkPaths(collection, filter)
  const collation = model.schema.get('collation')
  const encoded = encodeFilter(target, filter)
  const stored = await collect(target.scan(encoded, { projection: { _id: 1 }, ...(collation && { collation }) }))
  const ids = new Map(stored.map(({ _id }) => [idKey(_id), _id]))

  async function judge(states: readonly Doc[], onMiss?: (id: unknown) => void): Promise<void> {
    const documents = states.map((state) => encodeDocument(target, state))
    const matches = await matchDocuments(target, model.db.name, documents, encoded, collation)
    for (const [index, { _id }] of states.entries()) {
      if (matches[index]) ids.set(idKey(_id), _id)
      else onMiss?.(_id)
    }
  }

  // A condition such as `$ne` has matched these whatever they hold, so a miss takes that back.
  await erasure.inBatches(unindexedStates(erasure, collection, filter), (states) =>
    judge(states, (id) => ids.delete(idKey(id))),
  )
  for (const source of sideSources(collection)) await erasure.inBatches(lastStates(erasure, collection, source), judge)
  return [...ids.values()]
}
