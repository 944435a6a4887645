import type { AnyModel, Context, PathMatcher } from '@goosetrail/core'
import { type Doc, equal, type Image, plainNumbers } from '@goosetrail/core/kit'
import { changesBetween } from '../feed/field-changes.js'
import { memberFor } from '../recorded-collections.js'
import { ignoredPaths, withoutIgnored } from '../states.js'
import { canOverwrite, changedAt, type Problem, type UndoConflict } from './conflict.js'
import type { Reversal } from './reversal.js'
import { revert } from './revert.js'

/** What to do with one document as it is now. */
export interface Plan {
  readonly reversal: Reversal
  readonly current: Image | null
  /** What it is to become: null to be gone, and undefined if nothing is to be done. */
  readonly wanted: Doc | null | undefined
  readonly problems: Problem[]
  /** The documents that must be written first, as they hold a unique value of `wanted`. */
  readonly waitsFor: Plan[]
}

type Decision = Pick<Plan, 'wanted' | 'problems'>

const NOTHING: Decision = { wanted: undefined, problems: [] }

/** The fields in which a document differs from a state. */
function differences(state: Doc, current: Doc, ignored: readonly PathMatcher[]): Problem[] {
  const changes = changesBetween(withoutIgnored(ignored, state), withoutIgnored(ignored, current))
  return changedAt(changes.map(({ path = [] }) => path))
}

function forCreate(
  { collection, after, created, omitted, wasRecreated }: Reversal,
  current: Image,
  context: Context,
): Decision {
  const { target } = collection
  const { trash } = memberFor(collection, current.exact)
  // A real delete would lose what no recorder holds.
  const holdsUnrecorded = !equal(
    target.unrecorded.map(current.exact, () => undefined),
    current.exact,
  )
  const softly = trash && (!wasRecreated || holdsUnrecorded)
  if (softly && trash.isHidden(current.exact)) return NOTHING
  const wanted = softly ? trash.hidden(current.exact, context) : null
  if (after) return { wanted, problems: differences(after, current.exact, ignoredPaths(target, omitted)) }
  if (!created) return NOTHING
  const isUnchanged = equal(created.epoch, current.epoch) && created.revision === current.revision
  return { wanted, problems: isUnchanged ? [] : [{ reason: 'changed' }] }
}

function decide(reversal: Reversal, current: Image | null, context: Context): Decision {
  const { collection, before, after, omitted } = reversal
  if (!before) return current ? forCreate(reversal, current, context) : NOTHING
  const ignored = ignoredPaths(collection.target, omitted)
  if (!current) {
    if (after && differences(before, after, ignored).length === 0) return NOTHING
    return { wanted: before, problems: after ? [{ reason: 'deleted' }] : [] }
  }
  // If the id has a document again, all that it differs in has changed since.
  const { value, conflicts } = revert(before, after ?? current.exact, current.exact, ignored)
  if (equal(value, current.exact)) return NOTHING
  return { wanted: value as Doc, problems: after ? changedAt(conflicts) : differences(before, current.exact, ignored) }
}

export function planFor(reversal: Reversal, current: Image | null, context: Context): Plan {
  const isPossible = reversal.problems.every(canOverwrite)
  const { wanted, problems } = isPossible ? decide(reversal, current, context) : NOTHING
  // Once a document is back, what others did between the context's own writes is no longer in the way.
  const earlier = isPossible && wanted === undefined ? [] : reversal.problems
  const distinct = new Map([...earlier, ...problems].map((problem) => [`${problem.reason} ${problem.field}`, problem]))
  return { reversal, current, wanted, problems: [...distinct.values()], waitsFor: [] }
}

export function modelOf({ reversal, current }: Plan): AnyModel {
  return memberFor(reversal.collection, current?.exact ?? reversal.before).model
}

export const conflictsOf = (plan: Plan): UndoConflict[] =>
  plan.problems.map((problem) => ({ model: modelOf(plan).modelName, id: plainNumbers(plan.reversal.id), ...problem }))
