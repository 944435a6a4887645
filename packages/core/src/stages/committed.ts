import { concerns, type Unit } from '../capture/unit.js'
import { GoosetrailError, messageOf } from '../errors/goosetrail-error.js'
import type { Task } from './record.js'

/** What follows once a unit stands: its remaining records, and then the `committed` hooks. Undefined if nothing. */
export function followUp({ engine, changes: all }: Unit, tasks: readonly Task[]): Task | undefined {
  const listeners = engine.plugins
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
        const message = `${engine.name}: the committed hook of ${plugin.name} threw. ${messageOf(cause)}`
        engine.setting('logger').error(new GoosetrailError('COMMITTED_FAILED', message, { cause }))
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
