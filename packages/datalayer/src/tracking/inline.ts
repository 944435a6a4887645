import { type Change, GoosetrailError } from '@goosetrail/core/engine'
import { collect } from '@goosetrail/core/internal'
import { type Amendment, type Doc, equal, valueAt } from '@goosetrail/core/kit'
import { ObjectId } from 'mongodb'
import { FORMAT, isEntry, type NewEntry } from './entry.js'
import { entryId, withoutFields } from './old-entries.js'
import { type Layout, revisionField } from './options.js'
import { rowFor, storeRows } from './rows.js'
import { type RecordingStore, storeEach } from './store.js'

/** A document's own entries. A copy of another document may carry that one's too. */
export function inlineEntries(document: Doc | null, field: string): Doc[] {
  const held = valueAt(document, [field])
  const isOwn = (entry: Doc) => equal(valueAt(entry, ['snapshot', '_id']) ?? document?._id, document?._id)
  return Array.isArray(held) ? held.filter(isEntry).filter(isOwn) : []
}

/** The history of an inserted document, which goes into the insert itself. */
export function firstHistory(
  { historyField, maxHistory }: Layout,
  change: Change,
  item: NewEntry | undefined,
): Amendment {
  const held = valueAt(change.exact.after, [historyField]) ?? []
  if (!Array.isArray(held) || !held.every(isEntry)) {
    throw new GoosetrailError('HISTORY_FIELD_TAKEN', `\`${historyField}\` holds other data. Set another historyField.`)
  }
  // An imported document keeps its past.
  const own = inlineEntries(change.exact.after, historyField)
  return { [historyField]: [...own, ...(item ? [item.entry] : [])].slice(-maxHistory) }
}

/**
 * An update by which the server inserts an entry into the array in order of revision. Unlike core's amend stage, it takes
 * one round trip however many write at once, and does not send the earlier entries again.
 */
function insertion({ historyField, maxHistory }: Layout, { id, entry }: NewEntry) {
  const { epoch, revision } = entry.__trail
  const hidden = revisionField()
  const entriesThatAre = (comparison: string) => ({
    $filter: {
      input: { $ifNull: [`$${historyField}`, []] },
      cond: {
        [comparison]: [
          ['$$this.__trail.epoch', '$$this.__trail.revision'],
          [epoch, revision],
        ],
      },
    },
  })
  const all = { $concatArrays: [entriesThatAre('$lte'), { $literal: [entry] }, entriesThatAre('$gt')] }
  const $set = {
    [historyField]: maxHistory > 0 ? { $slice: [all, -Math.min(maxHistory, 2 ** 31 - 1)] } : all,
    // Core's count of amendments, by which a writer that holds an earlier image of the document notices this one.
    [`${hidden}.a`]: { $add: [{ $ifNull: [`$${hidden}.a`, 0] }, 1] },
  }
  return { filter: { _id: { $eq: id }, [`${hidden}.e`]: epoch } as Doc, update: [{ $set }] }
}

/** The rows that keep a deleted document's entries. */
function rowsFromArray(collection: string, field: string, { id, exact }: Change): Doc[] {
  return inlineEntries(exact.before, field).map((entry) => {
    const identity = entry.__trail ? {} : { _id: new ObjectId(), __trail: { v: FORMAT, alias: entryId(entry, id) } }
    return rowFor(collection, id, { ...withoutFields(entry, [field]), ...identity })
  })
}

/** Stores entries in their documents. Those of a document that has gone become rows of the history collection. */
export async function storeInline(
  store: RecordingStore,
  layout: Layout,
  all: readonly NewEntry[],
  deletes: readonly Change[],
) {
  const { name, target, side, send, recording } = store
  const { session } = recording
  const living = all.filter(({ entry }) => entry.operation !== 'delete')
  const deleted = all.filter(({ entry }) => entry.operation === 'delete')
  if (session && living.length > 1 && deletes.length === 0) {
    const operations = living.map((item) => ({ updateOne: insertion(layout, item) }))
    await send((options) => target.raw.bulkWrite(operations, options))
    return
  }

  let rows = deletes.flatMap((change) => rowsFromArray(name, layout.historyField, change))
  if (rows.length > 0) {
    // A document that was exported, deleted and imported brings entries that have moved once already.
    const filter: Doc = { _id: { $in: rows.map(({ _id }) => _id) } }
    const found = await collect(side.find(filter, { session, projection: { _id: 1 } }))
    const moved = new Set(found.map(({ _id }) => String(_id)))
    rows = rows.filter(({ _id }) => !moved.has(String(_id)))
  }
  const toRow = ({ id, entry }: NewEntry) => rowFor(name, id, entry)
  // First, as these rows are all that is left of their documents.
  await storeRows(store, [...rows, ...deleted.map(toRow)], layout.maxHistory)
  await storeEach(store, name, living, async (item) => {
    const { filter, update } = insertion(layout, item)
    const { matchedCount } = await send((options) => target.raw.updateOne(filter, update, options))
    if (matchedCount === 0) await storeRows(store, [toRow(item)], layout.maxHistory)
  })
}
