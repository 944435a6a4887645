import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { GoosetrailError, messageOf, type UnstoredRows } from '../1-values/errors/goosetrail-error.js'
import type { Change } from '../2-contract/change.js'
import { concerns, type Plugin } from '../2-contract/plugin.js'
import { storedMark } from '../2-contract/revision.js'
import type { Recording } from '../2-contract/stages.js'
import type { SideCollection } from '../2-contract/target.js'
import { isTransient } from '../3-server/server-errors.js'
import type { Side } from '../3-server/side/side-collection.js'
import type { Store } from '../3-server/store.js'
import type { Task } from '../3-server/transactions/callers-transaction.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'
import { DeleteAccount } from './account-for-deletes.js'

/** A recorder failed in a transaction, which can therefore not commit. */
export class RecorderFailure extends Error {
  readonly plugin: Plugin
  constructor(plugin: Plugin, cause: unknown) {
    super(messageOf(cause), { cause })
    this.plugin = plugin
  }
}

export const isLenient = (store: Store, { stages }: Plugin): boolean =>
  stages.onRecordError !== undefined || store.setting('onRecordError') === 'log'

export function recordFailed(store: Store, plugin: Plugin, cause: unknown, rows?: UnstoredRows[]): GoosetrailError {
  const state = rows ? 'The write was stored, but' : 'The write was not stored, because'
  const message = `${store.name}: ${state} ${plugin.name} could not record it. ${messageOf(cause)}`
  return new GoosetrailError('RECORD_FAILED', message, { cause, stored: rows !== undefined, rows })
}

function report(store: Store, plugin: Plugin, error: GoosetrailError): void {
  if (plugin.stages.onRecordError) plugin.stages.onRecordError(error)
  else store.setting('logger').error(error)
}

async function mark(
  unit: UnitOfWork,
  session: ClientSession | undefined,
  plugin: Plugin,
  changes: readonly Change[],
  text = plugin.stages.mark,
): Promise<void> {
  const { store, writeConcern } = unit
  const field = store.revisionField
  const living = changes.filter((change) => change.after)
  if (living.length === 0 || typeof text !== 'string') return
  const filter: Doc = {
    _id: { $in: living.map(({ id }) => id) },
    [`${field}.e`]: { $in: living.map(({ epoch }) => epoch) },
  }
  const update: Doc = { $addToSet: { [`${field}.m`]: storedMark(store.bson, text) } }
  await unit.stored(store.raw.updateMany(filter, update, { session, ...(writeConcern && { writeConcern }) }))
}

/** Runs work whose write already stands. A failure names the rows that are missing. */
async function afterTheWrite(
  unit: UnitOfWork,
  plugin: Plugin,
  work: (insert: Recording['insert']) => unknown,
): Promise<void> {
  const missing: UnstoredRows[] = []
  try {
    await work(async (side, rows) => {
      const { failed, error, unconfirmed } = await (side as Side).insertShared(rows, unit.writeConcern)
      unit.unconfirmed ??= unconfirmed
      if (failed.length === 0) return
      missing.push({ collection: side.name, rows: failed })
      throw error
    })
  } catch (cause) {
    // A recorder that stores rows by its own means names them in its error.
    if (cause instanceof GoosetrailError && cause.rows) missing.push(...cause.rows)
    const error = recordFailed(unit.store, plugin, cause, missing)
    if (!isLenient(unit.store, plugin)) throw error
    report(unit.store, plugin, error)
  }
}

function recordAfterTheWrite(unit: UnitOfWork, plugin: Plugin, changes: readonly Change[]): Promise<void> {
  return afterTheWrite(unit, plugin, (insert) =>
    plugin.stages.record?.(changes, {
      session: undefined,
      insert,
      mark: (marked, text) => mark(unit, undefined, plugin, marked, text),
    }),
  )
}

/** What may happen to a transaction when a recorder fails in it. */
export interface RecordPolicy {
  /** Recorders that failed in an earlier try, and are now left until after the commit. */
  readonly postponed?: ReadonlySet<Plugin>
  /** Whether the transaction goes on after this failure. */
  readonly tolerates?: (plugin: Plugin, cause: unknown) => boolean
  /** Hears of each mark. A follower needs it for documents that it knows from older images. */
  readonly marked?: (changes: readonly Change[], text: string) => void
}

/**
 * Gives a unit's changes to each recorder, and returns what is left to do once the write stands: rows bound for another
 * client, and all recording if the unit has no transaction.
 */
export async function record(unit: UnitOfWork, { postponed, tolerates, marked }: RecordPolicy): Promise<Task[]> {
  const { session, callers } = unit
  const send = (command: () => Promise<void>) => (callers ? callers.send(command) : command())
  const later: Task[] = []
  const deletes = DeleteAccount.of(unit)
  for (const plugin of unit.plugins.all) {
    const changes = plugin.stages.record ? unit.changes.filter((change) => concerns(plugin, change)) : []
    if (changes.length === 0) continue
    if (!unit.atomic || postponed?.has(plugin)) {
      later.push(() => recordAfterTheWrite(unit, plugin, changes))
      continue
    }
    const insert = async (side: SideCollection, rows: readonly Doc[]) => {
      if (!side.sharesTransactions)
        return void later.push(() => afterTheWrite(unit, plugin, (store) => store(side, rows)))
      await send(() => side.insert(rows, { session }))
      deletes?.noteRows(plugin, side, rows)
    }
    try {
      callers?.assertOpen()
      await plugin.stages.record?.(changes, {
        session,
        insert,
        async mark(some, given) {
          const text = given ?? plugin.stages.mark
          if (typeof text === 'string') marked?.(some, text)
          // In a follower's transaction a write to a busy document would conflict, and a mark that is lost does no harm.
          if (unit.deferred) later.push(() => mark(unit, undefined, plugin, some, text))
          else await send(() => mark(unit, session, plugin, some, text))
        },
      })
    } catch (cause) {
      callers?.assertOpen()
      if (isTransient(cause)) throw cause
      if (!tolerates?.(plugin, cause)) throw new RecorderFailure(plugin, cause)
      later.push(() => afterTheWrite(unit, plugin, () => Promise.reject(cause)))
    }
  }
  const unaccounted = deletes && (await deletes.unaccounted())
  if (deletes && unaccounted?.length) await send(() => deletes.leaveReceipts(unaccounted))
  return later
}
