import { addToGroup, findRows, newestFirst, type Position } from '@goosetrail/core/internal'
import { type Doc, fingerprint } from '@goosetrail/core/kit'
import { crossModelFilter, tenantFilter } from '../tenant.js'
import { CONTEXT_ACTOR, trailIn } from '../trail.js'
import type { LogEntry } from './entry.js'
import { fieldFilter } from './field-filter.js'
import { allNames, type Layout, type LogCollection, ownNames } from './log-collection.js'
import { type CheckedQuery, type LogPage, pageOf } from './query.js'

/** Few enough that the server merges their index ranges in order, with several forms of an id for each. */
const NAMES_AT_ONCE = 20

/** A query, with the stored forms of its `id` and `actor`. */
export interface Search extends CheckedQuery {
  readonly ids: readonly unknown[] | undefined
  readonly actors: readonly unknown[] | undefined
}

/** The ways in which a row can name an actor. Each has its own index, and a row may meet both. */
function actorFilters(layout: Layout, { actor, actors }: Search): Doc[] {
  if (!actors) return [{}]
  const own = { [layout.actor]: { $in: actors } }
  if (!layout.prefersContext) return [own]
  const notOverruled = { ...own, [CONTEXT_ACTOR]: { $in: [null, ...actors] } }
  return actor === null ? [notOverruled] : [notOverruled, { [CONTEXT_ACTOR]: { $in: actors } }]
}

/** Filters that together find the rows of a search in one collection. */
async function* filtersFor(collection: LogCollection, layout: Layout, search: Search): AsyncIterable<Doc> {
  const { ids, contextId, field, models, session } = search
  const listed = models === 'all' ? allNames(collection.side, layout, session) : models
  const all = [...new Set(await (listed ?? ownNames(collection, layout, session)))]
  for (let start = 0; start < all.length; start += NAMES_AT_ONCE) {
    const names = all.slice(start, start + NAMES_AT_ONCE)
    const filter = {
      [layout.model]: { $in: names },
      ...layout.visible,
      ...(models ? crossModelFilter(collection, layout) : tenantFilter(collection)),
      ...(ids && { [layout.id]: { $in: ids } }),
      ...(contextId !== undefined && { [`${layout.context}.id`]: { $eq: contextId } }),
      ...(field !== undefined && (await fieldFilter(collection.side, layout, names, search))),
    }
    yield* actorFilters(layout, search).map((byActor) => ({ ...filter, ...byActor }))
  }
}

/** A write is dated when it is called, so of two that overlap, the one that was stored last can have the earlier time. */
function inOrderOfRevisions(entries: readonly LogEntry[]): LogEntry[] {
  const lives = new Map<string, LogEntry[]>()
  const slots = entries.map((entry) => {
    const { epoch } = trailIn(entry.row)
    const key = epoch && fingerprint([entry.model, entry.id, epoch])
    if (!key) return [entry]
    addToGroup(lives, key, entry)
    return lives.get(key) as LogEntry[]
  })
  for (const life of lives.values()) life.sort((a, b) => (a.revision ?? 0) - (b.revision ?? 0))
  return slots.map((life) => life.pop() as LogEntry)
}

/** A page of the rows in some collections, newest first. */
export async function findPage(
  collections: readonly LogCollection[],
  layout: Layout,
  search: Search,
  read: (row: Doc, collection: LogCollection) => LogEntry | Promise<LogEntry>,
): Promise<LogPage> {
  const { ids, actors, contextId = '' } = search
  if (ids?.length === 0 || actors?.length === 0 || typeof contextId !== 'string') return { entries: [], next: null }
  // The index of ids is the old package's, and does not end in `_id`.
  const range = { ...search, indexLacksId: ids !== undefined }
  const found = new Map<string, Position & { row: Doc; collection: LogCollection }>()
  for (const collection of collections) {
    const { side } = collection
    for await (const filter of filtersFor(collection, layout, search)) {
      for (const row of await findRows({ side, layout, filter }, {}, range)) {
        found.set(`${side.name} ${row._id}`, { at: row[layout.time] as Date, tie: String(row._id), row, collection })
      }
    }
  }
  const sorted = [...found.values()].sort(newestFirst)
  const { entries, next } = await pageOf(sorted, search.limit, ({ row, collection }) => read(row, collection))
  return { entries: inOrderOfRevisions(entries), next }
}
