import { collect, idKey } from '@goosetrail/core/internal'
import { batchesOf, type Doc, narrow } from '@goosetrail/core/kit'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { identify, sideSources } from './document-rows.js'
import type { Erasure } from './erasure.js'
import { forgetLateActor } from './late-rows.js'
import { type Pseudonym, pseudonymized, userPathsOf } from './pseudonymize.js'
import { type Replacement, replaceValues } from './replace-values.js'

/** The ids of the contexts in which the person acted. A nested context has another actor, and inherits their `meta`. */
export async function contextsOf(collections: readonly RecordedCollection[], person: Pseudonym): Promise<string[]> {
  const ids = new Set<string>()
  for (const { side, layout, filter } of collections.flatMap(({ sources }) => sources)) {
    const pipeline = [
      { $match: narrow(filter, person.filterAt([`${layout.context}.actor`])) },
      { $group: { _id: `$${layout.context}.id` } },
    ]
    for await (const { _id } of side.aggregate(pipeline, { allowDiskUse: true }))
      if (typeof _id === 'string') ids.add(_id)
  }
  return [...ids]
}

/** Filters that between them pick each row that may have to change. `prefix` leads to entries inside a document. */
async function* filtersFor(
  source: Source,
  person: Pseudonym,
  contexts: ReadonlySet<string>,
  prefix = '',
): AsyncGenerator<Doc> {
  const context = prefix + source.layout.context
  yield person.filterAt(userPathsOf(source).map((path) => prefix + path))
  const hasDetails = { $or: [{ [`${context}.reason`]: { $exists: true } }, { [`${context}.meta`]: { $exists: true } }] }
  for await (const ids of batchesOf(contexts, { batchSize: 5000 }))
    yield { [`${context}.id`]: { $in: ids }, ...hasDetails }
}

/** The documents that name the person themselves, now or in their past: as who deleted them, or in an inline history. */
async function documentsNaming(
  collection: RecordedCollection,
  actorPaths: readonly string[],
  person: Pseudonym,
  contexts: ReadonlySet<string>,
) {
  const filters = actorPaths.length > 0 ? [person.filterAt(actorPaths)] : []
  for (const source of collection.sources) {
    if (source.inlineField)
      filters.push(...(await collect(filtersFor(source, person, contexts, `${source.inlineField}.`))))
  }
  const ids = new Map<string, unknown>()
  const add = (id: unknown) => ids.set(idKey(id), id)
  for (const filter of filters)
    for await (const { _id } of collection.target.scan(filter, { projection: { _id: 1 } })) add(_id)
  for (const source of sideSources(collection).filter(({ reader }) => !reader.keyPath)) {
    // An archive holds whole documents, so the same filters pick its rows. Other formats are searched by field.
    const changed = actorPaths.map((field) => source.reader.filterForChanges({ field }))
    for (const filter of [...filters, ...changed]) {
      for await (const row of source.side.find(narrow(source.filter, filter))) {
        const isNamed =
          filters.includes(filter) ||
          source.reader.summarize(row).changes.some(({ from, to }) => person.names(from) || person.names(to))
        if (isNamed) add(source.reader.idOf(row))
      }
    }
    const deletes = narrow(source.reader.filterForChanges({ kind: 'delete' }), person.filterAt(userPathsOf(source)))
    if (actorPaths.length > 0)
      for await (const row of source.side.find(narrow(source.filter, deletes))) add(source.reader.idOf(row))
  }
  return [...ids.values()]
}

/** Replaces a person in every row of one collection's recorders. */
export async function forgetActor(
  erasure: Erasure,
  collection: RecordedCollection,
  person: Pseudonym,
  contexts: ReadonlySet<string>,
): Promise<void> {
  const paths = [...new Set(collection.members.flatMap(({ trash }) => trash?.actorPath ?? []))]
  await forgetLateActor(erasure, collection, person, contexts, paths)
  const replacement: Replacement = {
    paths,
    replace: (value) => (person.names(value) ? person.for(value) : value),
    mapEntry: (source, entry) => pseudonymized(source, entry, person, contexts),
  }
  await erasure.inBatches(await documentsNaming(collection, paths, person, contexts), async (ids) =>
    replaceValues(erasure, collection, await identify(erasure, collection, ids), replacement),
  )

  await erasure.untilClean(collection, async () => {
    let found = false
    for (const source of sideSources(collection)) {
      const { side } = source
      // The context of a very large row may be among its parts, where no filter sees it.
      for (const filter of [
        ...(await collect(filtersFor(source, person, contexts))),
        { __overflow: { $exists: true } },
      ]) {
        await erasure.inBatches(side.find(narrow(source.filter, filter), { sort: { _id: 1 } }), async (rows) => {
          for (const row of rows) {
            const replaced = pseudonymized(source, row, person, contexts)
            if (replaced === row) continue
            found = true
            erasure.count(side.name, row._id)
            if (!erasure.dryRun) await side.replace({ _id: { $eq: row._id } }, replaced)
          }
        })
      }
    }
    return found
  })
}
