import type { Db } from 'mongodb'
import { type FollowerError, followerCollection } from '../3-server/follower/follower-state.js'
import { latestRead } from '../3-server/reads.js'

export interface StoredFollowerStatus {
  /** Whether some process holds the lease. */
  readonly hasLeader: boolean
  /** How far back the moment lies up to which all writes have their rows. It grows while no follower runs. */
  readonly lagMs: number
  /** The last thing that went wrong. It may have been overcome since. */
  readonly lastError: FollowerError | undefined
}

/** The state of a database's follower, without starting one. Undefined if none has ever run. It takes an open connection. */
export async function followerStatusOf(connection: {
  readonly db?: unknown
}): Promise<StoredFollowerStatus | undefined> {
  // Judged by the server's clock, which is the one that wrote these times.
  const $project = { lastError: 1, held: { $gt: ['$until', '$$NOW'] }, lag: { $subtract: ['$$NOW', '$reachedAt'] } }
  const found = await followerCollection(connection.db as Db, 'state')
    .aggregate([{ $project }], latestRead(undefined))
    .toArray()
  const position = found.find(({ _id }) => _id === 'position')
  if (!position) return undefined
  const hasLeader = found.some(({ _id, held }) => _id === 'lease' && held)
  return { hasLeader, lagMs: Math.max(0, Number(position.lag)), lastError: position.lastError }
}
