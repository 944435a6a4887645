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
export interface PageSummary {
  readonly _id: unknown
  readonly page: number
  readonly count: number
  readonly archived: boolean
  readonly __trail?: { readonly first?: Position; readonly last?: Position }
}

/** The pages of a document that hold entries, oldest first. */
export async function readSummaries(reader: Reader, id: unknown): Promise<PageSummary[]> {
  // Pages have no position, and saying so lets an index pass over the rows that do.
  const filter = { ...pagesOf(reader.name, { $eq: id }), '__trail.epoch': null, 'records.0': { $exists: true } }
  // mongo-datalayer's own counts fell behind when writes raced.
  const projection = { page: 1, archived: 1, __trail: 1, count: { $size: '$records' } }
  const summaries = (await readRows(reader, filter, { projection })) as unknown as PageSummary[]
  return summaries.sort((a, b) => a.page - b.page || String(a._id).localeCompare(String(b._id)))
}

export const entriesInPage = (reader: Reader, page: Doc): HistoryEntry[] =>
  (page.records as Doc[]).map((entry) => heldEntry(reader, entry, page._id, page.documentId))

/** An entry, read from its own row if its page only has a stub. */
async function unstubbed(reader: Reader, entry: HistoryEntry): Promise<HistoryEntry> {
  if (!entry.__trail?.apart) return entry
  const [row] = await readRows(reader, { _id: entry._id })
  if (row) return entryInRow(row)
  throw new GoosetrailError('ROW_INCOMPLETE', `Entry ${entry._id} is missing from ${reader.side.name}.`)
}

/** The entries from `start` to `end` among all that these pages hold, oldest first. */
export async function readEntries(reader: Reader, summaries: readonly PageSummary[], start = 0, end?: number) {
  if (summaries.length === 0) return []
  const pages = await readRows(reader, { _id: { $in: summaries.map(({ _id }) => _id) } })
  const byId = new Map(pages.map((page) => [String(page._id), page]))
  const all = summaries.flatMap(({ _id, count }) => {
    const page = byId.get(String(_id))
    // What has been appended since the summary was read would shift the rest.
    return page ? entriesInPage(reader, page).slice(0, count) : []
  })
  const entries: HistoryEntry[] = []
  for (const entry of all.sort(oldestFirst).slice(start, end)) entries.push(await unstubbed(reader, entry))
  return entries
}

/** The page indexes at which every entry on the earlier pages is older than every entry on the later ones. */
function orderedBoundaries(summaries: readonly PageSummary[]): number[] {
  const oldestFrom: (Position | undefined)[] = []
  for (let index = summaries.length - 1; index >= 0; index--) {
    const [own, later] = [summaries[index]?.__trail?.first, oldestFrom[index + 1]]
    oldestFrom[index] = own && (!later || comparePositions(own, later) < 0) ? own : later
  }
  const boundaries = [0]
  let newest: Position | undefined
  for (const [index, { __trail }] of summaries.entries()) {
    if (comparePositions(__trail?.last, newest) > 0) newest = __trail?.last
    const next = oldestFrom[index + 1]
    if (!next || comparePositions(newest, next) < 0) boundaries.push(index + 1)
  }
  return boundaries
}

/**
 * One page, by default the latest. Without transactions, entries of concurrent writes can land on each other's
 * pages. Such pages are read together, and their entries are sorted before the page is cut out.
 */
export async function readPage(
  reader: Reader,
  summaries: readonly PageSummary[],
  wanted?: number,
): Promise<HistoryPage> {
  const totalPages = summaries.at(-1)?.page ?? 0
  const page = wanted ?? totalPages
  // mongo-datalayer could give two rows one number.
  const from = summaries.findIndex((summary) => summary.page === page)
  const to = summaries.findLastIndex((summary) => summary.page === page) + 1
  if (from < 0) return { records: [], page, totalPages, count: 0, archived: false }

  const boundaries = orderedBoundaries(summaries)
  const [first, last] = [boundaries.findLast((at) => at <= from), boundaries.find((at) => at >= to)]
  const countUpTo = (end: number) => summaries.slice(first, end).reduce((sum, { count }) => sum + count, 0)
  const records = await readEntries(reader, summaries.slice(first, last), countUpTo(from), countUpTo(to))
  const archived = summaries.slice(from, to).every((summary) => summary.archived)
  return { records, page, totalPages, count: records.length, archived }
}
