import type { ClientSession } from 'mongodb'
import { hasLabel, isServerError, isTransient } from '../capture/server-errors.js'
import type { OperationOptions } from '../operations/operation.js'
import type { Task } from '../stages/record.js'
import type { Engine } from '../target/engine.js'
import { takeTasks } from './after-commit.js'
import { backOff } from './back-off.js'
import { writeConcernOf } from './write-concern.js'

/** As long as the driver's own `withTransaction` keeps trying. */
const RETRY_FOR_MS = 120_000
const TIME_LIMIT_EXPIRED = 50

export interface Retrying {
  /** Wraps each try, so that it can wait for its turn. */
  readonly turn?: <T>(tries: number, attempt: () => Promise<T>) => Promise<T>
  /** Whether to throw a conflict in place of trying again. */
  readonly givesUp?: boolean | undefined
}

async function commit(session: ClientSession, deadline: number): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      return await session.commitTransaction()
    } catch (error) {
      const expired = Date.now() > deadline || (isServerError(error) && error.code === TIME_LIMIT_EXPIRED)
      if (expired || !hasLabel(error, 'UnknownTransactionCommitResult')) throw error
      await backOff(tries)
    }
  }
}

/**
 * Runs `work` in a transaction on a session of core's own, again after each transient error.
 * Returns its result, and the tasks that writes nested in it left for after the commit.
 */
export async function ownTransaction<T>(
  engine: Engine,
  options: OperationOptions,
  work: (session: ClientSession, tries: number) => Promise<T>,
  { turn = (_, attempt) => attempt(), givesUp }: Retrying = {},
): Promise<{ result: T; tasks: Task[] }> {
  const session = engine.host.client().startSession()
  const deadline = Date.now() + (Number(options.maxTimeMS) || RETRY_FOR_MS)
  const writeConcern = writeConcernOf(engine, options)

  const attempt = async (tries: number) => {
    session.startTransaction({ readPreference: 'primary', readConcern: { level: 'local' }, writeConcern })
    try {
      const result = await work(session, tries)
      const tasks = takeTasks(session)
      await commit(session, deadline)
      return { result, tasks }
    } catch (error) {
      if (session.inTransaction()) await session.abortTransaction()
      throw error
    }
  }

  try {
    for (let tries = 0; ; tries++) {
      try {
        return await turn(tries, () => attempt(tries))
      } catch (error) {
        if (givesUp || !isTransient(error) || Date.now() > deadline) throw error
        await backOff(tries)
      }
    }
  } finally {
    // Later reads on the caller's session must see this write.
    if (session.clusterTime) options.session?.advanceClusterTime(session.clusterTime)
    if (session.operationTime) options.session?.advanceOperationTime(session.operationTime)
    await session.endSession()
  }
}
