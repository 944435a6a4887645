import { covers } from '../capture/unit.js'
import type { Operation } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'

/** The operation with its values in stored form. */
export function encode<Kind extends Operation>(engine: Engine, operation: Kind): Kind {
  return engine.plugins.reduce((current, plugin) => {
    if (current.kind === 'insert' && !covers(plugin, current.document)) return current
    return (plugin.stages.encode?.(current) as Kind | undefined) ?? current
  }, operation)
}
