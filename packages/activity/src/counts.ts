import { findRows, idKey } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { FeedQuery } from './feed/query.js'
import { type RowStream, streamsFor } from './feed/row-streams.js'
import { onIndex } from './indexes.js'
import type { RecordedCollection } from './recorded-collections.js'
import { idOf, read, rowsOf, type SourceRow } from './rows.js'

/** As much of a change as it takes to count it. */
export interface CountedChange {
  readonly collection: RecordedCollection
  readonly id: unknown
  readonly at: Date
}

/** Whether `changesToCount` finds just what the feed does. A kind, a field or a discriminator only shows in whole entries. */
export function canCountRows(collections: readonly RecordedCollection[], { kind, field, model }: FeedQuery): boolean {
  const isPlain = ({ sources, target }: RecordedCollection) =>
    (model === undefined || model === target.name) && !sources.some(({ reader }) => reader.keyPath)
  return kind === undefined && field === undefined && collections.every(isPlain)
}

async function* outlinesIn({ collection, source, filter, purpose }: RowStream, { from, to }: FeedQuery) {
  const { id, time, revision, context } = source.layout
  const projection = Object.fromEntries([id, time, revision, `${context}.id`].map((path) => [path, 1]))
  let cursor: { at: Date; id: unknown } | undefined
  for (let limit = 250; ; limit = 1000) {
    const find = (options: object) =>
      findRows(source, filter, { from, to, cursor, limit, options: { ...options, projection } })
    const rows = await (purpose ? onIndex(collection, source, purpose, find) : find({}))
    // The rows of the replaced packages may keep the document's id somewhere else.
    const old = rows.filter((row) => read({ source, row }, 'revision') === undefined).map(({ _id }) => _id)
    const whole = old.length > 0 ? await rowsOf(source, { _id: { $in: old } }) : []
    const byId = new Map(whole.map(({ row }): [string, Doc] => [idKey(row._id), row]))
    for (const row of rows) {
      yield { source, row: (byId.size > 0 && byId.get(idKey(row._id))) || row } satisfies SourceRow
      cursor = { at: read({ source, row }, 'time'), id: row._id }
    }
    if (rows.length <= limit) return
  }
}

/** The changes that meet a query, newest first, each once however many recorders saw it. It replays nothing. */
export async function* changesToCount(
  collections: readonly RecordedCollection[],
  query: FeedQuery,
): AsyncGenerator<CountedChange> {
  const heads = await Promise.all(
    (await streamsFor(collections, query)).map(async (stream) => {
      const rows = outlinesIn(stream, query)
      return { stream, rows, next: (await rows.next()).value, seen: new Map<string, number>() }
    }),
  )
  const timeOf = ({ next }: (typeof heads)[number]) => (next ? read(next, 'time').getTime() : Number.NEGATIVE_INFINITY)
  for (;;) {
    const head = heads.reduce((newest, each) => (timeOf(each) > timeOf(newest ?? each) ? each : newest), heads[0])
    if (!head?.next) return
    const { stream, next, seen } = head
    const [id, revision] = [idOf(next), read(next, 'revision')]
    // An id that one context deletes and creates again repeats its revisions, so each stream counts its own repeats.
    const key = `${idKey(id)} ${revision} ${read(next, 'context')?.id}`
    const count = (seen.get(key) ?? 0) + 1
    const hasIt = (other: typeof head) =>
      other.stream.collection === stream.collection && (other.seen.get(key) ?? 0) >= count
    if (revision === undefined || !heads.some(hasIt))
      yield { collection: stream.collection, id, at: read(next, 'time') }
    seen.set(key, count)
    head.next = (await head.rows.next()).value
  }
}
