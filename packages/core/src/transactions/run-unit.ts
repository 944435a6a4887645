import type { ClientSession } from 'mongodb'
import { takesOneTrip } from '../capture/capture-one.js'
import { isServerError } from '../capture/server-errors.js'
import { Unit } from '../capture/unit.js'
import type { Write } from '../operations/operation.js'
import type { Plugin } from '../plugins/stages.js'
import { followUp } from '../stages/committed.js'
import { isLenient, RecorderFailure, recordFailed, recordInTransaction, recordTasks } from '../stages/record.js'
import type { Engine } from '../target/engine.js'
import { isDoc } from '../values/doc.js'
import { fingerprint } from '../values/fingerprint.js'
import { afterCommit, doom, runTasks } from './after-commit.js'
import { ownTransaction } from './own-transaction.js'
import { Queue } from './queue.js'
import { checkSides, goesWithout, opensTransactions } from './support.js'
import { writeConcernOf } from './write-concern.js'

export type Work<T> = (unit: Unit) => Promise<T>

export interface UnitOptions {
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
const sessions = new Queue<ClientSession>()

const namespaceOf = (engine: Engine) => `${engine.raw.dbName ?? ''}.${engine.raw.collectionName}`

/** Writes of one process that aim at the same document wait for each other, which is far cheaper than colliding. */
function queueKey(engine: Engine, write: Write): string | undefined {
  if (write.kind === 'insert') return undefined
  const { _id } = write.filter
  const id = isDoc(_id) && '$eq' in _id ? _id.$eq : _id
  const byId = id !== undefined && !(isDoc(id) && Object.keys(id)[0]?.startsWith('$'))
  if (!byId && !write.options.upsert) return undefined
  return namespaceOf(engine) + fingerprint(byId ? id : write.filter)
}

const reflect = (unit: Unit) => {
  for (const reflection of unit.reflections) reflection()
}

const explained = (engine: Engine, error: unknown) =>
  error instanceof RecorderFailure ? recordFailed(engine, error.plugin, error.cause) : error

// Never queues behind other sessions and never waits for indexes: either could wait for this very transaction.
async function inCallersTransaction<T>(engine: Engine, session: ClientSession, work: Work<T>, at?: Date): Promise<T> {
  const unit = new Unit({ engine, session, atomic: true, at })
  try {
    // A transaction does not isolate its own parallel writes from one another.
    const result = await sessions.run(session, () => work(unit))
    // After a server error the server has aborted the transaction, whatever the settings say.
    const tolerates = (plugin: Plugin, cause: unknown) => isLenient(engine, plugin) && !isServerError(cause)
    const task = followUp(unit, await recordInTransaction(unit, new Set(), tolerates))
    if (task) afterCommit(session, task)
    reflect(unit)
    return result
  } catch (error) {
    const failure = explained(engine, error)
    if (unit.wrote && !isServerError(failure)) doom(session, failure)
    throw failure
  }
}

async function inOwnTransaction<T>(engine: Engine, write: Write, work: Work<T>, options: UnitOptions) {
  const key = options.batch ? undefined : queueKey(engine, write)
  const turn = <R>(tries: number, attempt: () => Promise<R>) =>
    documents.run(key ?? (tries > 0 ? namespaceOf(engine) : undefined), attempt)
  const postponed = new Set<Plugin>()

  for (;;) {
    try {
      const attempt = async (session: ClientSession, tries: number) => {
        const unit = new Unit({ engine, session, atomic: true, at: options.late || tries > 0 ? new Date() : undefined })
        const value = await work(unit)
        return { unit, value, later: await recordInTransaction(unit, postponed) }
      }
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

async function withoutTransaction<T>(engine: Engine, write: Write, work: Work<T>, options: UnitOptions): Promise<T> {
  const unit = new Unit({
    engine,
    session: write.options.session ?? undefined,
    atomic: false,
    writeConcern: writeConcernOf(engine, write.options),
    at: options.late ? new Date() : undefined,
  })
  const collides = !options.batch && write.kind !== 'insert' && (write.options.upsert || !takesOneTrip(unit, write))
  try {
    return await documents.run(collides ? queueKey(engine, write) : undefined, () => work(unit))
  } finally {
    // Whatever was stored before an error stands, and is recorded.
    reflect(unit)
    await followUp(unit, recordTasks(unit))?.()
  }
}

/** Runs captured writes and records them: in the caller's transaction, else in core's own, else one after the other. */
export async function runUnit<T>(engine: Engine, write: Write, work: Work<T>, options: UnitOptions = {}): Promise<T> {
  checkSides(engine)
  const { session } = write.options
  if (session?.inTransaction())
    return inCallersTransaction(engine, session, work, options.late ? new Date() : undefined)

  const committed = (await opensTransactions(engine)) && (await inOwnTransaction(engine, write, work, options))
  if (!committed) return withoutTransaction(engine, write, work, options)
  const { unit, value, later } = committed.result
  reflect(unit)
  await runTasks([followUp(unit, later), ...committed.tasks])
  return value
}
