import {
  bsonOf,
  checkedQuery,
  type FeedItem,
  type FeedQuery,
  feedOf,
  maskOf,
  type RecordedCollection,
} from '@goosetrail/activity/internal'
import { forbidden, HttpError } from '../http/http-error.js'
import { flag, type Input, oneOf } from '../http/input.js'
import type { ViewerAction } from '../options.js'
import { type Access, subjectOfItem } from './access.js'
import { collectionsNamed } from './choose-model.js'
import { idOfKey } from './id-text.js'
import { limitedBy, timeLimit } from './search.js'

export const FILTERS = ['actor', 'contextId', 'model', 'id', 'field', 'kind', 'from', 'to'] as const

/** A query, and the collections in which this request may run it. */
export interface FeedSearch {
  readonly access: Access
  readonly action: ViewerAction
  readonly collections: readonly RecordedCollection[]
  readonly query: FeedQuery
  /** Whether masked values were asked for. Each document must still allow it. */
  readonly reveal: boolean
}

/** A filter on a key inside a masked value would tell whether the value has that key. */
function refuseProbe(collections: readonly RecordedCollection[], field: string): void {
  if (collections.some((collection) => maskOf(collection).field(field) !== field))
    throw new HttpError(403, 'MASKED_FIELD', 'That field lies inside a masked value. Filter by the value as a whole.')
}

/** A log that knows its documents by a masked field would show that field as their id. */
function withoutMaskedKeys(collection: RecordedCollection): RecordedCollection {
  const isMasked = (path?: string) => path !== undefined && maskOf(collection).rootOf(path.split('.'))
  return { ...collection, sources: collection.sources.filter(({ reader }) => !isMasked(reader.keyPath)) }
}

/** A collection as any route may read it. */
export const searchable = (check: () => void, collection: RecordedCollection): RecordedCollection =>
  limitedBy(check, withoutMaskedKeys(collection))

export async function searchOf(
  access: Access,
  input: Input<(typeof FILTERS)[number] | 'cursor' | 'reveal'>,
  action: ViewerAction = 'read',
): Promise<FeedSearch> {
  const { actor, contextId, model, field, from, to, cursor } = input
  const bson = bsonOf(access.settings.connection)
  const kind = oneOf('kind', input.kind, 'create', 'update', 'delete')
  const id = input.id === undefined ? undefined : idOfKey(bson, input.id)
  const query = checkedQuery(bson, { actor, contextId, model, id, field, kind, from, to, cursor })
  const reveal = flag('reveal', input.reveal)
  const allowed = await (model === undefined ? access.collections(action) : collectionsNamed(access, model, action))
  if (action !== 'read' && allowed.length === 0) throw forbidden()
  if (reveal) {
    const answers = await Promise.all(allowed.map(({ target }) => access.allows('reveal', target.name)))
    if (!answers.includes(true)) throw forbidden()
  }
  if (field !== undefined) refuseProbe(allowed, field)
  const check = timeLimit(access, action === 'export' ? Number.POSITIVE_INFINITY : undefined)
  return { access, action, query, reveal, collections: allowed.map((collection) => searchable(check, collection)) }
}

/** The entries that this request may see. Pages and cursors are made from these alone, so they tell of no others. */
export async function* visibleFeed(search: FeedSearch, atOnce: number): AsyncGenerator<FeedItem> {
  const { access, action, collections, query } = search
  for await (const item of feedOf(collections, query, atOnce))
    if (await access.may(action, subjectOfItem(item))) yield item
}
