import { type Doc, isDoc, without } from '@goosetrail/core/kit'
import { type ActivityChange, changesBetween } from '../feed/field-changes.js'
import type { RecordedCollection } from '../recorded-collections.js'
import { ignoredPaths, withoutIgnored } from '../states.js'

/** A document at one point, decrypted and with exact types. */
export interface DocumentState {
  /** Null where there was none. */
  readonly document: Doc | null
  /** The patterns of the paths that history does not hold, and that `document` therefore lacks. */
  readonly omitted: readonly string[]
}

const isHollow = (value: unknown): boolean =>
  value === undefined || (isDoc(value) && Object.values(value).every(isHollow))

/** The differences between two states, but for timestamps and for the paths that either leaves out. */
export function compareStates(
  { target }: RecordedCollection,
  from: DocumentState,
  to: DocumentState,
): ActivityChange[] {
  const ignored = ignoredPaths(target, [...new Set([...from.omitted, ...to.omitted])])
  const fieldsOf = ({ document }: DocumentState) => withoutIgnored(ignored, without(document ?? {}, '_id'))
  // One recorder keeps the empty object that an omitted value leaves behind, and another does not.
  const isLeftover = ({ from, to, path = [] }: ActivityChange) =>
    isHollow(from) && isHollow(to) && ignored.some((matcher) => matcher.touches(path))
  return changesBetween(fieldsOf(from), fieldsOf(to)).filter((change) => !isLeftover(change))
}
