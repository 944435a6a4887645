import type { Operation } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'

export const decodes = (engine: Engine): boolean => engine.plugins.some(({ stages }) => stages.decode)

/** A result in plain form. Decoders run in the reverse order of encoders. */
export function decode(engine: Engine, result: unknown, operation?: Operation): unknown {
  return engine.plugins.reduceRight((value, { stages }) => stages.decode?.(value, operation) ?? value, result)
}
