import type { ClientSession } from 'mongodb'
import type { Engine } from '../target/engine.js'
import type { WritingOptions } from '../target/target.js'
import { runTasks } from './after-commit.js'
import { ownTransaction } from './own-transaction.js'
import { checkSides, goesWithout, opensTransactions } from './support.js'

export async function inTransaction<T>(
  engine: Engine,
  work: (session: ClientSession | undefined) => Promise<T>,
  { session, writeConcern }: WritingOptions,
): Promise<T> {
  await engine.ready()
  checkSides(engine)
  if (session?.inTransaction()) return work(session)
  if (await opensTransactions(engine)) {
    try {
      const { result, tasks } = await ownTransaction(engine, { session, writeConcern }, work)
      await runTasks(tasks)
      return result
    } catch (error) {
      if (!goesWithout(engine, error)) throw error
    }
  }
  return work(undefined)
}
