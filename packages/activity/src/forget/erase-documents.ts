import { collect } from '@goosetrail/core/internal'
import { batchesOf, type Doc } from '@goosetrail/core/kit'
import type { RecordedCollection } from '../recorded-collections.js'
import { filterFor, type Identified, sideSources } from './document-rows.js'
import { type Erasure, isReadable, unrecordedTrail } from './erasure.js'
import { followerNotice } from './late-rows.js'

async function deleteDocuments(collection: RecordedCollection, filter: Doc): Promise<void> {
  const { target } = collection
  // The plugins refuse a document that they cannot decode, which must not keep it from being erased.
  for await (const image of target.hasSecrets ? target.images(filter) : []) {
    if (!isReadable(() => image.exact)) await target.raw.deleteOne({ _id: { $eq: image.id } } as Doc)
  }
  await target.collection.deleteMany(filter, { softDelete: false, trail: unrecordedTrail(collection) })
}

/** Removes whole documents with all their rows. */
export function eraseDocuments(erasure: Erasure, collection: RecordedCollection, documents: Identified): Promise<void> {
  const { target } = collection
  const onlyIds = { projection: { _id: 1 } }
  return erasure.untilClean(
    collection,
    async () => {
      const filter = { _id: { $in: documents.ids } }
      const stored = await collect(target.scan(filter, onlyIds))
      let found = stored.length > 0
      for (const { _id } of stored) erasure.count(target.raw.collectionName, _id)
      if (found && !erasure.dryRun) await deleteDocuments(collection, filter)

      for (const source of sideSources(collection)) {
        for await (const rows of batchesOf(source.side.find(filterFor(source, documents), onlyIds))) {
          found = true
          for (const { _id } of rows) erasure.count(source.side.name, _id)
          if (!erasure.dryRun) await source.side.remove({ _id: { $in: rows.map(({ _id }) => _id) } })
        }
      }
      return found
    },
    followerNotice(collection, documents.ids),
  )
}
