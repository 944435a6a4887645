import type { Change as CoreChange } from '@goosetrail/core'
import { type Doc, equal, isDoc, type Path, valueAt } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { childAt, type FieldChange, type FieldValue, fieldChanges, isAbsent } from '../changes/field-changes.js'
import { softDeletion } from '../changes/soft-deletion.js'
import { type RowTrail, trailOf } from '../trail.js'
import { isHidden, Mask, recordedStates } from '../values/mask.js'
import { storableUser } from '../values/storable-user.js'
import { DISPLAY, Displays, type TrackerSettings } from './displays.js'
import type { Selection } from './selection.js'

export interface Change {
  /** A label, which is not always a path. */
  field: string
  before: unknown
  after: unknown
  /** The path, where the label differs from it. */
  __path?: string
}

/** One entry of a document's history. */
export interface History {
  action: 'updated' | 'added' | 'removed' | 'created' | 'deleted' | 'restored'
  /** Epoch milliseconds. */
  at: number
  changedBy: unknown
  changes: Change[]
  __trail?: RowTrail
}

export interface Tracking extends TrackerSettings {
  readonly selection: Selection
}

/** A change to be logged. `path` is its field, and `depth` says how much of that a pattern names. */
interface TrackedChange extends FieldChange {
  readonly path: Path
  readonly depth: number
}

function chosenChanges(tracking: Tracking, change: CoreChange['exact']): TrackedChange[] {
  const { target, selection } = tracking
  const tracked = (state: unknown) => target.untracked.map(state, () => undefined)
  const display = (value: unknown) => valueAt(value, [DISPLAY])
  const all = fieldChanges(tracked(change.before), tracked(change.after), {
    whole: (path, a, b) =>
      isHidden(tracking, path) || (!equal(display(a), display(b)) && !selection.reachesInside(path)),
    edited: (path, a, b) =>
      isDoc(a) && isDoc(b) ? selection.reachesInside(path) : selection.depthOf(path) === undefined,
  })
  return all.flatMap((each) => {
    const own = each.after.path
    // A new `_display` is a change to the object that it stands for.
    const holder = own.length > 1 && own.at(-1) === DISPLAY ? own.slice(0, -1) : own
    const path = typeof holder.at(-1) === 'number' && (each.element || holder !== own) ? holder.slice(0, -1) : holder
    const depth = (each.element ? selection.depthOf(path) : undefined) ?? selection.depthOf(holder)
    // A pattern inside a value that may not be looked into is served by the whole value.
    const inner = isHidden(tracking, own) && selection.reachesInside(own) ? own.length : undefined
    const named = depth ?? inner
    return named === undefined || selection.excludes(holder)
      ? []
      : { ...each, path, depth: Math.min(named, path.length) }
  })
}

async function labelOf(
  tracking: Tracking,
  displays: Displays,
  { path, depth }: TrackedChange,
  document: Doc,
): Promise<string> {
  const [named, rest] = [path.slice(0, depth), path.slice(depth)]
  for (let length = named.length - 1; length > 0; length--) {
    const at = [...named.slice(0, length), DISPLAY]
    const value = typeof named[length - 1] === 'number' ? valueAt(document, at) : undefined
    if (isAbsent(value) || isHidden(tracking, at)) continue
    const withinElement = named.slice(named.slice(0, -1).findLastIndex((key) => typeof key === 'number') + 1)
    return [(await displays.of({ value, path: at }, document)).value, ...withinElement, ...rest].join(' ')
  }
  return [named.join('.'), ...rest].join(' ')
}

function actionOf(change: CoreChange, chosen: readonly TrackedChange[]): History['action'] {
  const deletion = softDeletion(change.intent)
  if (deletion) return deletion === 'hides' ? 'deleted' : 'restored'
  const kinds = new Set(chosen.filter(({ element }) => element).map(({ kind }) => kind))
  return kinds.size !== 1 ? 'updated' : kinds.has('add') ? 'added' : 'removed'
}

function changedByOf({ target }: Tracking, { source, context }: CoreChange, mask: Mask): unknown {
  const option = source.query ? source.options.changedBy : undefined
  if (!isAbsent(option)) return storableUser(target, option)
  if (!isAbsent(context.actor)) return context.actor
  const path = ['_changedBy']
  const own = (source.document as Doc | undefined)?._changedBy
  const value = isAbsent(own) ? undefined : target.unrecorded.map(storableUser(target, own), () => undefined, path)
  if (value !== undefined) return mask.value({ value, path }, ['changedBy'])
  return source.query ? '' : null
}

/** The entry for an update, or undefined if no tracked field changed. */
export async function historyEntry(tracking: Tracking, change: CoreChange, session: ClientSession | undefined) {
  const isDeletion = softDeletion(change.intent) !== undefined
  const recorded = recordedStates(tracking.target, change)
  const chosen = chosenChanges(tracking, recorded)
  if (chosen.length === 0 && !isDeletion) return undefined

  const mask = new Mask(tracking)
  const displays = new Displays(tracking, session)
  async function shown(fieldValue: FieldValue, document: Doc, at: Path): Promise<unknown> {
    if (Array.isArray(fieldValue.value) && !isHidden(tracking, fieldValue.path)) {
      const elements: unknown[] = []
      for (const index of fieldValue.value.keys())
        elements.push(await shown(childAt(fieldValue, index), document, [...at, index]))
      return elements
    }
    const { value, path } = await displays.of(fieldValue, document)
    return mask.value({ value: tracking.selection.trimmed(value, path), path }, at) ?? null
  }

  const changes: Change[] = []
  for (const [index, each] of chosen.entries()) {
    const field = await labelOf(tracking, displays, each, recorded.after as Doc)
    const path = each.path.join('.')
    changes.push({
      field,
      before: await shown(each.before, recorded.before as Doc, ['changes', index, 'before']),
      after: await shown(each.after, recorded.after as Doc, ['changes', index, 'after']),
      ...(path !== field && { __path: path }),
    })
  }
  const entry: History = {
    action: actionOf(change, chosen),
    at: change.at.getTime(),
    changedBy: changedByOf(tracking, change, mask),
    changes,
    __trail: trailOf(change, change.intent),
  }
  return Object.assign(entry, mask.fields)
}
