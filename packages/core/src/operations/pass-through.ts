import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'
import type { Statement } from './call.js'
import { traitsOf, type WriteMethod } from './methods.js'
import type { Write } from './operation.js'

export function statementOf(write: Write): Statement {
  if (write.kind === 'insert') return { document: write.document }
  if (write.kind === 'delete') return { filter: write.filter }
  return write.kind === 'update'
    ? { filter: write.filter, update: write.update }
    : { filter: write.filter, replacement: write.document }
}

/** Hands a statement to the driver's own method. */
export function passThrough(
  engine: Engine,
  method: WriteMethod,
  statement: Statement,
  options: Doc | undefined,
): Promise<unknown> {
  const { filter, update, replacement, document } = statement
  const args = { insert: [document], update: [filter, update], replace: [filter, replacement], delete: [filter] }
  return Reflect.apply(engine.raw[method], engine.raw, [...args[traitsOf(method).kind], options])
}
