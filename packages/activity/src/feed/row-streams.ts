import { castId } from '@goosetrail/core'
import { findRows, type RowRange } from '@goosetrail/core/internal'
import { type Doc, narrow, valueAt } from '@goosetrail/core/kit'
import { type IndexPurpose, onIndex } from '../indexes.js'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { read } from '../rows.js'
import { actorIdOf } from './actor-id.js'
import { withoutPositions } from './field-name.js'
import { actorForms, type FeedPosition, type FeedQuery } from './query.js'

/** The rows of one source that may meet a query, read newest first along one index. Only their positions are read. */
export class RowStream {
  readonly collection: RecordedCollection
  readonly source: Source
  readonly key: string
  readonly filter: Doc
  /** Undefined for one document's rows, which the recorder's own index finds. */
  readonly purpose: IndexPurpose | undefined
  #buffer: FeedPosition[] = []
  #last: FeedPosition | undefined
  #ended = false

  constructor(
    collection: RecordedCollection,
    source: Source,
    purpose: IndexPurpose | undefined,
    filter: Doc,
    branch = '',
  ) {
    this.collection = collection
    this.source = source
    this.key = `${source.key} ${branch}`
    this.purpose = purpose
    this.filter = filter
  }

  get head(): FeedPosition | undefined {
    return this.#buffer.at(-1)
  }

  get needsRead(): boolean {
    return this.#buffer.length === 0 && !this.#ended
  }

  take(): FeedPosition {
    return this.#buffer.pop() as FeedPosition
  }

  #range({ from, to, cursor: given }: FeedQuery): Pick<RowRange, 'from' | 'to' | 'cursor'> {
    const cursor = this.#last ?? given
    if (!cursor || cursor.stream === this.key) return { from, to, cursor }
    // At the cursor's instant, the streams before its own have been read, and those after it have not.
    const end = new Date(cursor.at.getTime() - Number(this.key < cursor.stream))
    return { from, to: to && to < end ? to : end }
  }

  async read(query: FeedQuery, limit: number): Promise<void> {
    const { source, filter, purpose } = this
    const { time } = source.layout
    const find = (options: object) =>
      findRows(source, filter, { ...this.#range(query), limit, options: { ...options, projection: { [time]: 1 } } })
    const rows = await (purpose ? onIndex(this.collection, source, purpose, find) : find({}))
    this.#ended = rows.length <= limit
    this.#buffer = rows.map((row) => ({ at: read({ source, row }, 'time'), stream: this.key, id: row._id })).reverse()
    this.#last = this.#buffer[0]
  }
}

/** What a source's rows know a document by. Empty if the id can be none of this collection's. */
export async function keysOf(
  { model, target }: RecordedCollection,
  { reader }: Source,
  given: unknown,
): Promise<unknown[]> {
  const id = castId(model, given)
  if (!reader.keyPath) return id === undefined ? [] : [id]
  const live = id === undefined ? null : await target.image(id)
  return [live ? (valueAt(live.exact, reader.keyPath.split('.')) ?? id) : given]
}

async function streamsOfSource(collection: RecordedCollection, source: Source, query: FeedQuery): Promise<RowStream[]> {
  const { layout, reader } = source
  const { id, contextId, actor, field } = query
  if (field !== undefined && !source.history.records(field.split('.'))) return []
  let filter = reader.filterForChanges(query)
  if (id !== undefined) {
    const keys = await keysOf(collection, source, id)
    if (keys.length === 0) return []
    filter = narrow(filter, reader.filterForIds(keys))
  }
  if (contextId !== undefined) filter = narrow(filter, { [`${layout.context}.id`]: { $in: [contextId] } })
  const stream = (purpose: IndexPurpose, more: Doc, branch?: string) => {
    const narrowest = id !== undefined ? undefined : contextId !== undefined ? 'context' : purpose
    return new RowStream(collection, source, narrowest, narrow(filter, more), branch)
  }
  if (actor === undefined) return [stream('time', {})]

  const nobody = { [`${layout.context}.actor`]: null }
  if (actor === null) return [stream('actor', nobody)]
  const forms = actorForms(collection.target.bson, actorIdOf(actor))
  // Objects stand together in an index, so `$gte: {}` passes over all rows that name their actor by id.
  const asObject = (path: string, found: unknown[]) => ({
    [path]: { $gte: {}, $nin: found },
    [`${path}._id`]: { $in: forms },
  })
  const named = [
    stream('actor', { [`${layout.context}.actor`]: { $in: forms } }),
    stream('actor', asObject(`${layout.context}.actor`, forms), 'object'),
  ]
  if (!layout.actor) return named
  const userForms = reader.actorForms?.(actor) ?? forms
  return [
    ...named,
    stream('user', { ...nobody, [layout.actor]: { $in: userForms } }, 'user'),
    stream('user', { ...nobody, ...asObject(layout.actor, userForms) }, 'user object'),
  ]
}

/** A query with its field as the changes of one collection name it. */
export const queryFor = (collection: RecordedCollection, query: FeedQuery): FeedQuery =>
  query.field === undefined ? query : { ...query, field: withoutPositions(collection, query.field) }

/** A stream for each place where rows that meet the query can be, in the order of their keys. */
export async function streamsFor(collections: readonly RecordedCollection[], query: FeedQuery): Promise<RowStream[]> {
  if (query.matchesNothing) return []
  await Promise.all(collections.map(({ target }) => target.ready()))
  const all = collections.flatMap((collection) =>
    collection.sources.map((source) => streamsOfSource(collection, source, queryFor(collection, query))),
  )
  return (await Promise.all(all)).flat().sort((a, b) => (a.key < b.key ? -1 : 1))
}

/** The next positions of all streams together, newest first. */
export async function takeNewest(streams: readonly RowStream[], query: FeedQuery, count: number) {
  const taken: { stream: RowStream; position: FeedPosition }[] = []
  while (taken.length < count) {
    const empty = streams.filter((stream) => stream.needsRead)
    if (empty.length > 0) await Promise.all(empty.map((stream) => stream.read(query, count)))
    let newest: RowStream | undefined
    for (const stream of streams) if (stream.head && (!newest?.head || stream.head.at > newest.head.at)) newest = stream
    if (!newest) break
    taken.push({ stream: newest, position: newest.take() })
  }
  return taken
}
