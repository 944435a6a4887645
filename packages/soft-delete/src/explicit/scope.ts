import type { Doc, Operation } from '@goosetrail/core/kit'
import { conditionForAction, hidingFrom } from '../flag/conditions.js'
import { DELETED, type Flag } from '../flag/flag.js'
import { actionOf, isAboutDeletion, optionOf } from '../flag/request.js'

/** The condition that keeps flagged documents from the overridden methods. */
export function scope(
  flag: Flag,
  overridden: readonly string[],
  operation: Exclude<Operation, { kind: 'insert' }>,
): Doc | undefined {
  const action = actionOf(flag, operation)
  // The static that restores counts live documents as matched, so that callers can tell them from missing ones.
  if (action === 'show' && operation.source.query) return { [flag.field]: { $in: [true, false] } }
  if (action) return conditionForAction(flag, action, operation)
  // A save is sent as an `updateOne` too, but has no query, and is never filtered.
  if (!operation.source.query || (operation.kind === 'aggregate' && operation.joined)) return undefined
  if (optionOf(operation, flag.names.only) === true) return flag.flagged
  // Deletes reach disabled documents, so restores must too, though both may be an `updateMany`.
  if (flag.names !== DELETED && isAboutDeletion(operation)) return undefined
  const reaches = optionOf(operation, flag.names.with)
  if (reaches === true || (reaches !== false && !overridden.includes(operation.method))) return undefined
  return hidingFrom(
    flag,
    operation.kind === 'aggregate' ? ((operation.pipeline[0]?.$match ?? {}) as Doc) : operation.filter,
  )
}
