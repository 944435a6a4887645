import type { ModelTarget } from '@goosetrail/core'
import { groupBy, idKey, mongooseOf, takePage } from '@goosetrail/core/internal'
import { batchesOf } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { awaitRows } from '../await-rows.js'
import { checkField } from '../check-field.js'
import { collectionsOf, modelNameOf, type RecordedCollection, recordedCollections } from '../recorded-collections.js'
import { type ChangeRows, read, rowsOf, type SourceRow, withOtherRecorders } from '../rows.js'
import { type ActivityEntry, actorIn, type DetailedEntry, entriesOf } from './entry.js'
import { isChangeTo } from './field-changes.js'
import { type ActivityQuery, checkedQuery, cursorAt, type FeedPosition, type FeedQuery } from './query.js'
import { queryFor, type RowStream, streamsFor, takeNewest } from './row-streams.js'

export interface ActivityPage {
  /** Newest first. */
  readonly entries: ActivityEntry[]
  /** The `cursor` for the next page, or null after the last. */
  readonly next: string | null
}

export interface FeedItem extends DetailedEntry {
  readonly collection: RecordedCollection
  readonly position: FeedPosition
}

const MOST_AT_ONCE = 500

/**
 * The row at whose position a change stands in the feed: the first that the query's streams are sure to reach.
 * Its other rows are passed over. Each stream's rank is fixed, so no cursor meets a change twice.
 */
function leadingRow(rows: ChangeRows, { field, actor }: FeedQuery): SourceRow | undefined {
  const isReached = (each: SourceRow) =>
    (field === undefined || each.source.history.records(field.split('.'))) &&
    (actor === undefined || actor === null || actorIn(each) !== undefined)
  return rows.find(isReached)
}

function meets(
  { members }: RecordedCollection,
  entry: ActivityEntry,
  { model, kind, field, actor }: FeedQuery,
): boolean {
  const name = modelNameOf(model)
  if (name !== undefined && name !== entry.model && name !== members[0]?.model.modelName) return false
  if ((kind !== undefined && kind !== entry.kind) || (actor === null && entry.actor !== null)) return false
  return field === undefined || (entry.kind === 'update' && entry.changes.some((change) => isChangeTo(field, change)))
}

async function itemsAt(stream: RowStream, positions: readonly FeedPosition[], query: FeedQuery): Promise<FeedItem[]> {
  const { collection, source } = stream
  const byId = new Map(positions.map((position) => [idKey(position.id), position]))
  const own = await rowsOf(source, { _id: { $in: positions.map(({ id }) => id) } })
  const all = await withOtherRecorders(collection, own)
  const leading = all.filter((rows) => leadingRow(rows, query)?.source === source)
  return (await entriesOf(collection, leading))
    .filter(({ entry }) => meets(collection, entry, query))
    .map((item) => ({
      ...item,
      collection,
      position: byId.get(idKey(leadingRow(item.rows, query)?.row._id)) as FeedPosition,
    }))
}

/** The entries of some collections that meet a query, newest first. `atOnce` is how many rows to start with. */
export async function* feedOf(
  collections: readonly RecordedCollection[],
  query: FeedQuery,
  atOnce: number,
): AsyncGenerator<FeedItem> {
  const streams = await streamsFor(collections, query)
  const recorders = Math.max(1, ...collections.map(({ sources }) => sources.length))
  for (let count = Math.min(atOnce * recorders, MOST_AT_ONCE); ; count = Math.min(count * 2, MOST_AT_ONCE)) {
    const taken = await takeNewest(streams, query, count)
    const groups = [...groupBy(taken, ({ stream }) => stream)]
    const found = await Promise.all(
      groups.map(([stream, own]) =>
        itemsAt(
          stream,
          own.map(({ position }) => position),
          queryFor(stream.collection, query),
        ),
      ),
    )
    const byPosition = new Map(found.flat().map((item) => [item.position, item]))
    yield* taken.flatMap(({ position }) => byPosition.get(position) ?? [])
    if (taken.length < count) return
  }
}

/** A write is dated when it is called, so of two that overlap, the one that was stored last can have the earlier time. */
export function inOrderOfRevisions(items: readonly FeedItem[]): FeedItem[] {
  const lifeOf = (item: FeedItem) => {
    const epoch = read(item.rows[0], 'epoch')
    return epoch ? `${item.entry.collection} ${idKey(item.entry.id)} ${epoch}` : item
  }
  const lives = groupBy(items, lifeOf)
  for (const life of lives.values()) life.reverse().sort((a, b) => (a.entry.revision ?? 0) - (b.entry.revision ?? 0))
  return items.map((item) => lives.get(lifeOf(item))?.pop() as FeedItem)
}

/** A field that no schema has can still be in old rows, so it is only refused once none has turned up. */
function refuseUnknownField(collections: readonly RecordedCollection[], { field, cursor }: FeedQuery): void {
  if (field !== undefined && !cursor) checkField(collections, field)
}

export const bsonOf = (connection: Connection): ModelTarget['bson'] => mongooseOf(connection).mongo.BSON

export const collectionsFor = (
  connection: Connection,
  { model }: Pick<ActivityQuery, 'model'>,
): RecordedCollection[] => (model === undefined ? recordedCollections(connection) : collectionsOf(connection, model))

export async function find(connection: Connection, given: ActivityQuery | undefined): Promise<ActivityPage> {
  const bson = bsonOf(connection)
  const query = checkedQuery(bson, given)
  const { limit = 50 } = query
  const collections = collectionsFor(connection, query)
  await awaitRows(collections)
  const { page, last } = await takePage(feedOf(collections, query, limit + 1), limit)
  if (page.length === 0) refuseUnknownField(collections, query)
  return {
    entries: inOrderOfRevisions(page).map(({ entry }) => entry),
    next: last ? cursorAt(bson, last.position) : null,
  }
}

export async function* stream(connection: Connection, given: ActivityQuery | undefined): AsyncGenerator<ActivityEntry> {
  const query = checkedQuery(bsonOf(connection), given)
  const { limit = Number.POSITIVE_INFINITY } = query
  const collections = collectionsFor(connection, query)
  await awaitRows(collections)
  let count = 0
  for await (const items of batchesOf(feedOf(collections, query, Math.min(limit, 100)), {
    batchSize: Math.min(limit, 100),
  })) {
    for (const { entry } of inOrderOfRevisions(items)) {
      yield entry
      if (++count === limit) return
    }
  }
  if (count === 0) refuseUnknownField(collections, query)
}
