import type { ClientSession } from 'mongodb'
import type { WritingOptions } from '../../2-contract/target.js'
import type { Store } from '../store.js'
import { writeConcernError } from '../write-concern.js'
import { runTasks } from './callers-transaction.js'
import { ownTransaction } from './own-transaction.js'
import { runningWritesOf } from './shutdown.js'
import { goesWithout, opensTransactions } from './support.js'

/** Runs `work` in a transaction of core's own where settings and server allow one, and else without. */
export function inTransaction<T>(
  store: Store,
  work: (session: ClientSession | undefined) => Promise<T>,
  { session, writeConcern }: WritingOptions,
): Promise<T> {
  return runningWritesOf(store.client).run(async (assertOpen) => {
    if (!(await opensTransactions(store))) return work(undefined)
    try {
      const { result, tasks, unconfirmed } = await ownTransaction(store, { session, writeConcern }, (own) => {
        assertOpen()
        return work(own)
      })
      await runTasks(tasks)
      if (unconfirmed) throw writeConcernError(store.driver, unconfirmed)
      return result
    } catch (error) {
      if (!goesWithout(store, error)) throw error
      return work(undefined)
    }
  })
}
