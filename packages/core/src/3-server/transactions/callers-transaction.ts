import type { ClientSession } from 'mongodb'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { hasLabel } from '../server-errors.js'
import { waitAtMost } from '../wait-at-most.js'
import { writeConcernFailureIn } from '../write-concern.js'
import { Queue } from './queue.js'

// A captured write is several commands. If the application ends its transaction between two of them, the driver sends
// the rest outside it, or in the session's next transaction. The driver has no events for a commit or an abort, so the
// session's own methods are wrapped, and made to wait for the writes that were called in the transaction.

/** Work to do once a write has committed. */
export type Task = () => Promise<void>

/** How long an abort waits for a plugin's own code, which may itself be waiting for that abort. */
const PLUGIN_GRACE_MS = 1000

/** One transaction on a session that core did not open for the write at hand. A retry is another. */
export class CallersTransaction {
  readonly session: ClientSession
  /** A transaction does not isolate its own parallel writes from one another, so they take turns. */
  readonly #turns = new Queue<this>()
  readonly #calls = new Set<Promise<unknown>>()
  readonly #commands = new Set<Promise<unknown>>()
  #tasks: Task[] = []
  #ended = false
  #rollbackReason: unknown

  constructor(session: ClientSession) {
    this.session = session
  }

  /** Throws once the transaction has been aborted or has begun to commit. */
  assertOpen(): void {
    if (!this.#ended) return
    const message = 'The transaction in which this write was called has ended, so the write was not stored.'
    throw new GoosetrailError('TRANSACTION_ENDED', `${message} Await every write before you commit or abort.`)
  }

  async #track<T>(running: Set<Promise<unknown>>, work: () => Promise<T>): Promise<T> {
    this.assertOpen()
    const result = work()
    running.add(result)
    try {
      return await result
    } finally {
      running.delete(result)
    }
  }

  /** Runs a whole call, which a commit waits for. */
  call<T>(work: () => Promise<T>): Promise<T> {
    return this.#track(this.#calls, work)
  }

  /** Sends commands, which an abort waits for too. */
  send<T>(work: () => Promise<T>): Promise<T> {
    return this.#track(this.#commands, work)
  }

  /** As `send`, after the writes that were called earlier. */
  sendInTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.run(this, () => this.send(work))
  }

  /** Runs a task once the transaction has committed, and never if it does not. */
  afterCommit(task: Task): void {
    this.#tasks.push(task)
  }

  takeTasks(): Task[] {
    return this.#tasks.splice(0)
  }

  /**
   * Makes the commit abort the transaction and throw `reason`. Aborting at once would be worse:
   * a caller who catches the error would go on writing with the session, outside any transaction.
   */
  markRollbackOnly(reason: unknown): void {
    this.#rollbackReason ??= reason
  }

  async commit(commit: () => Promise<void>): Promise<void> {
    while (this.#calls.size > 0 && !this.#ended) await Promise.allSettled(this.#calls)
    this.#ended = true
    if (this.#rollbackReason) {
      if (this.session.inTransaction()) await this.session.abortTransaction()
      throw withLabels(this.#rollbackReason)
    }
    try {
      await commit()
    } catch (error) {
      // After any other error the outcome is unknown, and the tasks stay for a second try at the same commit.
      if (!isCommittedUnconfirmed(error)) throw error
      await runTasks([...this.takeTasks(), () => Promise.reject(error)]).catch(rethrowWithLabels)
    }
    await runTasks(this.takeTasks()).catch(rethrowWithLabels)
  }

  async abort(abort: () => Promise<void>): Promise<void> {
    this.#ended = true
    if (this.#calls.size > 0) {
      await Promise.allSettled(this.#commands)
      await waitAtMost(PLUGIN_GRACE_MS, Promise.allSettled(this.#calls))
      // A second abort, or the end of the session, may have got in first.
      if (!this.session.inTransaction() || transactionOf(this.session) !== this) return
    }
    await abort()
  }
}

/** Whether a commit has happened, and only its write concern has failed, in a way that another try would not mend. */
export const isCommittedUnconfirmed = (error: unknown): boolean =>
  writeConcernFailureIn(error) !== undefined && !hasLabel(error, 'RetryableWriteError')

/** `withTransaction` asks whatever a commit throws for its labels. */
function withLabels(error: unknown): unknown {
  if (!(error instanceof Error) || 'hasErrorLabel' in error) return error
  return Object.defineProperty(error, 'hasErrorLabel', { value: () => false })
}

const rethrowWithLabels = (error: unknown) => Promise.reject(withLabels(error))

const current = Symbol.for('goosetrail.transaction')

type Watched = ClientSession & { [current]?: CallersTransaction }

function watch(session: Watched): CallersTransaction {
  const { startTransaction, commitTransaction, abortTransaction } = session
  Object.defineProperty(session, current, { value: new CallersTransaction(session), writable: true })
  const transaction = () => session[current] as CallersTransaction
  session.startTransaction = (...args) => {
    startTransaction.apply(session, args)
    session[current] = new CallersTransaction(session)
  }
  session.commitTransaction = (...args) => transaction().commit(() => commitTransaction.apply(session, args))
  session.abortTransaction = (...args) => transaction().abort(() => abortTransaction.apply(session, args))
  return transaction()
}

/** The transaction that a session is in now. Ask when a write is called, before anything is awaited. */
export function transactionOf(session: ClientSession | null | undefined): CallersTransaction | undefined {
  return session?.inTransaction() ? ((session as Watched)[current] ?? watch(session)) : undefined
}

/** Ties work of several steps, such as a read and then a write, to the transaction that the session is in, if any. */
export function inCallersTransaction<T>(session: ClientSession | null | undefined, work: () => Promise<T>): Promise<T> {
  return transactionOf(session)?.call(work) ?? work()
}

/** Hands over what nested writes left for after the commit of core's own transaction. */
export const takeTasks = (session: ClientSession): Task[] => (session as Watched)[current]?.takeTasks() ?? []

/** Runs every task, and then throws the first error. */
export async function runTasks(tasks: readonly (Task | undefined)[]): Promise<void> {
  const errors: unknown[] = []
  for (const task of tasks) await task?.().catch((error) => errors.push(error))
  if (errors.length > 0) throw errors[0]
}
