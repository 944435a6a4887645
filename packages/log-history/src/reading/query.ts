import type { Actor } from '@goosetrail/core'
import { cursorOf, type Position, positionOf, takePage } from '@goosetrail/core/internal'
import { checkOptions, is, momentOf } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { LogEntry } from './entry.js'

export interface LogQuery {
  /** The document's id, or its `modelKeyId`. */
  readonly id?: unknown
  /** Updates that changed this field, or one inside it. */
  readonly field?: string | undefined
  readonly actor?: Actor | string | null | undefined
  readonly contextId?: string | undefined
  /** The earliest moment: a Date, an ISO date, or a duration before now such as `'7d'`. */
  readonly from?: Date | string | undefined
  /** The latest moment. */
  readonly to?: Date | string | undefined
  /** Reads other models' rows in a shared collection, by their names there. */
  readonly models?: 'all' | readonly string[] | undefined
  /** Default: 50. */
  readonly limit?: number | undefined
  /** The `next` of the page before. */
  readonly cursor?: string | null | undefined
  readonly session?: ClientSession | null | undefined
}

export interface LogPage {
  /** Newest first. */
  readonly entries: LogEntry[]
  /** The `cursor` for the next page, or null after the last. */
  readonly next: string | null
}

export interface CheckedQuery extends Omit<LogQuery, 'from' | 'to' | 'limit' | 'cursor'> {
  readonly from: Date | undefined
  readonly to: Date | undefined
  readonly limit: number
  readonly cursor: Position | undefined
}

const rules = {
  id: is.anything,
  field: is.string,
  actor: is.anything,
  contextId: is.anything,
  from: is.anything,
  to: is.anything,
  models: is.either(is.oneOf('all'), is.strings),
  limit: is.count,
  cursor: is.anything,
  session: is.session,
}

export function checkedQuery(owner: string, query: LogQuery): CheckedQuery {
  checkOptions(owner, query, rules)
  const { from, to, limit = 50, cursor } = query
  return {
    ...query,
    limit,
    from: from === undefined ? undefined : momentOf(`${owner}: \`from\``, from),
    to: to === undefined ? undefined : momentOf(`${owner}: \`to\``, to, { edge: 'end' }),
    cursor: positionOf(owner, cursor),
  }
}

/** The first `limit` of items that are in order, as entries, and the way to the rest. */
export async function pageOf<Item extends Position>(
  items: readonly Item[],
  limit: number,
  read: (item: Item) => LogEntry | Promise<LogEntry>,
): Promise<LogPage> {
  const { page, last } = await takePage(items, limit)
  return { entries: await Promise.all(page.map(read)), next: last ? cursorOf(last) : null }
}
