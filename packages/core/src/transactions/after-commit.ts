import type { ClientSession } from 'mongodb'
import type { Task } from '../stages/record.js'

interface Pending {
  tasks: Task[]
  /** Why the running transaction must not commit. */
  doom?: unknown
}

const key = Symbol.for('goosetrail.pending')

/** `withTransaction` asks whatever a commit throws for its labels. */
function forCommit(error: unknown): unknown {
  if (!(error instanceof Error) || 'hasErrorLabel' in error) return error
  return Object.defineProperty(error, 'hasErrorLabel', { value: () => false })
}

/** The driver has no commit event, so the session's own methods are wrapped, once. */
function pendingOf(session: ClientSession): Pending {
  const watched = session as ClientSession & { [key]?: Pending }
  if (watched[key]) return watched[key]
  const pending: Pending = { tasks: [] }
  const { startTransaction, commitTransaction } = session

  session.startTransaction = (...args) => {
    startTransaction.apply(session, args)
    pending.tasks = []
    pending.doom = undefined
  }
  session.commitTransaction = async (...args) => {
    if (pending.doom) {
      if (session.inTransaction()) await session.abortTransaction()
      throw forCommit(pending.doom)
    }
    // If this throws, the tasks stay for a second try at the same commit.
    await commitTransaction.apply(session, args)
    await runTasks(pending.tasks.splice(0)).catch((error) => Promise.reject(forCommit(error)))
  }
  return Object.defineProperty(watched, key, { value: pending })[key] as Pending
}

/** Runs a task once the session's running transaction has committed, and never if it does not. */
export function afterCommit(session: ClientSession, task: Task): void {
  pendingOf(session).tasks.push(task)
}

/** Hands over the tasks of a transaction that core opened, to run once it has let other writers go. */
export function takeTasks(session: ClientSession): Task[] {
  return (session as { [key]?: Pending })[key]?.tasks.splice(0) ?? []
}

/**
 * Makes the commit of the running transaction abort it and throw `reason`. Aborting at once would be worse:
 * a caller who catches the error would go on writing with the session, outside any transaction.
 */
export function doom(session: ClientSession, reason: unknown): void {
  pendingOf(session).doom ??= reason
}

/** Runs every task, and then throws the first error. */
export async function runTasks(tasks: readonly (Task | undefined)[]): Promise<void> {
  const errors: unknown[] = []
  for (const task of tasks) await task?.().catch((error) => errors.push(error))
  if (errors.length > 0) throw errors[0]
}
