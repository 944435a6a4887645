import { GoosetrailError } from '@goosetrail/core'
import {
  EventCursor,
  followerStatusOf,
  globalSettings,
  mongooseOf,
  newestPosition,
  type StoredFollowerStatus,
  topologyOf,
} from '@goosetrail/core/internal'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { BSON, ClientSession, Db } from 'mongodb'
import type { Connection } from 'mongoose'
import { CopiedInserts } from './batch/copied-inserts.js'
import { Candidate } from './candidate.js'
import { caughtUp } from './caught-up.js'
import { lacking } from './enable-images.js'
import { checkFollowOptions, type FollowOptions } from './options.js'
import { Repairs } from './repairs.js'
import { Reporter } from './reporter.js'
import { Setbacks } from './setbacks.js'
import { stopBeforeClose } from './stop-before-close.js'
import { subjectsOf } from './subjects.js'

export interface FollowerStatus {
  /** Whether this process leads, and so does the work. */
  readonly leader: boolean
  /** Whether any process does. */
  readonly hasLeader: boolean
  /** How far back the moment lies up to which all writes have their rows. About a second on a quiet database. */
  readonly lagMs: number
  /** The last thing that went wrong, in any process. It may have been overcome since. */
  readonly lastError: { readonly code: string; readonly message: string; readonly at: Date } | undefined
}

export interface Follower {
  /** Resolves when all that was written before this call has its rows. It waits for as long as that takes. */
  caughtUp(options?: { readonly signal?: AbortSignal | undefined }): Promise<void>
  status(): Promise<FollowerStatus>
  /** Finishes the batch at hand, and hands the lease on. Closing the connection also stops the follower. */
  stop(): Promise<void>
}

const IMAGES_WIRE_VERSION = 17

async function checkServer(db: Db, bson: typeof BSON, session: ClientSession): Promise<void> {
  const topology = await topologyOf(db.client)
  const { maxWireVersion } = await db.admin().command({ hello: 1 })
  if (topology !== 'replica set' || Number(maxWireVersion) < IMAGES_WIRE_VERSION) {
    const found = topology === 'replica set' ? 'older' : topology
    const message = `The follower needs a replica set of MongoDB 6.0 or later, even of one node, and this server is ${found}.`
    throw new GoosetrailError('CANNOT_FOLLOW', message)
  }
  const after = await newestPosition(db, session).catch(lacking('find', db.databaseName))
  const cursor = new EventCursor(db, bson, session, {
    after,
    match: { operationType: 'invalidate' },
    revisionFields: [],
  })
  await cursor.next(1).catch(lacking('changeStream', db.databaseName, 'Grant it, as the role readWrite does.'))
  await cursor.close()
}

function newer(stored: StoredFollowerStatus['lastError'], own: StoredFollowerStatus['lastError']) {
  return own && (!stored || own.at > stored.at) ? own : stored
}

/**
 * Records the writes of other programs, and those under `capture: 'stream'`, for the recorded models of a connection.
 * It starts from its stored position, or else from now. Any number of processes may call it, and one of them leads.
 */
export async function follow(connection: Connection, options: FollowOptions = {}): Promise<Follower> {
  if (!is.connection.accepts(connection))
    throw new GoosetrailError('INVALID_ARGUMENT', 'follow takes a Mongoose connection, such as mongoose.connection.')
  checkFollowOptions(options)
  await connection.asPromise()
  const db = connection.db as Db | undefined
  if (!db) throw new GoosetrailError('INVALID_ARGUMENT', 'follow takes a connection that is open. Connect it first.')

  const bson = mongooseOf(connection).mongo.BSON as typeof BSON
  const stopping = new AbortController()
  const { signal } = stopping
  const [session, reading] = [db.client.startSession(), db.client.startSession()]
  const endSessions = () => Promise.allSettled([session.endSession(), reading.endSession()])
  const reporter = new Reporter(db, (error) =>
    (candidate.subjects[0]?.engine.setting('logger') ?? globalSettings.logger).error(error),
  )
  const services = {
    db,
    bson,
    session,
    reporter,
    repairs: new Repairs(db, reporter, signal),
    setbacks: new Setbacks(),
    copies: new CopiedInserts(),
  }
  const candidate: Candidate = new Candidate(services, reading, () => subjectsOf(connection, options ?? {}), signal)
  try {
    await checkServer(db, bson, reading)
    await candidate.takeOnModels()
    await candidate.claim()
  } catch (error) {
    await endSessions()
    throw error
  }

  const stopped = candidate.run().then(async () => {
    // If the server cannot be reached, the lease runs out by itself.
    await candidate.lease.release().catch(() => {})
    await endSessions()
  })
  const stop = () => {
    stopping.abort(new GoosetrailError('FOLLOWER_STOPPED', 'The follower has been stopped.'))
    return stopped
  }
  stopBeforeClose(db.client, stop, stopped)

  return {
    async caughtUp(given) {
      checkOptions('caughtUp', given, { signal: is.signal })
      signal.throwIfAborted()
      await candidate.takeOnModels()
      await caughtUp(
        db,
        candidate.subjects.map(({ name }) => name),
        [signal, given?.signal],
      )
    },
    async status() {
      const { hasLeader = false, lagMs = 0, lastError } = (await followerStatusOf(connection)) ?? {}
      return { leader: candidate.lease.isHeld, hasLeader, lagMs, lastError: newer(lastError, reporter.last) }
    },
    stop,
  }
}
