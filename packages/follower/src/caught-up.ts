import { setTimeout as sleep } from 'node:timers/promises'
import { followerCollection, newestPosition, positionPast, readFollowerState } from '@goosetrail/core/internal'
import type { Db } from 'mongodb'
import { DURABLE } from './register.js'

/** Returns the position after all that has been written, and makes an event beyond it for the leader to move on to. */
async function ping(db: Db): Promise<string> {
  const goal = positionPast(await db.client.withSession((session) => newestPosition(db, session)))
  const pings = followerCollection<{ _id: string; count: number }>(db, 'state')
  await pings.updateOne({ _id: 'ping' }, { $inc: { count: 1 } }, { upsert: true, ...DURABLE })
  return goal
}

const isOutage = (error: unknown) =>
  /^Mongo(Network|PoolCleared|ServerSelection)/.test(Object(error).name) ||
  Boolean(Object(error).hasErrorLabel?.('RetryableWriteError'))

/** Resolves when every write so far to these collections has its rows, whichever process leads. It outlasts a failover. */
export async function caughtUp(db: Db, names: readonly string[], signals: readonly (AbortSignal | undefined)[]) {
  let goal: string | undefined
  for (let pause = 2; names.length > 0; pause = Math.min(pause * 1.5, 50)) {
    for (const signal of signals) signal?.throwIfAborted()
    try {
      goal ??= await ping(db)
      const state = await readFollowerState(db)
      const done = state?.collections.filter(({ position, gap }) => !gap && position >= (goal as string))
      if (names.every((name) => done?.some((each) => each.name === name))) return
    } catch (error) {
      if (!isOutage(error)) throw error
    }
    await sleep(pause)
  }
}
