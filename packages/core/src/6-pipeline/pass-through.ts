import type { Doc } from '../1-values/doc.js'
import { traitsOf, type WriteMethod } from '../2-contract/methods.js'
import type { Write } from '../2-contract/operation.js'
import type { Store } from '../3-server/store.js'
import type { Statement } from './call.js'

export function statementOf(write: Write): Statement {
  if (write.kind === 'insert') return { document: write.document }
  if (write.kind === 'delete') return { filter: write.filter }
  return write.kind === 'update'
    ? { filter: write.filter, update: write.update }
    : { filter: write.filter, replacement: write.document }
}

/** Hands a statement to the driver's own method. */
export function passThrough(
  { raw }: Pick<Store, 'raw'>,
  method: WriteMethod,
  statement: Statement,
  options: Doc | undefined,
): Promise<unknown> {
  const { filter, update, replacement, document } = statement
  const args = { insert: [document], update: [filter, update], replace: [filter, replacement], delete: [filter] }
  return Reflect.apply(raw[method], raw, [...args[traitsOf(method).kind], options])
}
