import { GoosetrailError } from '@goosetrail/core/engine'
import type { Doc } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { comparePositions, type HistoryEntry, oldestFirst, type Position } from '../tracking/entry.js'
import { pagesOf } from '../tracking/pages.js'
import { entryInRow, heldEntry, type Reader, readRows } from './reader.js'

/** One page of a history that is stored with `archiveAfter`. */
export interface HistoryPage<T = Document> {
  /** Oldest first. */
  records: HistoryEntry<T>[]
  /** From 1, which is the oldest. */
  page: number
  totalPages: number
  count: number
  archived: boolean
}

/** A page without its entries. */
export interface Outline {
  readonly _id: unknown
  readonly page: number
  readonly count: number
  readonly archived: boolean
  readonly __trail?: { readonly first?: Position; readonly last?: Position }
}

/** The pages of a document that hold entries, oldest first. */
export async function readOutlines(reader: Reader, id: unknown): Promise<Outline[]> {
  // Pages have no position, and saying so lets an index pass over the rows that do.
  const filter = { ...pagesOf(reader.name, { $eq: id }), '__trail.epoch': null, 'records.0': { $exists: true } }
  // mongo-datalayer's own counts fell behind when writes raced.
  const projection = { page: 1, archived: 1, __trail: 1, count: { $size: '$records' } }
  const outlines = (await readRows(reader, filter, { projection })) as unknown as Outline[]
  return outlines.sort((a, b) => a.page - b.page || String(a._id).localeCompare(String(b._id)))
}

export const entriesInPage = (reader: Reader, page: Doc): HistoryEntry[] =>
  (page.records as Doc[]).map((entry) => heldEntry(reader, entry, page._id, page.documentId))

/** An entry, or the whole of it if its page only has a stub. */
export async function whole(reader: Reader, entry: HistoryEntry): Promise<HistoryEntry> {
  if (!entry.__trail?.apart) return entry
  const [row] = await readRows(reader, { _id: entry._id })
  if (row) return entryInRow(row)
  throw new GoosetrailError('ROW_INCOMPLETE', `Entry ${entry._id} is missing from ${reader.side.name}.`)
}

/** The entries from `start` to `end` among all that these pages hold, oldest first. */
export async function readEntries(reader: Reader, outlines: readonly Outline[], start = 0, end?: number) {
  if (outlines.length === 0) return []
  const pages = await readRows(reader, { _id: { $in: outlines.map(({ _id }) => _id) } })
  const byId = new Map(pages.map((page) => [String(page._id), page]))
  const all = outlines.flatMap(({ _id, count }) => {
    const page = byId.get(String(_id))
    // What has been appended since the outline was read would shift the rest.
    return page ? entriesInPage(reader, page).slice(0, count) : []
  })
  const entries: HistoryEntry[] = []
  for (const entry of all.sort(oldestFirst).slice(start, end)) entries.push(await whole(reader, entry))
  return entries
}

/** The places between pages where every entry before is older than every entry after. */
function cleanCuts(outlines: readonly Outline[]): number[] {
  const oldestFrom: (Position | undefined)[] = []
  for (let index = outlines.length - 1; index >= 0; index--) {
    const [own, later] = [outlines[index]?.__trail?.first, oldestFrom[index + 1]]
    oldestFrom[index] = own && (!later || comparePositions(own, later) < 0) ? own : later
  }
  const cuts = [0]
  let newest: Position | undefined
  for (const [index, { __trail }] of outlines.entries()) {
    if (comparePositions(__trail?.last, newest) > 0) newest = __trail?.last
    const next = oldestFrom[index + 1]
    if (!next || comparePositions(newest, next) < 0) cuts.push(index + 1)
  }
  return cuts
}

/**
 * One page, by default the latest. Without transactions, entries of concurrent writes can land on each other's
 * pages. Pages that overlap so are read together, and their entries dealt out in order.
 */
export async function readPage(reader: Reader, outlines: readonly Outline[], wanted?: number): Promise<HistoryPage> {
  const totalPages = outlines.at(-1)?.page ?? 0
  const page = wanted ?? totalPages
  // mongo-datalayer could give two rows one number.
  const from = outlines.findIndex((outline) => outline.page === page)
  const to = outlines.findLastIndex((outline) => outline.page === page) + 1
  if (from < 0) return { records: [], page, totalPages, count: 0, archived: false }

  const cuts = cleanCuts(outlines)
  const [first, last] = [cuts.findLast((cut) => cut <= from), cuts.find((cut) => cut >= to)]
  const countUpTo = (end: number) => outlines.slice(first, end).reduce((sum, { count }) => sum + count, 0)
  const records = await readEntries(reader, outlines.slice(first, last), countUpTo(from), countUpTo(to))
  const archived = outlines.slice(from, to).every((outline) => outline.archived)
  return { records, page, totalPages, count: records.length, archived }
}
