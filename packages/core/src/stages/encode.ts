import { covers } from '../capture/unit.js'
import type { Aggregation, Operation } from '../operations/operation.js'
import type { Plugin } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'

/** Whether an operation through a base model is plainly about other documents than a discriminator's. */
function isForOthers(plugin: Plugin, operation: Operation): boolean {
  const { only } = plugin
  if (!only || operation.kind === 'aggregate') return false
  if (operation.kind === 'insert') return !covers(plugin, operation.document)
  const named = operation.kind === 'replace' ? operation.document[only.key] : operation.filter[only.key]
  const becomes = operation.kind === 'update' && Object(Object(operation.update).$set)[only.key]
  return typeof named === 'string' && named !== only.value && becomes !== only.value
}

/** The operation with its values in stored form. */
export function encode<Kind extends Operation>(engine: Engine, operation: Kind): Kind {
  let current = operation
  for (const plugin of engine.plugins) {
    if (!plugin.stages.encode || isForOthers(plugin, current)) continue
    current = (plugin.stages.encode(current) as Kind | undefined) ?? current
  }
  return current
}

/** A pipeline that joins the collection of `joined`, with what it says of that one's values in stored form. */
export function encodeJoining(aggregation: Aggregation, joined: Engine): Aggregation {
  let { pipeline } = aggregation
  for (const { stages } of joined.plugins) pipeline = stages.encodeJoining?.({ ...aggregation, pipeline }) ?? pipeline
  return { ...aggregation, pipeline }
}
