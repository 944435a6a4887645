import { GoosetrailError } from '@goosetrail/core/engine'
import { isQuery } from '@goosetrail/core/internal'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { asObjectId } from '../ids.js'
import type { HistoryEntry } from '../tracking/entry.js'
import { holderOf } from '../tracking/old-entries.js'
import { entriesInPage } from './read-pages.js'
import { entryInRow, type Reader, readInline, readRows } from './reader.js'

/** The document that an entry must belong to. */
export interface Owner {
  readonly id: unknown
}

async function search(reader: Reader, id: unknown, owner: Owner | undefined): Promise<HistoryEntry | undefined> {
  const holder = holderOf(id)
  const scope = { collection: reader.name, ...(owner && { documentId: { $eq: owner.id } }) }
  const first = async (filter: Doc) => (await readRows(reader, { $and: [scope, filter] }, { limit: 1 }))[0]
  const among = (entries: HistoryEntry[]) => entries.find(({ _id }) => String(_id) === String(id))

  const row = await first(
    holder ? { documentId: holder, '__trail.alias': id } : { _id: id, operation: { $exists: true } },
  )
  if (row) return entryInRow(row)
  const page = await first({ operation: { $exists: false }, ...(holder ? { _id: holder } : { 'records._id': id }) })
  if (page) return among(entriesInPage(reader, page))
  if (owner || holder) return among((await readInline(reader, { _id: { $eq: owner ? owner.id : holder } })).entries)
  return among((await readInline(reader, { $or: reader.fields.map((field) => ({ [`${field}._id`]: id })) })).entries)
}

/** The entry with this id in any storage, which has a snapshot. */
export async function findEntry(reader: Reader, given: unknown, owner?: Owner): Promise<HistoryEntry> {
  const id = holderOf(given) ? given : asObjectId(given)
  if (!id && !isQuery(given)) {
    const advice = 'Pass the _id of an entry that getHistory returned.'
    throw new GoosetrailError('INVALID_ID', `${reader.name}: the id of the history entry is malformed. ${advice}`)
  }
  const entry = id ? await search(reader, id, owner) : undefined
  // Applications match on the first sentences, which are mongo-datalayer's.
  if (!entry) {
    const where = `It is not in the history of ${owner ? 'this document of ' : ''}${reader.name}.`
    const message = `[mongo-doc-tracker] History record ${id ?? JSON.stringify(given)} not found. ${where}`
    throw new GoosetrailError('HISTORY_NOT_FOUND', message)
  }
  if (isDoc(entry.snapshot)) return entry
  throw new GoosetrailError('NO_SNAPSHOT', `[mongo-doc-tracker] No snapshot found in history record ${id}.`)
}
