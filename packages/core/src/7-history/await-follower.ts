import { setTimeout as sleep } from 'node:timers/promises'
import type { ClientSession, Db } from 'mongodb'
import { without } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Target } from '../2-contract/target.js'
import { EventCursor, type StreamEvent } from '../3-server/follower/event-cursor.js'
import { readFollowerState } from '../3-server/follower/follower-state.js'
import { followedModelOf } from '../3-server/follower/following.js'
import { ownDeletes } from '../3-server/follower/receipts.js'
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

/** The position of the first write in a stretch of the stream whose rows the follower has yet to store. */
async function firstAwaited(
  engine: Engine,
  session: ClientSession,
  wait: Wait,
  after: string,
): Promise<string | undefined> {
  const { id, removes } = wait.wanted
  const own = id === undefined ? {} : { $or: [{ 'documentKey._id': { $eq: id } }, { operationType: 'drop' }] }
  const query = {
    after,
    match: { 'ns.coll': engine.raw.collectionName, ...own },
    revisionFields: [engine.revisionField],
  }
  const cursor = new EventCursor(engine.database as Db, engine.bson, session, query)
  const sources = engine.family.base.recorders.flatMap(({ stages }) => stages.history?.sources() ?? [])
  const end = positionPast(wait.until)
  try {
    while (cursor.position < end && !(cursor.drained && cursor.position >= wait.until)) {
      if (Date.now() > wait.deadline) return end
      const events = (await cursor.next(5)).filter(({ position }) => position < end)
      const recorded = await ownDeletes(engine, sources, removes ? [] : events)
      const awaited = events.find((event) => !recorded.has(event) && awaitsRows(engine, event))
      if (awaited) return awaited.position
    }
    return undefined
  } catch (error) {
    if (isServerError(error) && error.code === HISTORY_LOST) return positionPast(after)
    throw error
  } finally {
    await cursor.close()
  }
}

interface Wait {
  readonly wanted: RowsWanted
  /** The position of the last write that counts. */
  readonly until: string
  readonly deadline: number
}

function behind({ name }: Engine, advice: string): GoosetrailError {
  return new GoosetrailError(
    'FOLLOWER_BEHIND',
    `${name} has writes whose rows have not arrived, as the follower is behind. ${advice}`,
  )
}

/**
 * Resolves once every write so far has its rows, and throws `FOLLOWER_BEHIND` if that takes more than a moment.
 * It looks at the stream itself, so a follower that is down holds up only those who need what it has not recorded.
 */
export async function awaitFollower(target: Target, wanted: RowsWanted = {}): Promise<void> {
  const engine = target as unknown as Engine
  await target.ready()
  if ((await followedModelOf(engine)) === undefined) return
  const db = engine.database as Db
  const session = engine.client.startSession()
  const positionIn = async (reader?: ClientSession) =>
    (await readFollowerState(db, reader))?.collections.find(({ name }) => name === engine.raw.collectionName)?.position
  try {
    const wait = { wanted, until: await newestPosition(db, session), deadline: Date.now() + PATIENCE_MS }
    let awaited: string | undefined = ''
    for (let pause = 4; awaited !== undefined; pause = Math.min(pause * 2, 50)) {
      const position = await positionIn()
      if (position === undefined) return
      if (position >= awaited) awaited = await firstAwaited(engine, session, wait, position)
      else if (Date.now() < wait.deadline) await sleep(pause)
      else throw behind(engine, 'See that follow(connection) runs, and try again.')
    }
    // A transaction goes on seeing the rows that there were at its first command.
    const seen = wanted.session?.inTransaction() ? await positionIn(wanted.session) : undefined
    if (seen && (await firstAwaited(engine, session, { ...wait, deadline: Date.now() + PATIENCE_MS }, seen)))
      throw behind(engine, 'This transaction began before they did, so start it again.')
  } finally {
    await session.endSession()
  }
}
