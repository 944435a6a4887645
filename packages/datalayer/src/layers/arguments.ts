import { GoosetrailError } from '@goosetrail/core/engine'
import { asDocument } from '@goosetrail/core/internal'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { getDb } from '../connection.js'

export const invalidArgument = (owner: string, problem: string): GoosetrailError =>
  new GoosetrailError('INVALID_ARGUMENT', `${owner}: ${problem}`)

/** The fields that BSON would send for an argument, which may be a class instance. Anything else is refused. */
export function documentFrom(owner: string, what: string, value: unknown): Doc {
  // BSON sends a promise or a Set as `{}`, which as a filter means every document.
  const hasFields = isDoc(value) || /^\[object (Object|Map)]$/.test(Object.prototype.toString.call(value))
  const document = hasFields && asDocument(value)
  if (!document) throw invalidArgument(owner, `${what} must be an object.`)
  return document
}

function holdsUndefined(value: unknown): boolean {
  if (Array.isArray(value)) return value.some((element) => element !== undefined && holdsUndefined(element))
  return value === undefined || Object.values(asDocument(value) ?? {}).some(holdsUndefined)
}

/** A write's filter. `ignoreUndefined` drops conditions, which may not widen a delete or leave any write with none. */
export function filterFrom(owner: string, given: unknown, options: Doc, deletes = false): Doc {
  const filter = documentFrom(owner, 'the filter', given)
  if (!(options.ignoreUndefined ?? getDb().bsonOptions.ignoreUndefined) || !holdsUndefined(filter)) return filter
  if (!deletes && Object.values(filter).some((value) => value !== undefined)) return filter
  const problem = 'the filter holds undefined, which `ignoreUndefined` would drop, so that more documents match.'
  throw invalidArgument(owner, `${problem} Nothing was written.`)
}

export function checkArray(owner: string, what: string, value: unknown): void {
  if (!Array.isArray(value)) throw invalidArgument(owner, `${what} must be an array.`)
}

export function checkName(owner: string, what: string, value: unknown): void {
  if (typeof value === 'string' && value !== '' && !value.startsWith('$')) return
  throw invalidArgument(owner, `${what} must be a non-empty string that does not start with $.`)
}
