import type { ClientSession } from 'mongodb'
import { fingerprint } from '../1-values/fingerprint.js'
import { equalityIn, isQuery } from '../1-values/id-forms.js'
import type { Write } from '../2-contract/operation.js'
import type { Plugin } from '../2-contract/plugin.js'
import { isServerError } from '../3-server/server-errors.js'
import type { Store } from '../3-server/store.js'
import { type CallersTransaction, runTasks, type Task } from '../3-server/transactions/callers-transaction.js'
import { ownTransaction } from '../3-server/transactions/own-transaction.js'
import { Queue } from '../3-server/transactions/queue.js'
import { checkSides, goesWithout, opensTransactions } from '../3-server/transactions/support.js'
import { writeConcernOf } from '../3-server/write-concern.js'
import { takesOneTrip } from '../4-capture/capture-one.js'
import { type Amender, UnitOfWork, type UnitOfWorkOptions } from '../4-capture/unit-of-work.js'
import { isLenient, RecorderFailure, type RecordPolicy, recordFailed } from '../5-stages/record.js'
import type { Engine } from './engine.js'
import type { RunningCall } from './running-call.js'

/** The stages that a unit of work runs. */
export interface UnitStages<T> {
  capture(unit: UnitOfWork): Promise<T>
  readonly amend: Amender
  record(unit: UnitOfWork, policy: RecordPolicy): Promise<Task[]>
  committed(unit: UnitOfWork, remainingRecords: readonly Task[]): Task | undefined
}

export interface RunOptions {
  /** Set when the unit has several writes or documents, so that `write` is only a sample. */
  readonly batch?: boolean
  /** Set when the unit starts well after its call did. */
  readonly late?: boolean | undefined
  /** Throws a conflict in core's own transaction in place of trying again. */
  readonly givesUp?: boolean
  /** Called with the error if core's own transaction was undone, so that nothing of the unit stands. */
  readonly undone?: (error: unknown) => void
}

const documents = new Queue<string>()

const namespaceOf = ({ raw }: Store) => `${raw.dbName ?? ''}.${raw.collectionName}`

/** Writes of one process that aim at the same document wait for each other, which is far cheaper than colliding. */
function queueKey(store: Store, write: Write): string | undefined {
  if (write.kind === 'insert') return undefined
  const id = equalityIn(write.filter._id)
  const byId = id !== undefined && !isQuery(id)
  if (!byId && !write.options.upsert) return undefined
  return namespaceOf(store) + fingerprint(byId ? id : write.filter)
}

function unitFor(
  engine: Engine,
  { amend }: UnitStages<unknown>,
  options: Omit<UnitOfWorkOptions, 'store' | 'plugins' | 'amend'>,
) {
  return new UnitOfWork({ store: engine, plugins: engine.plugins, amend, ...options })
}

function syncDocuments({ host }: Engine, unit: UnitOfWork): void {
  for (const { document, amendment, after } of unit.documentSyncs) host.syncDocument?.(document, amendment, after.plain)
}

const explained = (store: Store, error: unknown) =>
  error instanceof RecorderFailure ? recordFailed(store, error.plugin, error.cause) : error

const NO_SUCH_TRANSACTION = 251

/** What the caller's commit must throw after this failure, if the transaction may hold a write without its rows. */
function rollbackReason({ driver }: Store, unit: UnitOfWork, failure: unknown): unknown {
  const mayHaveWritten = /^(Mongo(Network|NetworkTimeout|OperationTimeout)|Abort)Error$/.test(Object(failure).name)
  if (!unit.wrote && !mayHaveWritten) return undefined
  if (!isServerError(failure)) return failure
  // The server has most likely aborted the transaction, and would answer a commit in these words.
  const errmsg = `The transaction has been aborted. ${failure.message}`
  const errorLabels = ['TransientTransactionError']
  return new driver.MongoServerError({ code: NO_SUCH_TRANSACTION, codeName: 'NoSuchTransaction', errmsg, errorLabels })
}

