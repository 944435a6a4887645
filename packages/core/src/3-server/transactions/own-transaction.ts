import type { ClientSession } from 'mongodb'
import type { Doc } from '../../1-values/doc.js'
import type { OperationOptions } from '../../2-contract/operation.js'
import { backOff } from '../back-off.js'
import { hasLabel, isServerError, isTransient } from '../server-errors.js'
import type { Store } from '../store.js'
import { type WriteConcernFailure, writeConcernFailureIn, writeConcernOf } from '../write-concern.js'
import { isCommittedUnconfirmed, type Task, takeTasks } from './callers-transaction.js'

/** As long as the driver's own `withTransaction` keeps trying. */
const RETRY_FOR_MS = 120_000
const TIME_LIMIT_EXPIRED = 50

export interface Retrying {
  /** Wraps each try, so that it can wait for its turn. */
  readonly turn?: <T>(tries: number, attempt: () => Promise<T>) => Promise<T>
  /** Whether to throw a conflict in place of trying again. */
  readonly givesUp?: boolean | undefined
}

export interface Committed<T> {
  readonly result: T
  /** What writes nested in the work left for after the commit. */
  readonly tasks: Task[]
  /** Set if the transaction has committed, but not as its write concern asks. */
  readonly unconfirmed: WriteConcernFailure | undefined
}

/** When to stop trying again: after the call's time limit, or else two minutes. */
export function deadlineOf({ client }: Pick<Store, 'client'>, options: OperationOptions): number {
  const limit = options.maxTimeMS ?? options.timeoutMS ?? (client.options as Doc & typeof client.options).timeoutMS
  return Date.now() + (Number(limit) || RETRY_FOR_MS)
}

async function commit(session: ClientSession, deadline: number): Promise<WriteConcernFailure | undefined> {
  for (let tries = 0; ; tries++) {
    try {
      await session.commitTransaction()
      return undefined
    } catch (error) {
      // The driver sends a second commit with `w: 'majority'`, whose success would say nothing of the caller's concern.
      if (isCommittedUnconfirmed(error)) return writeConcernFailureIn(error)
      const expired = Date.now() > deadline || (isServerError(error) && error.code === TIME_LIMIT_EXPIRED)
      if (expired || !hasLabel(error, 'UnknownTransactionCommitResult')) throw error
      await backOff(tries)
    }
  }
}

/** Runs `work` in a transaction on a session of core's own, again after each transient error. */
export async function ownTransaction<T>(
  store: Store,
  options: OperationOptions,
  work: (session: ClientSession, tries: number) => Promise<T>,
  { turn = (_, attempt) => attempt(), givesUp }: Retrying = {},
): Promise<Committed<T>> {
  const session = store.client.startSession()
  const deadline = deadlineOf(store, options)
  const writeConcern = writeConcernOf(store, options)

  const attempt = async (tries: number) => {
    session.startTransaction({ readPreference: 'primary', readConcern: { level: 'local' }, writeConcern })
    try {
      const result = await work(session, tries)
      const tasks = takeTasks(session)
      return { result, tasks, unconfirmed: await commit(session, deadline) }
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
