import type { Doc } from '../1-values/doc.js'
import { narrow } from '../1-values/narrow.js'
import type { Aggregation, Insert, Operation } from '../2-contract/operation.js'
import type { PluginSet } from '../2-contract/plugin-set.js'

/** What the plugins ask of the documents that an operation may reach, if anything. */
export function conditionFor(plugins: PluginSet, operation: Exclude<Operation, Insert>): Doc | undefined {
  if (operation.options.trail?.unscoped) return undefined
  let all: Doc | undefined
  for (const { stages, only } of plugins.all) {
    const own = stages.scope?.(operation)
    if (!own) continue
    const condition = only ? { $or: [{ [only.key]: { $ne: only.value } }, own] } : own
    all = all ? narrow(all, condition) : condition
  }
  return all
}

export function scope<Given extends Exclude<Operation, Insert | Aggregation>>(
  plugins: PluginSet,
  operation: Given,
): Given {
  const condition = conditionFor(plugins, operation)
  return condition ? { ...operation, filter: narrow(operation.filter, condition) } : operation
}
