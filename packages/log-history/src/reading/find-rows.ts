import { type Doc, fingerprint } from '@goosetrail/core/kit'
import { crossModelFilter, type Reader, readerOf, tenantFilter } from '../tenant.js'
import { CONTEXT_ACTOR, type RowTrail } from '../trail.js'
import type { LogEntry } from './entry.js'
import { fieldFilter } from './field-filter.js'
import { type CheckedQuery, type LogPage, type Position, pageOf } from './query.js'
import { type Layout, namesOn, type Shelf } from './shelf.js'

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

async function filterFor({ layout, ids }: Search, shelf: Shelf, names: string[], query: CheckedQuery) {
  return {
    [layout.model]: { $in: names },
    ...layout.visible,
    ...(query.id !== undefined && { [layout.id]: { $in: ids } }),
    ...(query.models ? crossModelFilter(shelf, layout) : tenantFilter(shelf)),
    ...(query.contextId !== undefined && { '__trail.context.id': { $eq: query.contextId } }),
    ...(query.field !== undefined && (await fieldFilter(shelf.side, layout, names, query))),
  }
}

/** The ways in which a row can name an actor. Each has its own index, and a row may meet both. */
function actorFilters({ layout, actors }: Search, { actor }: CheckedQuery): Doc[] {
  if (actor === undefined) return [{}]
  const own = { [layout.actor]: { $in: actors } }
  if (!layout.prefersContext) return [own]
  const notOverruled = { ...own, [CONTEXT_ACTOR]: { $in: [null, ...actors] } }
  return actor === null ? [notOverruled] : [notOverruled, { [CONTEXT_ACTOR]: { $in: actors } }]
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

  const byId = new Map<string, Found>()
  for (const shelf of isHopeless ? [] : shelves) {
    const listed = models === 'all' ? undefined : (models ?? shelf.names)
    const all = [...new Set(listed ?? (await namesOn(shelf.side, layout, query.session)))]
    for (let start = 0; start < all.length; start += NAMES_AT_ONCE) {
      const filter = await filterFor(search, shelf, all.slice(start, start + NAMES_AT_ONCE), query)
      for (const byActor of actorFilters(search, query)) {
        for (const row of await newestRows(shelf, layout.time, { ...filter, ...byActor }, query)) {
          const tie = String(row._id)
          byId.set(tie + shelf.side.name, { at: row[layout.time] as Date, tie, row, shelf })
        }
      }
    }
  }
  const found = [...byId.values()].sort((a, b) => b.at.getTime() - a.at.getTime() || (a.tie < b.tie ? 1 : -1))
  const { entries, next } = await pageOf(found, query.limit, ({ row, shelf: { side, names } }) => {
    const name = row[layout.model] as string
    return (
      !names || names.includes(name)
        ? search.read
        : (readerOf(side, name, (row.__trail as RowTrail | undefined)?.collection) ?? search.readSealed)
    )(row)
  })
  return { entries: inOrderOfRevisions(entries), next }
}