// Never queues behind other sessions, which could be waiting for this very transaction.
async function joinTransaction<T>(
  engine: Engine,
  callers: CallersTransaction,
  options: RunOptions,
  stages: UnitStages<T>,
) {
  const { session } = callers
  const at = options.late ? new Date() : undefined
  const unit = unitFor(engine, stages, { session, atomic: true, callers, at })
  try {
    const result = await callers.sendInTurn(() => stages.capture(unit))
    // After a server error the server has aborted the transaction, whatever the settings say.
    const tolerates = (plugin: Plugin, cause: unknown) => isLenient(engine, plugin) && !isServerError(cause)
    const task = stages.committed(unit, await stages.record(unit, { tolerates }))
    callers.assertOpen()
    if (task) callers.afterCommit(task)
    syncDocuments(engine, unit)
    return result
  } catch (error) {
    const failure = explained(engine, error)
    const reason = rollbackReason(engine, unit, failure)
    if (reason) callers.markRollbackOnly(reason)
    throw failure
  }
}

/** Undefined if the collection turns out to take no transactions. */
async function inOwnTransaction<T>(call: RunningCall, write: Write, options: RunOptions, stages: UnitStages<T>) {
  const { engine } = call
  const key = options.batch ? undefined : queueKey(engine, write)
  const turn = <R>(tries: number, attempt: () => Promise<R>) =>
    documents.run(key ?? (tries > 0 ? namespaceOf(engine) : undefined), attempt)
  const postponed = new Set<Plugin>()
  const attempt = async (session: ClientSession, tries: number) => {
    call.assertOpen()
    const at = options.late || tries > 0 ? new Date() : undefined
    const unit = unitFor(engine, stages, { session, atomic: true, at })
    const value = await stages.capture(unit)
    return { unit, value, later: await stages.record(unit, { postponed }) }
  }

  for (;;) {
    try {
      return await ownTransaction(engine, write.options, attempt, { turn, givesUp: options.givesUp })
    } catch (error) {
      if (goesWithout(engine, error)) return undefined
      if (!(error instanceof RecorderFailure) || !isLenient(engine, error.plugin)) {
        options.undone?.(error)
        throw explained(engine, error)
      }
      // The write is to stand without this plugin's rows, so it is made again, and they follow the commit.
      postponed.add(error.plugin)
    }
  }
}

async function withoutTransaction<T>(call: RunningCall, write: Write, options: RunOptions, stages: UnitStages<T>) {
  const { engine } = call
  const unit = unitFor(engine, stages, {
    session: write.options.session ?? undefined,
    atomic: false,
    writeConcern: writeConcernOf(engine, write.options),
    at: options.late ? new Date() : undefined,
  })
  const collides = !options.batch && write.kind !== 'insert' && (write.options.upsert || !takesOneTrip(unit, write))
  try {
    return await documents.run(collides ? queueKey(engine, write) : undefined, () => {
      call.assertOpen()
      return stages.capture(unit)
    })
  } finally {
    // Whatever was stored before an error stands, and is recorded.
    syncDocuments(engine, unit)
    await stages.committed(unit, await stages.record(unit, {}))?.()
    call.unconfirmed ??= unit.unconfirmed
  }
}

/** Runs the stages in the caller's transaction, else in one of core's own, else one after the other. */
export async function runUnitOfWork<T>(
  call: RunningCall,
  write: Write,
  options: RunOptions,
  stages: UnitStages<T>,
): Promise<T> {
  const { engine, transaction } = call
  call.assertOpen()
  checkSides(engine)
  if (transaction) return joinTransaction(engine, transaction, options, stages)

  const own = (await opensTransactions(engine)) && (await inOwnTransaction(call, write, options, stages))
  if (!own) return withoutTransaction(call, write, options, stages)
  const { unit, value, later } = own.result
  syncDocuments(engine, unit)
  await runTasks([stages.committed(unit, later), ...own.tasks])
  call.unconfirmed ??= own.unconfirmed ?? unit.unconfirmed
  return value
}
