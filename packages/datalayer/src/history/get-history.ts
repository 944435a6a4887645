import { GoosetrailError } from '@goosetrail/core/engine'
import { collect } from '@goosetrail/core/internal'
import { is } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { type Id, idFrom } from '../ids.js'
import { pagingRules } from '../layers/call-options.js'
import { both, type Paginated, type Paging, paginate, type Window } from '../layers/pagination.js'
import { type HistoryEntry, oldestFirst } from '../tracking/entry.js'
import { NEWEST_FIRST, rowsOf } from '../tracking/rows.js'
import { type HistoryPage, readEntries, readPage, readSummaries } from './read-pages.js'
import {
  asResult,
  checkUnknownId,
  entryInRow,
  type HistoryOptions,
  historyRules,
  openReader,
  type Reader,
  readInline,
  readRows,
} from './reader.js'

interface ListOptions extends HistoryOptions, Paging {
  /** The page of a history that is stored with `archiveAfter`, from 1. Default: the latest. */
  page?: number | null | undefined
}

const rules = { ...historyRules, ...pagingRules, page: is.count }

const readPagesAndInline = (reader: Reader, id: unknown) =>
  both(reader, [() => readSummaries(reader, id), () => readInline(reader, { _id: { $eq: id } })])

async function newestRows(reader: Reader, id: unknown, window?: Window): Promise<HistoryEntry[]> {
  const options = { sort: NEWEST_FIRST, allowDiskUse: true, ...window }
  return (await readRows(reader, rowsOf(reader.name, { $eq: id }), options)).map(entryInRow)
}

async function countRows({ name, side, session }: Reader, id: unknown): Promise<number> {
  const [total] = await collect(
    side.aggregate([{ $match: rowsOf(name, { $eq: id }) }, { $count: 'rows' }], { session }),
  )
  return Number(total?.rows ?? 0)
}

/** Joins rows, which come newest first, and held entries, which come oldest first. An entry can be in both. */
function newestFirst(rows: readonly HistoryEntry[], held: readonly HistoryEntry[]): HistoryEntry[] {
  const inRows = new Set(rows.map((row) => String(row.__trail?.alias ?? row._id)))
  return [...rows.toReversed(), ...held.filter(({ _id }) => !inRows.has(String(_id)))].sort(oldestFirst).reverse()
}

/** A document's newest entry, with its pages and inline entries, which show how its history is stored. */
export async function readLatest(reader: Reader, id: unknown) {
  const newest = () => newestRows(reader, id, { skip: 0, limit: 1 })
  const [[summaries, inline], rows] = await both(reader, [() => readPagesAndInline(reader, id), newest])
  const { records } = await readPage(reader, summaries)
  const [entry] = newestFirst(rows, [...records, ...inline.entries])
  return { entry, summaries, inline }
}

/**
 * A document's history, newest first: one page of it, or all with `pagination: false`.
 * Where it is stored with `archiveAfter`, the result is one stored page, with its entries oldest first.
 */
export function getHistory<T = Document>(
  collection: string,
  id: Id,
  options: ListOptions & { page: number },
): Promise<HistoryPage<T>>
export function getHistory<T = Document>(
  collection: string,
  id: Id,
  options: ListOptions & { pagination: false },
): Promise<HistoryEntry<T>[]>
export function getHistory<T = Document>(
  collection: string,
  id: Id,
  options?: ListOptions & { pagination?: true | undefined },
): Promise<Paginated<HistoryEntry<T>> | HistoryPage<T>>
export function getHistory<T = Document>(
  collection: string,
  id: Id,
  options?: ListOptions,
): Promise<Paginated<HistoryEntry<T>> | HistoryPage<T> | HistoryEntry<T>[]>
export async function getHistory(collection: string, given: Id, listOptions?: ListOptions): Promise<unknown> {
  const [reader, options] = openReader('getHistory', collection, listOptions, rules)
  const id = idFrom(collection, given, reader)
  const [summaries, inline] = await readPagesAndInline(reader, id)
  if (summaries.length > 0 && (options.page || options.pagination !== false)) {
    return asResult(await readPage(reader, summaries, options.page ?? undefined))
  }

  let count = () => countRows(reader, id)
  let read = (window?: Window) => newestRows(reader, id, window)
  const held = [...(await readEntries(reader, summaries)), ...inline.entries]
  if (held.length > 0) {
    const all = newestFirst(await read(), held)
    count = async () => all.length
    read = async (window) => (window ? all.slice(window.skip, window.skip + window.limit) : all)
  }
  const result = await paginate(options, count, read)
  const isEmpty = (Array.isArray(result) ? result.length : result.totalDocs) === 0
  if (isEmpty) await checkUnknownId(reader, id)
  if (!options.page) return asResult(result)
  if (isEmpty) return readPage(reader, [], options.page)
  const problem = `option \`page\` is for histories stored with archiveAfter, and this one of ${collection} is not.`
  throw new GoosetrailError('INVALID_OPTION', `getHistory: ${problem} Use skip and limit.`)
}

/** A document's newest entry, or null. */
export async function getLastChange<T = Document>(
  collection: string,
  id: Id,
  options?: HistoryOptions,
): Promise<HistoryEntry<T> | null> {
  const [reader] = openReader('getLastChange', collection, options, historyRules)
  const documentId = idFrom(collection, id, reader)
  const { entry } = await readLatest(reader, documentId)
  if (!entry) await checkUnknownId(reader, documentId)
  return asResult((entry ?? null) as HistoryEntry<T> | null)
}
