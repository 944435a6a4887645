import { type Doc, fingerprint } from '@goosetrail/core/kit'
import type { RowTrail } from '../trail.js'
import type { LogEntry } from './entry.js'
import { fieldFilter } from './field-filter.js'
import { type CheckedQuery, type LogPage, type Position, pageOf } from './query.js'
import { type Layout, namesOn, type Reader, type Shelf, sharedReader } from './shelf.js'

/** Few enough that the server merges their index ranges in order, with several forms of an id for each. */
const NAMES_AT_ONCE = 20

export interface Search {
  readonly layout: Layout
  readonly shelves: readonly Shelf[]
  /** The stored forms of the query's `id` and `actor`. */
  readonly ids: readonly unknown[]
  readonly actors: readonly unknown[]
  /** Reads a row of the model itself. */
  readonly read: Reader
  /** Reads a row of a model that this process has not compiled, whose ciphertexts nothing here can open. */
  readonly readSealed: Reader
}

interface Found extends Position {
  readonly row: Doc
  readonly shelf: Shelf
}

async function filterFor({ layout, ids, actors }: Search, shelf: Shelf, names: string[], query: CheckedQuery) {
  return {
    [layout.model]: { $in: names },
    ...layout.visible,
    ...(query.id !== undefined && { [layout.id]: { $in: ids } }),
    ...(query.actor !== undefined && { [layout.actor]: { $in: actors } }),
    ...(query.contextId !== undefined && { '__trail.context.id': { $eq: query.contextId } }),
    ...(query.field !== undefined && (await fieldFilter(shelf.side, layout, names, query))),
  }
}

/** One more than a page of rows. Each read is one range of an index, as all rows of a large write share their time. */
async function newestRows({ side }: Shelf, time: string, filter: Doc, query: CheckedQuery): Promise<Doc[]> {
  const { id, from, to, cursor, limit, session } = query
  const rows: Doc[] = []
  const read = async (range: Doc) => {
    const wanted = limit + 1 - rows.length
    const options = { session, sort: { [time]: -1, _id: -1 } as const, limit: wanted, batchSize: wanted + 1 }
    for await (const row of side.find({ ...filter, ...range }, options)) rows.push(row)
  }

  if (cursor && !(from && cursor.at < from) && !(to && cursor.at > to)) {
    // As an equality, this would keep the server from merging several models' ranges in order.
    const instant = { $gte: cursor.at, $lt: new Date(cursor.at.getTime() + 1) }
    await read({ [time]: instant, _id: { $lt: new side.model.base.Types.ObjectId(cursor.tie) } })
    if (rows.length > limit) return rows
  }
  const span = { $gte: from ?? new Date(-8.64e15), ...(to && { $lte: to }), ...(cursor && { $lt: cursor.at }) }
  if (id !== undefined) {
    // The old index of ids does not end in `_id`. Find how far back the page reaches, so that only that is sorted.
    const reach = { session, sort: { [time]: -1 } as const, skip: limit, limit: 1, projection: { [time]: 1, _id: 0 } }
    for await (const oldest of side.find({ ...filter, [time]: { ...span } }, reach)) span.$gte = oldest[time] as Date
  }
  await read({ [time]: span })
  return rows
}

/** A write is dated when it is called, so of two that overlap, the one that was stored last can have the earlier time. */
function inOrderOfRevisions(entries: readonly LogEntry[]): LogEntry[] {
  const lives = new Map<string, LogEntry[]>()
  const slots = entries.map((entry) => {
    const epoch = (entry.row.__trail as RowTrail | undefined)?.epoch
    const key = epoch && fingerprint([entry.model, entry.id, epoch])
    if (!key) return [entry]
    if (!lives.get(key)?.push(entry)) lives.set(key, [entry])
    return lives.get(key) as LogEntry[]
  })
  for (const life of lives.values()) life.sort((a, b) => (a.revision ?? 0) - (b.revision ?? 0))
  return slots.map((life) => life.pop() as LogEntry)
}

/** A page of the rows on some shelves, newest first. */
export async function findRows(search: Search, query: CheckedQuery): Promise<LogPage> {
  const { layout, shelves, ids, actors } = search
  const { id, actor, contextId, models } = query
  const isHopeless =
    (id !== undefined && ids.length === 0) ||
    (actor !== undefined && actors.length === 0) ||
    (contextId !== undefined && typeof contextId !== 'string')

  const found: Found[] = []
  for (const shelf of isHopeless ? [] : shelves) {
    const listed = models === 'all' ? undefined : (models ?? shelf.names)
    const all = [...new Set(listed ?? (await namesOn(shelf.side, layout, query.session)))]
    for (let start = 0; start < all.length; start += NAMES_AT_ONCE) {
      const filter = await filterFor(search, shelf, all.slice(start, start + NAMES_AT_ONCE), query)
      for (const row of await newestRows(shelf, layout.time, filter, query)) {
        found.push({ at: row[layout.time] as Date, tie: String(row._id), row, shelf })
      }
    }
  }
  found.sort((a, b) => b.at.getTime() - a.at.getTime() || (a.tie < b.tie ? 1 : -1))
  const { entries, next } = await pageOf(found, query.limit, ({ row, shelf: { side, names } }) => {
    const name = row[layout.model] as string
    return (!names || names.includes(name) ? search.read : (sharedReader(side, name) ?? search.readSealed))(row)
  })
  return { entries: inOrderOfRevisions(entries), next }
}
