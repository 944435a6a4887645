import { GoosetrailError, type ModelTarget, matchPaths } from '@goosetrail/core'
import { DUPLICATE_KEY, decodeAnyway, type ReplaceValue, statementTo, writeBack } from '@goosetrail/core/internal'
import { type Doc, equal, type Image, isDoc, mapChildren } from '@goosetrail/core/kit'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { read, rowsOf, type SourceRow } from '../rows.js'
import { filterFor, type Identified, sideSources } from './document-rows.js'
import { type Erasure, isReadable, unrecordedTrail } from './erasure.js'

/** Which values to replace in a document and its past, and by what. */
export interface Replacement {
  readonly paths: readonly string[]
  readonly replace: ReplaceValue
  /** Keeps the values out of rows that a follower has yet to store. */
  readonly tellFollower?: () => Promise<unknown>
  /** What else to do to each entry of an inline history. */
  readonly mapEntry?: (source: Source, entry: Doc) => Doc
}

/** The same, reaching into inline histories too, wherever a copy of the document holds one. */
function withInlineHistories({ sources }: RecordedCollection, { paths, replace, mapEntry }: Replacement) {
  const own = matchPaths(paths)
  const inline = new Map(
    sources.flatMap((source) => (source.inlineField ? [[source.inlineField, source] as const] : [])),
  )
  const replaceAny: ReplaceValue = (value, path) => {
    const source = own(path) ? undefined : inline.get(path.join('.'))
    if (!source) return own(path) ? replace(value, path) : value
    return mapChildren(value, (entry) => {
      if (!isDoc(entry)) return entry
      const [replaced = entry] = source.reader.replaceValues([entry], own, replace)
      return mapEntry?.(source, replaced) ?? replaced
    })
  }
  return { paths: matchPaths([...paths, ...inline.keys()]), replace: replaceAny }
}

function uniqueIndexError({ name }: ModelTarget, cause: unknown): GoosetrailError {
  const problem = `${name}: a unique index does not let a second document lack an erased field.`
  return new GoosetrailError('FORGET_FAILED', `${problem} Make it sparse or partial, and run forget again.`, { cause })
}

/**
 * Replaces values in the stored form of a document with a secret that cannot be decoded, as the plugins refuse to write
 * such a document. Returns whether it had any.
 */
async function replaceInUnreadable(
  erasure: Erasure,
  { target }: RecordedCollection,
  image: Image,
  map: (document: Doc) => Doc,
): Promise<boolean> {
  const erased = map(image.stored)
  const left = decodeAnyway(target, erased)
  if (!isReadable(() => target.plainForm(erased, [])) && !equal(map(left), left)) {
    erasure.cannotClean(
      target.raw.collectionName,
      'A path lies inside an encrypted value, in a document with another that cannot be decrypted. Mend that one first.',
    )
  }
  const statement = statementTo(image.stored, erased)
  if (!statement) return false
  erasure.count(target.raw.collectionName, image.id)
  if (erasure.dryRun) return true
  const filter = { $and: [{ _id: { $eq: image.id } }, target.guard(image)] } as Doc
  const write =
    'update' in statement
      ? target.raw.updateOne(filter, statement.update)
      : target.raw.replaceOne(filter, map(image.raw))
  await write.catch((error) => {
    throw error.code === DUPLICATE_KEY ? uniqueIndexError(target, error) : error
  })
  return true
}

const GONE = Symbol('gone')

/** Returns the document as it was just before, or null if there is none. */
async function replaceInDocument(
  erasure: Erasure,
  collection: RecordedCollection,
  id: unknown,
  map: (document: Doc) => Doc,
) {
  const { target } = collection
  const isUnreadable = (image: Image) => !isReadable(() => image.exact)
  let image = await target.image(id)
  if (image && isUnreadable(image)) {
    const isAffected = await replaceInUnreadable(erasure, collection, image, map)
    if (!isAffected || erasure.dryRun) return { image, isAffected }
    // If the erased value was the unreadable one, what lies inside other secrets can now be reached.
    const next = await target.image(id)
    if (next && isUnreadable(next)) return { image, isAffected }
    image = next
  }
  const isAffected = image !== null && !equal(map(image.exact), image.exact)
  if (isAffected) erasure.count(target.raw.collectionName, id)
  if (!isAffected || erasure.dryRun) return { image, isAffected }
  const documentFor = (current: Image | null) => {
    image = current
    if (!current) throw GONE
    return map(current.exact)
  }
  await writeBack(target, { id, current: image, documentFor, trail: unrecordedTrail(collection) }).catch((error) => {
    if (error === GONE) return
    throw error.code === 'RESTORE_CONFLICT' ? uniqueIndexError(target, error.cause) : error
  })
  return { image, isAffected }
}

/** A write after the document was cleaned has values of its own, and its row must go on leading to them. */
function isLater(each: SourceRow, image: Image | null, since: Date): boolean {
  if (image?.epoch && equal(read(each, 'epoch'), image.epoch))
    return Number(read(each, 'revision')) >= image.revision + 1
  return (
    read(each, 'epoch') !== undefined &&
    read(each, 'time') > since &&
    (!image?.epoch || String(read(each, 'epoch')) > String(image.epoch))
  )
}

/** Replaces values in documents that stay, and in all their rows. */
export function replaceValues(
  erasure: Erasure,
  collection: RecordedCollection,
  documents: Identified,
  replacement: Replacement,
): Promise<void> {
  const { paths, replace } = withInlineHistories(collection, replacement)

  async function inRows(source: Source, rows: readonly SourceRow[]): Promise<boolean> {
    const replaced = source.reader.replaceValues(
      rows.map(({ row }) => row),
      paths,
      replace,
    )
    for (const row of replaced) {
      erasure.count(source.side.name, row._id)
      if (!erasure.dryRun) await source.side.replace({ _id: { $eq: row._id } }, row)
    }
    return replaced.length > 0
  }

  return erasure.untilClean(
    collection,
    async () => {
      let found = false
      for (const id of documents.ids) {
        const since = new Date()
        const { image, isAffected } = await replaceInDocument(erasure, collection, id, (document) =>
          paths.map(document, replace),
        )
        found ||= isAffected
        for (const source of sideSources(collection).filter(({ reader }) => !reader.keyPath)) {
          const rows = await rowsOf(source, source.reader.filterForIds([id]))
          if (
            await inRows(
              source,
              rows.filter((each) => !isLater(each, image, since)),
            )
          )
            found = true
        }
      }
      for (const source of sideSources(collection).filter(({ reader }) => reader.keyPath)) {
        if (await inRows(source, await rowsOf(source, filterFor(source, documents)))) found = true
      }
      return found
    },
    replacement.tellFollower,
  )
}
