import type { ClientSession, FindOptions } from 'mongodb'
import { type Doc, valueAt } from '../1-values/doc.js'
import { narrow } from '../1-values/narrow.js'
import type { Side } from '../3-server/side/side-collection.js'
import type { Position } from './page.js'
import type { RowSource } from './recorded-history.js'

/** A stretch of time, read from its end. */
export interface RowRange {
  readonly from?: Date | undefined
  readonly to?: Date | undefined
  /** Only rows before this position. */
  readonly cursor?: Position | { readonly at: Date; readonly id: unknown } | undefined
  readonly limit: number
  readonly session?: ClientSession | null | undefined
  /** Set if the index that serves the filter ends in the time, and not in the time and `_id`. */
  readonly indexLacksId?: boolean
  readonly options?: Pick<FindOptions, 'hint' | 'projection'>
}

const EARLIEST = new Date(-8.64e15)

/**
 * The newest rows that meet a filter: one more than `limit`, so that the caller knows whether a page follows.
 * Each read is one range of an index, although all rows of a large write share their time.
 */
export async function findRows(
  { side, layout: { time }, filter: own }: RowSource,
  given: Doc,
  range: RowRange,
): Promise<Doc[]> {
  const { from, to, cursor, limit, session } = range
  const filter = narrow(own, given)
  const rows: Doc[] = []
  const read = async (bounds: Doc) => {
    const wanted = limit + 1 - rows.length
    const options = {
      ...range.options,
      session,
      sort: { [time]: -1, _id: -1 } as const,
      limit: wanted,
      batchSize: wanted + 1,
    }
    for await (const row of side.find(narrow(filter, bounds), options)) rows.push(row)
  }

  if (cursor && !(from && cursor.at < from) && !(to && cursor.at > to)) {
    // As an equality, this would keep the server from merging several index ranges in order.
    const instant = { $gte: cursor.at, $lt: new Date(cursor.at.getTime() + 1) }
    // Outside `$expr`, a comparison only matches ids of the same type.
    const older =
      'id' in cursor
        ? { $expr: { $lt: ['$_id', { $literal: cursor.id }] } }
        : { _id: { $lt: new (side as Side).bson.ObjectId(cursor.tie) } }
    await read({ [time]: instant, ...older })
    if (rows.length > limit) return rows
  }
  const span = { $gte: from ?? EARLIEST, ...(to && { $lte: to }), ...(cursor && { $lt: cursor.at }) }
  if (range.indexLacksId) {
    // Finds how far back the page reaches, so that only that much is sorted.
    const reach = { session, sort: { [time]: -1 } as const, skip: limit, limit: 1, projection: { [time]: 1, _id: 0 } }
    for await (const oldest of side.find(narrow(filter, { [time]: { ...span } }), reach))
      span.$gte = valueAt(oldest, time.split('.')) as Date
  }
  await read({ [time]: span })
  return rows
}
