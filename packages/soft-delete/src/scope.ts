import { callMethod } from '@goosetrail/core/internal'
import type { Doc, Operation, Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { conditionForAction, hidingFrom, namesFlag } from './flag/conditions.js'
import type { Flag } from './flag/flag.js'
import { actionOf, optionOf, writesPath } from './flag/request.js'

export const isSoftDelete = (operation: Operation): operation is Extract<Write, { kind: 'delete' }> =>
  operation.kind === 'delete' && optionOf(operation, 'softDelete') !== false

/** Documents whose flag the application has changed while it was true. */
const cleared = new WeakSet<object>()

/** A setter for the flag. Once it is changed, nothing else says whether the document was loaded as a deleted one. */
export function noteClearing(this: object, value: unknown, previous: unknown): unknown {
  if (previous === true) cleared.add(this)
  return value
}

/** Whether a save may reach a deleted document. One that was loaded live is gone, as after a real delete. */
function mayBeDeleted({ field }: Flag, document: Document): boolean {
  const isDeleted = callMethod(document, 'get', field, null, { getters: false }) === true
  return isDeleted || !callMethod(document, 'isSelected', field)
}

function savesDeleted(flag: Flag, operation: Operation): boolean {
  const document = operation.source.document as Document | undefined
  if (operation.kind !== 'update' || !document || operation.source.query) return false
  return mayBeDeleted(flag, document) || (cleared.has(document) && writesPath(operation.update, flag.field))
}

/** The condition for a save that has nothing to write. */
export function scopeOfEmptySave(flag: Flag, document: Document, options: Doc): Doc | undefined {
  return options[flag.names.with] === true || mayBeDeleted(flag, document) ? undefined : flag.visible
}

/** The condition that keeps deleted documents from an operation. */
export function scope(flag: Flag, operation: Exclude<Operation, { kind: 'insert' }>): Doc | undefined {
  const action = isSoftDelete(operation) ? 'hide' : actionOf(flag, operation)
  if (action) return conditionForAction(flag, action, operation)

  // Whoever lists deleted posts still wants their live authors.
  const isJoin = operation.kind === 'aggregate' && operation.joined
  if (!isJoin && optionOf(operation, flag.names.only) === true) return flag.flagged
  if (optionOf(operation, flag.names.with) === true) return undefined

  if (operation.kind !== 'aggregate')
    return savesDeleted(flag, operation) ? undefined : hidingFrom(flag, operation.filter)
  if (operation.pipeline.some((stage) => namesFlag(flag, stage.$match))) return undefined
  return hidingFrom(flag, (operation.pipeline[0]?.$match ?? {}) as Doc)
}
