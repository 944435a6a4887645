import type { Operation } from '../operations/operation.js'
import type { Plugin } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'
import { childOf } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { namesKind } from './kinds.js'

export { touchesSecret } from './secrets.js'

export const decodes = (engine: Engine): boolean => engine.plugins.some(({ stages }) => stages.decode)

/** Two discriminators may store the same path in different ways. A projection can leave out whose document it is. */
function isOthers({ only, stages }: Plugin, result: unknown, operation: Operation | undefined): boolean {
  if (!only || (operation?.kind === 'aggregate' && operation.joined)) return false
  // A pipeline can move secrets into another kind's document, and their projections are finished when they are decoded.
  if (stages.secrets && (operation?.kind === 'aggregate' || operation?.options.projection)) return false
  const named = childOf(result, only.key)
  return namesKind(named) && !equal(named, only.value)
}

/** A result in plain form. Decoders run in the reverse order of encoders. */
export function decode(engine: Engine, result: unknown, operation?: Operation): unknown {
  let value = result
  for (let index = engine.plugins.length - 1; index >= 0; index--) {
    const plugin = engine.plugins[index] as Plugin
    if (plugin.stages.decode && !isOthers(plugin, value, operation))
      value = plugin.stages.decode(value, operation) ?? value
  }
  return value
}
