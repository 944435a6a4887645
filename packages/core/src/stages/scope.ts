import { narrow } from '../capture/guard.js'
import type { Aggregation, Insert, Operation } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'

/** What the plugins ask of the documents that an operation may reach, if anything. */
export function conditionFor(engine: Engine, operation: Exclude<Operation, Insert>): Doc | undefined {
  if (operation.options.trail?.unscoped) return undefined
  let all: Doc | undefined
  for (const { stages, only } of engine.plugins) {
    const own = stages.scope?.(operation)
    if (!own) continue
    const condition = only ? { $or: [{ [only.key]: { $ne: only.value } }, own] } : own
    all = all ? narrow(all, condition) : condition
  }
  return all
}

export function scope<Kind extends Exclude<Operation, Insert | Aggregation>>(engine: Engine, operation: Kind): Kind {
  const condition = conditionFor(engine, operation)
  return condition ? { ...operation, filter: narrow(operation.filter, condition) } : operation
}
