import { actorKey, awaitFollower, collect, noteForgotten, type Revision, stampOf } from '@goosetrail/core/internal'
import { batchesOf, type Doc } from '@goosetrail/core/kit'
import type { RecordedCollection } from '../recorded-collections.js'
import type { Erasure } from './erasure.js'
import type { Pseudonym } from './pseudonymize.js'

// A follower stores rows some time after their writes, from images that `forget` cannot reach. So it is told what to leave out.

const inlineFieldsOf = ({ sources }: RecordedCollection) => sources.flatMap(({ inlineField }) => inlineField ?? [])

/** A filter finds a deleted document by its last row, so that must be there. */
export const awaitDeletes = ({ target }: RecordedCollection): Promise<unknown> =>
  awaitFollower(target, { deletesOnly: true })

/** Returns what tells a follower that these documents, or their `fields`, are erased. */
export function followerNotice(collection: RecordedCollection, ids: readonly unknown[], fields?: readonly string[]) {
  // The copy of an inline history in a late row would hold the old values too.
  return () => noteForgotten(collection.target, { ids, fields: fields && [...fields, ...inlineFieldsOf(collection)] })
}

/** Under `capture: 'stream'`, a document's hidden field holds the context of its last write. */
async function removeStamps(
  erasure: Erasure,
  { target }: RecordedCollection,
  person: Pseudonym,
  contexts: ReadonlySet<string>,
) {
  const { revisionField: field } = target as unknown as { revisionField: string }
  const path = `${field}.c`
  for await (const batch of batchesOf(
    target.scan({ [path]: { $exists: true } }, { projection: { [path]: 1 }, sort: { _id: 1 } }),
  )) {
    const operations = batch.flatMap(({ _id, [field]: hidden }) => {
      const context = stampOf(target.bson, hidden as Revision)?.context
      if (!context || !(person.names(context.actor) || contexts.has(context.id))) return []
      erasure.count(target.raw.collectionName, _id)
      const filter: Doc = { _id: { $eq: _id }, [path]: (hidden as Revision).c }
      return { updateOne: { filter, update: { $unset: { [path]: 1 as const } } } }
    })
    if (operations.length > 0 && !erasure.dryRun)
      await target.raw.bulkWrite(operations, { writeConcern: { w: 'majority' } })
  }
}

/** Takes a person out of all that a follower has yet to make rows from. `paths` are where documents name an actor. */
export async function forgetLateActor(
  erasure: Erasure,
  collection: RecordedCollection,
  person: Pseudonym,
  contexts: ReadonlySet<string>,
  paths: readonly string[],
): Promise<void> {
  const actor = {
    keys: person.forms.map(actorKey),
    pseudonym: person.for(null),
    paths: [...paths, ...inlineFieldsOf(collection)],
  }
  const parts = await collect(batchesOf(contexts, { batchSize: 50_000 }))
  for (const part of erasure.dryRun ? [] : parts.length > 0 ? parts : [[]])
    await noteForgotten(collection.target, { actor: { ...actor, contexts: part } })
  if (collection.sources.length > 0) await removeStamps(erasure, collection, person, contexts)
}
