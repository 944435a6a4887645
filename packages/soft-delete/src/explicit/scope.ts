import type { Doc, Operation } from '@goosetrail/core/kit'
import { conditionToTurn, hidingFrom } from '../flag/conditions.js'
import { DELETED, type Flag } from '../flag/flag.js'
import { isAboutDeletion, optionOf, turnOf } from '../flag/request.js'

/** The condition that keeps flagged documents from the overridden methods. */
export function scope(
  flag: Flag,
  overridden: readonly string[],
  operation: Exclude<Operation, { kind: 'insert' }>,
): Doc | undefined {
  const turn = turnOf(flag, operation)
  // The static that restores counts live documents as matched, so that callers can tell them from missing ones.
  if (turn === 'show' && operation.source.query) return { [flag.field]: { $in: [true, false] } }
  if (turn) return conditionToTurn(flag, turn, operation)
  // A save reaches the collection as an `updateOne` too.
  if (!operation.source.query || (operation.kind === 'aggregate' && operation.joined)) return undefined
  if (optionOf(operation, flag.words.only) === true) return flag.raised
  // Deletes reach disabled documents, so restores must too, though both may be an `updateMany`.
  if (flag.words !== DELETED && isAboutDeletion(operation)) return undefined
  const reaches = optionOf(operation, flag.words.with)
  if (reaches === true || (reaches !== false && !overridden.includes(operation.method))) return undefined
  return hidingFrom(
    flag,
    operation.kind === 'aggregate' ? ((operation.pipeline[0]?.$match ?? {}) as Doc) : operation.filter,
  )
}
