import type { Doc } from '@goosetrail/core/kit'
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

/**
 * One more than a page of rows. The indexes end in the time, without `_id` to break ties, as the old ones do. So the
 * first read finds how far back the page reaches, and the second sorts just that stretch.
 */
async function* newestRows({ side }: Shelf, time: string, filter: Doc, query: CheckedQuery): AsyncIterable<Doc> {
  const { from, to, cursor, limit, session } = query
  const span = { $gte: from ?? new Date(-8.64e15), ...(to && { $lte: to }) }
  const older = { ...filter, [time]: { ...span, ...(cursor && { $lt: cursor.at }) } }
  const reach = { session, sort: { [time]: -1 as const }, skip: limit, limit: 1, projection: { [time]: 1, _id: 0 } }
  for await (const oldest of side.find(older, reach)) span.$gte = oldest[time] as Date

  const stretch: Doc = { ...filter, [time]: span }
  if (cursor) {
    span.$lte = to && to < cursor.at ? to : cursor.at
    stretch.$nor = [{ [time]: cursor.at, _id: { $gte: new side.model.base.Types.ObjectId(cursor.tie) } }]
  }
  yield* side.find(stretch, { session, sort: { [time]: -1, _id: -1 }, limit: limit + 1, batchSize: limit + 2 })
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
      for await (const row of newestRows(shelf, layout.time, filter, query)) {
        found.push({ at: row[layout.time] as Date, tie: String(row._id), row, shelf })
      }
    }
  }
  found.sort((a, b) => b.at.getTime() - a.at.getTime() || (a.tie < b.tie ? 1 : -1))
  return pageOf(found, query.limit, ({ row, shelf: { side, names } }) => {
    const name = row[layout.model] as string
    return (!names || names.includes(name) ? search.read : (sharedReader(side, name) ?? search.readSealed))(row)
  })
}
