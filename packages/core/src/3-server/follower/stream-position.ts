import type { ClientSession, Db, Timestamp } from 'mongodb'
import type { Bson } from '../../1-values/exact-form.js'
import { readFollowerState } from './follower-state.js'

// A position in a change stream is the text of a resume token. Tokens sort in the order of their events, and start
// with a type byte and the cluster time. That start alone is the position just before every event of that time.

const TIME_TYPE = '82'

const timeOf = (position: string): bigint => BigInt(`0x${position.slice(2, 18)}`)

const positionBefore = (time: bigint): string => TIME_TYPE + time.toString(16).toUpperCase().padStart(16, '0')

export const timestampOf = (bson: Bson, position: string): Timestamp => new bson.Timestamp(timeOf(position))

/** The position just after every event of the same cluster time. */
export const positionPast = (position: string): string => positionBefore(timeOf(position) + 1n)

/** The position just before the newest entry in the primary's oplog. */
export async function newestPosition(db: Db, session: ClientSession): Promise<string> {
  await readFollowerState(db, session)
  return positionBefore((session.operationTime as Timestamp).toBigInt())
}
