import { type Doc, isDoc, type Operation } from '@goosetrail/core/kit'
import type { Flag, FlagAction } from './flag.js'
import { optionOf } from './request.js'

const listOf = (clauses: unknown): unknown[] => (Array.isArray(clauses) ? clauses : [])

/** Whether a filter says, of every document that it matches, what the flag must be. */
export function namesFlag(flag: Flag, filter: unknown): boolean {
  if (!isDoc(filter)) return false
  if (filter[flag.field] !== undefined) return true
  const { $and, $or, $nor } = filter
  if (!$and && !$or && !$nor) return false
  const names = (clause: unknown) => namesFlag(flag, clause)
  const isAboutFlagAlone = (clause: unknown) => names(clause) && Object.keys(clause as Doc).length === 1
  return listOf($and).some(names) || listOf($nor).some(isAboutFlagAlone) || (Array.isArray($or) && $or.every(names))
}

/** The condition that hides flagged documents from a filter, except where it asks for them. */
export function hidingFrom(flag: Flag, filter: Doc): Doc | undefined {
  if (namesFlag(flag, filter)) return undefined
  if (!filter.$or) return flag.visible
  const asking = listOf(filter.$or).filter((branch) => namesFlag(flag, branch))
  return asking.length > 0 ? { $or: [flag.visible, ...asking] } : flag.visible
}

/** A hide only reaches live documents, and a show only flagged ones, so that stamps are never overwritten. */
export function conditionForAction(flag: Flag, action: FlagAction, operation: Operation): Doc {
  if (action === 'show') return flag.flagged
  return optionOf(operation, flag.names.only) === true ? { [flag.field]: { $in: [] } } : flag.live
}
