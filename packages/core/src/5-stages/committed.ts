import { GoosetrailError, messageOf } from '../1-values/errors/goosetrail-error.js'
import { concerns } from '../2-contract/plugin.js'
import type { Task } from '../3-server/transactions/callers-transaction.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'

/** The task for when a unit has committed: its remaining records, then the `committed` hooks. Undefined if there are none. */
export function committed({ store, plugins, changes: all }: UnitOfWork, tasks: readonly Task[]): Task | undefined {
  const listeners = plugins.all
    .map((plugin) => ({
      plugin,
      changes: plugin.stages.committed ? all.filter((change) => concerns(plugin, change)) : [],
    }))
    .filter(({ changes }) => changes.length > 0)
  if (tasks.length === 0 && listeners.length === 0) return undefined

  return async () => {
    const ended = await Promise.allSettled(tasks.map((task) => task()))
    for (const { plugin, changes } of listeners) {
      try {
        await plugin.stages.committed?.(changes)
      } catch (cause) {
        // Throwing would tell the caller that a write had failed which has not.
        const message = `${store.name}: the committed hook of ${plugin.name} threw. ${messageOf(cause)}`
        store.setting('logger').error(new GoosetrailError('COMMITTED_FAILED', message, { cause }))
      }
    }
    const errors = ended.flatMap((end) => (end.status === 'rejected' ? [end.reason as GoosetrailError] : []))
    const [first] = errors
    if (!first) return
    if (errors.length === 1) throw first
    const details = { cause: first.cause, stored: true, rows: errors.flatMap((error) => error.rows ?? []) }
    throw new GoosetrailError(first.code, errors.map((error) => error.message).join('\n'), details)
  }
}
