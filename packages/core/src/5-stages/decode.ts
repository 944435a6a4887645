import { childOf } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import type { Operation } from '../2-contract/operation.js'
import type { Plugin } from '../2-contract/plugin.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import { isDiscriminatorValue } from './discriminator-reach.js'

/** Two discriminators may store the same path in different ways. A projection can leave out whose document it is. */
function isAnotherDiscriminators({ only, stages }: Plugin, result: unknown, operation: Operation | undefined): boolean {
  if (!only || (operation?.kind === 'aggregate' && operation.joined)) return false
  // A pipeline can move secrets into another discriminator's document, and their projections are finished when they are decoded.
  if (stages.secrets && (operation?.kind === 'aggregate' || operation?.options.projection)) return false
  const named = childOf(result, only.key)
  return isDiscriminatorValue(named) && !equal(named, only.value)
}

/** A result in plain form. Decoders run in the reverse order of encoders. */
export function decode(plugins: PluginSet, result: unknown, operation?: Operation): unknown {
  let value = result
  for (let index = plugins.all.length - 1; index >= 0; index--) {
    const plugin = plugins.all[index] as Plugin
    if (plugin.stages.decode && !isAnotherDiscriminators(plugin, value, operation))
      value = plugin.stages.decode(value, operation) ?? value
  }
  return value
}
