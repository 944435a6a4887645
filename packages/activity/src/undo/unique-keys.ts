import { collect, DistinctValues, encodeDocument, matchDocuments } from '@goosetrail/core/internal'
import { type Doc, equal, type Image } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { RecordedCollection } from '../recorded-collections.js'

export interface UniqueIndex {
  readonly key: Doc
  readonly sparse?: boolean | undefined
  readonly partialFilterExpression?: Doc | undefined
  readonly collation?: unknown
}

/** The server does not list indexes in a transaction, so ask before one starts. */
export async function uniqueIndexesOf({ target }: RecordedCollection): Promise<UniqueIndex[]> {
  const indexes = await target.raw.indexes().catch((error) => (Number(error.code) === 26 ? [] : Promise.reject(error)))
  return indexes.filter(({ unique }) => unique)
}

/** The filter for the stored documents that share a key of the index with this one. Undefined if it has none there. */
function sameKey({ key, sparse, partialFilterExpression = {} }: UniqueIndex, stored: Doc): Doc | undefined {
  const parts = Object.keys(key).map((path) => {
    const values = new DistinctValues(path.split('.'))
    values.add(stored)
    return [path, values.toArray()] as const
  })
  if (sparse && parts.every(([, values]) => values.length === 0)) return undefined
  const conditions = parts.map(([path, values]) => ({
    $or: (values.length > 0 ? values : [null]).map(($eq) => ({ [path]: { $eq } })),
  }))
  return { $and: [partialFilterExpression, ...conditions] }
}

/** A unique value of a document that another one holds. */
export interface Clash {
  readonly field: string
  readonly holder: Image
  /** Whether the holder would still have the value as this plain document. */
  isKeptBy(document: Doc): Promise<boolean>
}

/** The clashes that storing `wanted` in place of `current` would meet. */
export async function clashesOf(
  { model, target }: RecordedCollection,
  indexes: readonly UniqueIndex[],
  { current, wanted }: { current: Image | null; wanted: Doc },
  session: ClientSession | undefined,
): Promise<Clash[]> {
  const clashes: Clash[] = []
  const touches = (paths: readonly string[]) =>
    !current ||
    paths.some(
      (path) =>
        path.startsWith('$') ||
        !equal(wanted[path.split('.')[0] as string], current.exact[path.split('.')[0] as string]),
    )
  for (const index of indexes) {
    const { key, partialFilterExpression: partial, collation } = index
    if (!touches([...Object.keys(key), ...Object.keys(partial ?? {})])) continue
    const stored = encodeDocument(target, wanted)
    const filter = sameKey(index, stored)
    if (!filter) continue
    const meets = async (document: Doc) =>
      (await matchDocuments(target, model.db.name, [document], filter, collation))[0] === true
    const options = { session, limit: 1, ...(collation ? { collation } : {}) }
    const [holder] = await collect(target.images({ ...filter, _id: { $ne: wanted._id } }, options))
    if (!holder || (partial && !(await meets(stored)))) continue
    // An index on an encrypted field is on the blind index inside it.
    const names = Object.keys(key).map((path) => (target.isSecret(path.split('.')) ? path.replace(/\.i$/, '') : path))
    clashes.push({ field: names.join(', '), holder, isKeptBy: (document) => meets(encodeDocument(target, document)) })
  }
  return clashes
}
