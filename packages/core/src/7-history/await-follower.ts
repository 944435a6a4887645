import { setTimeout as sleep } from 'node:timers/promises'
import type { ClientSession, Db } from 'mongodb'
import { without } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Target } from '../2-contract/target.js'
import { EventCursor, type EventQuery, type StreamEvent } from '../3-server/follower/event-cursor.js'
import { readFollowerState } from '../3-server/follower/follower-state.js'
import { followedModelOf } from '../3-server/follower/following.js'
import { ownDeletes } from '../3-server/follower/own-deletes.js'
import { newestPosition, positionPast } from '../3-server/follower/stream-position.js'
import { isServerError } from '../3-server/server-errors.js'
import { movesTracked } from '../4-capture/unit-of-work.js'
import type { Engine } from '../6-pipeline/engine.js'
import { originOf } from './event-origin.js'

export interface RowsWanted {
  /** Only this document's, by its id as it is stored. */
  readonly id?: unknown
  readonly session?: ClientSession | null | undefined
  /** For a job that removes rows: also waits for core's own deletes, which the follower may know only by their rows. */
  readonly removes?: boolean
  /** Only the rows of deletes, which are all that is left of their documents. */
  readonly deletesOnly?: boolean
}

const PATIENCE_MS = 3000
const HISTORY_LOST = 286

function awaitsRows(engine: Engine, event: StreamEvent): boolean {
  const { before, after } = event
  if (!after || (!before && event.type !== 'insert')) return true
  const { kind } = originOf(engine, event)
  if (kind === 'inline' || !before || event.abridged) return kind !== 'inline'
  const field = engine.revisionField
  return movesTracked(engine.plugins.untracked, without(before, field), without(after, field))
}

interface Wait {
  readonly wanted: RowsWanted
  /** The position of the last write that counts. */
  readonly until: string
  readonly deadline: number
}

function queryFor({ raw, revisionField }: Engine, { id, deletesOnly }: RowsWanted, after: string): EventQuery {
  const own = id === undefined ? {} : { $or: [{ 'documentKey._id': { $eq: id } }, { operationType: 'drop' }] }
  const match = { 'ns.coll': raw.collectionName, ...own, ...(deletesOnly && { operationType: 'delete' }) }
  return { after, match, revisionFields: [revisionField] }
}

/** The position of the last write after `after` that the follower must pass. Undefined if all have their rows. */
async function lastAwaited(engine: Engine, session: ClientSession, wait: Wait, after: string) {
  const { wanted, until, deadline } = wait
  const cursor = new EventCursor(engine.database as Db, engine.bson, session, queryFor(engine, wanted, after))
  const sources = engine.family.base.recorders.flatMap(({ stages }) => stages.history?.sources() ?? [])
  const end = positionPast(until)
  let last: string | undefined
  try {
    while (cursor.position < end && !(cursor.drained && cursor.position >= until)) {
      if (Date.now() > deadline) return end
      const events = (await cursor.next(1)).filter(({ position }) => position < end)
      const recorded = await ownDeletes(engine, sources, wanted.removes || last ? [] : events)
      // After an outside write, the follower may have to move the rows of core's own that came next.
      if (last || events.some((event) => !recorded.has(event) && awaitsRows(engine, event)))
        last = events.at(-1)?.position ?? last
    }
    return last
  } catch (error) {
    if (isServerError(error) && error.code === HISTORY_LOST) return positionPast(after)
    throw error
  } finally {
    await cursor.close()
  }
}

function behind({ name }: Engine, advice: string): GoosetrailError {
  const problem = `${name} has writes whose rows have not arrived, as the follower is behind.`
  return new GoosetrailError('FOLLOWER_BEHIND', `${problem} ${advice}`)
}

/**
 * Resolves once every write so far has its rows, and throws `FOLLOWER_BEHIND` if that takes more than a moment.
 * It looks at the stream itself, so a follower that is down holds up only those who need what it has not recorded.
 * The result says whether the collection has a follower.
 */
export async function awaitFollower(target: Target, wanted: RowsWanted = {}): Promise<boolean> {
  const engine = target as unknown as Engine
  await target.ready()
  if ((await followedModelOf(engine)) === undefined) return false
  const db = engine.database as Db
  const session = engine.client.startSession()
  const positionIn = async (reader?: ClientSession) =>
    (await readFollowerState(db, reader))?.collections.find(({ name }) => name === engine.raw.collectionName)?.position
  try {
    const wait = { wanted, until: await newestPosition(db, session), deadline: Date.now() + PATIENCE_MS }
    let position = await positionIn()
    const awaited = position && (await lastAwaited(engine, session, wait, position))
    for (let pause = 4; awaited && position && position < awaited; pause = Math.min(pause * 2, 50)) {
      if (Date.now() > wait.deadline) throw behind(engine, 'See that follow(connection) runs, and try again.')
      await sleep(pause)
      position = await positionIn()
    }
    // A transaction goes on seeing the rows that there were at its first command.
    const seen = wanted.session?.inTransaction() ? await positionIn(wanted.session) : undefined
    if (seen && (await lastAwaited(engine, session, { ...wait, deadline: Date.now() + PATIENCE_MS }, seen)))
      throw behind(engine, 'This transaction began before they did, so start it again.')
    return true
  } finally {
    await session.endSession()
  }
}
