import type { ClientSession } from 'mongodb'
import type { Change } from '../capture/change.js'
import { isTransient } from '../capture/server-errors.js'
import { concerns, type Unit } from '../capture/unit.js'
import { GoosetrailError, messageOf, type UnstoredRows } from '../errors/goosetrail-error.js'
import type { Plugin, Recording } from '../plugins/stages.js'
import type { Side, SideCollection } from '../record/side-collection.js'
import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'

export type Task = () => Promise<void>

/** A recorder failed in a transaction, which can therefore not commit. */
export class RecorderFailure extends Error {
  readonly plugin: Plugin
  constructor(plugin: Plugin, cause: unknown) {
    super(messageOf(cause), { cause })
    this.plugin = plugin
  }
}

export const isLenient = (engine: Engine, { stages }: Plugin): boolean =>
  stages.onRecordError !== undefined || engine.setting('onRecordError') === 'log'

export function recordFailed(engine: Engine, plugin: Plugin, cause: unknown, rows?: UnstoredRows[]): GoosetrailError {
  const state = rows ? 'The write was stored, but' : 'The write was not stored, because'
  const message = `${engine.name}: ${state} ${plugin.name} could not record it. ${messageOf(cause)}`
  return new GoosetrailError('RECORD_FAILED', message, { cause, stored: rows !== undefined, rows })
}

export function report(engine: Engine, plugin: Plugin, error: GoosetrailError): void {
  if (plugin.stages.onRecordError) plugin.stages.onRecordError(error)
  else engine.setting('logger').error(error)
}

async function mark(
  { engine, writeConcern }: Unit,
  session: ClientSession | undefined,
  plugin: Plugin,
  changes: readonly Change[],
  text = plugin.stages.mark,
): Promise<void> {
  const field = engine.revisionField
  const living = changes.filter((change) => change.after)
  if (living.length === 0 || typeof text !== 'string') return
  const filter: Doc = {
    _id: { $in: living.map(({ id }) => id) },
    [`${field}.e`]: { $in: living.map(({ epoch }) => epoch) },
  }
  const update: Doc = { $addToSet: { [`${field}.m`]: text } }
  await engine.raw.updateMany(filter, update, { session, ...(writeConcern && { writeConcern }) })
}

/** Runs work whose write already stands. A failure names the rows that are missing. */
async function afterTheWrite(
  unit: Unit,
  plugin: Plugin,
  work: (insert: Recording['insert']) => unknown,
): Promise<void> {
  const missing: UnstoredRows[] = []
  try {
    await work(async (side, rows) => {
      const { failed, error } = await (side as Side).insertShared(rows, unit.writeConcern)
      if (failed.length === 0) return
      missing.push({ collection: side.name, rows: failed })
      throw error
    })
  } catch (cause) {
    // A recorder that stores rows by its own means names them in its error.
    if (cause instanceof GoosetrailError && cause.rows) missing.push(...cause.rows)
    const error = recordFailed(unit.engine, plugin, cause, missing)
    if (!isLenient(unit.engine, plugin)) throw error
    report(unit.engine, plugin, error)
  }
}

const changesFor = (unit: Unit, plugin: Plugin) => unit.changes.filter((change) => concerns(plugin, change))

function recordAfterTheWrite(unit: Unit, plugin: Plugin): Promise<void> {
  const changes = changesFor(unit, plugin)
  return afterTheWrite(unit, plugin, (insert) =>
    plugin.stages.record?.(changes, {
      session: undefined,
      insert,
      mark: (marked, text) => mark(unit, undefined, plugin, marked, text),
    }),
  )
}

const recorders = (unit: Unit) =>
  unit.engine.plugins.filter(
    (plugin) => plugin.stages.record && unit.changes.some((change) => concerns(plugin, change)),
  )

/** The tasks that record a unit that had no transaction. */
export const recordTasks = (unit: Unit): Task[] =>
  recorders(unit).map((plugin) => () => recordAfterTheWrite(unit, plugin))

/**
 * Records a unit in its transaction, and returns what is left to do after the commit: rows bound for another client,
 * and the work of the `postponed` plugins. `tolerates` may let the transaction go on after a plugin's failure.
 */
export async function recordInTransaction(
  unit: Unit,
  postponed: ReadonlySet<Plugin>,
  tolerates?: (plugin: Plugin, cause: unknown) => boolean,
): Promise<Task[]> {
  const { session } = unit
  const later: Task[] = []
  for (const plugin of recorders(unit)) {
    if (postponed.has(plugin)) {
      later.push(() => recordAfterTheWrite(unit, plugin))
      continue
    }
    const insert = async (side: SideCollection, rows: readonly Doc[]) => {
      if (side.sharesTransactions) await side.insert(rows, { session })
      else later.push(() => afterTheWrite(unit, plugin, (store) => store(side, rows)))
    }
    try {
      await plugin.stages.record?.(changesFor(unit, plugin), {
        session,
        insert,
        mark: (marked, text) => mark(unit, session, plugin, marked, text),
      })
    } catch (cause) {
      if (isTransient(cause)) throw cause
      if (!tolerates?.(plugin, cause)) throw new RecorderFailure(plugin, cause)
      later.push(() => afterTheWrite(unit, plugin, () => Promise.reject(cause)))
    }
  }
  return later
}
