import type { OperationOptions } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'

/** The write concern that a call asks for, if any. Capture needs a reply, so `w: 0` is raised to 1, a client's too. */
export function writeConcernOf(engine: Engine, options: OperationOptions): Doc | undefined {
  const inherited = engine.host.client().writeConcern
  const given = options.writeConcern as Doc | undefined
  if (!given) return inherited?.w === 0 ? { w: 1 } : undefined
  const concern = { ...inherited, ...given }
  return concern.w === 0 ? { ...concern, w: 1 } : concern
}
