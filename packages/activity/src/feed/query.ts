import { type Actor, type AnyModel, type Change, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { idForms, isQuery } from '@goosetrail/core/internal'
import { checkOptions, is, momentOf } from '@goosetrail/core/kit'

export interface ActivityQuery {
  /** An ObjectId also matches its text, and the reverse. Null asks for the changes that name nobody. */
  readonly actor?: Actor | string | null | undefined
  readonly contextId?: string | undefined
  /** A model, or its name. A base model stands for its discriminators too. */
  readonly model?: string | AnyModel | undefined
  readonly id?: unknown
  /** Updates that changed this field, or one inside it. */
  readonly field?: string | undefined
  readonly kind?: Change['kind'] | undefined
  /** The earliest moment: a Date, an ISO date, or a duration before now such as `'7d'`. */
  readonly from?: Date | string | undefined
  /** The latest moment. A date without a time includes that whole day, in UTC. */
  readonly to?: Date | string | undefined
  /** For `find`, the size of a page, by default 50. For `stream`, the most entries in all. */
  readonly limit?: number | undefined
  /** The `next` of the page before. */
  readonly cursor?: string | null | undefined
}

/** A row's place in the feed: by time, then by stream, then by the row's `_id`. */
export interface FeedPosition {
  readonly at: Date
  readonly stream: string
  readonly id: unknown
}

export interface FeedQuery extends Omit<ActivityQuery, 'from' | 'to' | 'cursor'> {
  readonly from: Date | undefined
  readonly to: Date | undefined
  readonly cursor: FeedPosition | undefined
  /** Set if a value is really a query, or is otherwise nothing that a row could hold. */
  readonly matchesNothing: boolean
}

const rules = {
  actor: is.anything,
  contextId: is.anything,
  model: is.anything,
  id: is.anything,
  field: is.string,
  kind: is.oneOf('create', 'update', 'delete'),
  from: is.anything,
  to: is.anything,
  limit: is.count,
  cursor: is.anything,
}

type Bson = ModelTarget['bson']

export const cursorAt = (bson: Bson, { at, stream, id }: FeedPosition): string =>
  Buffer.from(bson.serialize({ at, stream, id })).toString('base64url')

function positionIn(bson: Bson, cursor: string): FeedPosition {
  try {
    const { at, stream, id } = bson.deserialize(Buffer.from(cursor, 'base64url'), { promoteLongs: false })
    if (at instanceof Date && !Number.isNaN(at.getTime()) && typeof stream === 'string' && id !== undefined)
      return { at, stream, id }
  } catch {
    // Refused below, as any other text that is no cursor.
  }
  throw new GoosetrailError('INVALID_CURSOR', 'activity: `cursor` must be the `next` of an earlier page.')
}

/** The values that rows may hold for an actor. One that came in a URL is text, whatever it was stored as. */
export function actorForms(bson: Bson, actor: unknown): unknown[] {
  if (typeof actor === 'number') return [actor, String(actor)]
  return typeof actor === 'string' && String(Number(actor)) === actor ? [actor, Number(actor)] : idForms(bson, actor)
}

export function checkedQuery(bson: Bson, query: ActivityQuery = {}): FeedQuery {
  checkOptions('activity', query, rules)
  const { from, to, cursor = null, actor = null, contextId = '', id } = query ?? {}
  const isText = typeof contextId === 'string' && (cursor === null || typeof cursor === 'string')
  return {
    ...query,
    from: from === undefined ? undefined : momentOf('activity: `from`', from),
    to: to === undefined ? undefined : momentOf('activity: `to`', to, { edge: 'end' }),
    cursor: typeof cursor === 'string' ? positionIn(bson, cursor) : undefined,
    matchesNothing: !isText || id === null || isQuery(id) || (actor !== null && actorForms(bson, actor).length === 0),
  }
}
