import type { Doc, Operation, Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { conditionToTurn, hidingFrom, namesFlag } from './flag/conditions.js'
import type { Flag } from './flag/flag.js'
import { optionOf, turnOf, writesPath } from './flag/request.js'

export const isSoftDelete = (operation: Operation): operation is Extract<Write, { kind: 'delete' }> =>
  operation.kind === 'delete' && optionOf(operation, 'softDelete') !== false

/** A save may reach a deleted document, unless it was loaded as a live one: then it is gone, as after a real delete. */
function savesDeleted({ field }: Flag, operation: Operation): boolean {
  const document = operation.source.document as Document | undefined
  if (operation.kind !== 'update' || !document || operation.source.query) return false
  const isDeleted = document.get(field, null, { getters: false }) === true
  return isDeleted || !document.isSelected(field) || writesPath(operation.update, field)
}

/** The condition that keeps deleted documents from an operation. */
export function scope(flag: Flag, operation: Exclude<Operation, { kind: 'insert' }>): Doc | undefined {
  const turn = isSoftDelete(operation) ? 'hide' : turnOf(flag, operation)
  if (turn) return conditionToTurn(flag, turn, operation)

  // Whoever lists deleted posts still wants their live authors.
  const isJoin = operation.kind === 'aggregate' && operation.joined
  if (!isJoin && optionOf(operation, flag.words.only) === true) return flag.raised
  if (optionOf(operation, flag.words.with) === true) return undefined

  if (operation.kind !== 'aggregate')
    return savesDeleted(flag, operation) ? undefined : hidingFrom(flag, operation.filter)
  if (operation.pipeline.some((stage) => namesFlag(flag, stage.$match))) return undefined
  return hidingFrom(flag, (operation.pipeline[0]?.$match ?? {}) as Doc)
}
