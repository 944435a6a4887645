import { matchPaths, type PathMatcher } from '@goosetrail/core'
import { type Doc, equal, fingerprint, isDoc, mapChildren, type Path, setOwn, valueAt } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { jsonForm, lostPaths, revive } from '../rows/json-form.js'
import type { Row, State } from '../rows/row.js'
import { holdsWholeState, isRepair, patched, replayTo, snapshotOf, step } from './step.js'
import type { Timeline } from './timeline.js'

// An old package's rows have no checksums. The only evidence for them is that they lead to the next whole state.

export interface OldReplay {
  /** The state after the row, in the rows' own form. Undefined if the patches do not fit together. */
  readonly state: State | undefined
  /** Whether the rows lead on to the next whole state, or to the stored document. */
  readonly leads: boolean
  /** Whether nothing speaks against `state`. */
  readonly sound: boolean
}

const lostOf = ({ format, target }: HistoryStore) => (format.oldRowsAreJson ? lostPaths(target.model) : matchPaths([]))

// Mongoose shows empty arrays that are not stored, and drops empty objects that are.
function withoutEmpties(value: unknown): unknown {
  const rest = mapChildren(value, withoutEmpties)
  return (isDoc(rest) || Array.isArray(rest)) && Object.keys(rest).length === 0 ? undefined : rest
}

/** What an old package could see of a value. */
const visiblePart = (lost: PathMatcher, value: unknown, path: Path) =>
  withoutEmpties(jsonForm(lost.map(value, () => undefined, path)))

/** A state of old rows in the form of ours. */
export const inCurrentForm = ({ format, target }: HistoryStore, state: Doc, newIds = false): Doc =>
  format.stateOf(format.oldRowsAreJson ? revive(target.model, state, newIds) : state)

/** The state in which our own rows, or else the collection, first show the document. */
async function successorOf(timeline: Timeline): Promise<State | undefined> {
  const { store, image } = timeline
  const first = await timeline.first({ only: 'new' })
  if (!first) return image?.exact ?? null
  if (first.__trail?.kind === 'create') return null
  return first.__trail?.kind === 'baseline' || isRepair(first) ? step(store, null, first) : first.__states?.before
}

/** Replays the old rows on both sides of one, which is in plain form. */
export async function replayOld(timeline: Timeline, row: Row): Promise<OldReplay> {
  const { store } = timeline
  let fits = true
  const onMisfit = () => {
    fits = false
  }
  const state = await replayTo(timeline, row, onMisfit)
  let end = state
  let successor: State | undefined
  for await (const stored of timeline.rows({ from: row, only: 'old' })) {
    const each = openRow(store, stored)
    end = patched(store, end, each, onMisfit)
    successor = snapshotOf(store, each)
    if (successor !== undefined) break
  }
  if (successor === undefined) successor = await successorOf(timeline)

  const lost = lostOf(store)
  const view = (document: Doc) => visiblePart(lost, store.tracked.of(inCurrentForm(store, document)), [])
  const leads = end && successor ? equal(view(end), view(successor)) : end === null && successor === null
  // Of a document that is gone there is no evidence either way.
  return {
    state,
    leads,
    sound: holdsWholeState(store, row) || (fits && end !== undefined && (leads || successor === null)),
  }
}

/**
 * A state of old rows, fit to be written: what those rows could not see is taken from the present document.
 * Unless the rows are sound they may have missed whole fields, so then nothing is removed.
 */
export function reconciled(store: HistoryStore, past: Doc, present: Doc, sound: boolean): Doc {
  const lost = lostOf(store)
  const print = (value: unknown, path: Path) => fingerprint(visiblePart(lost, value, path))

  function merge(then: unknown, now: unknown, path: Path): unknown {
    if (lost(path)) return now ?? then
    if (now === undefined || (then === undefined && sound)) return then
    if (then === undefined || print(then, path) === print(now, path)) return now
    if (Array.isArray(then) && Array.isArray(now)) {
      const spare = new Map<string, unknown[]>()
      for (const [index, element] of now.entries()) {
        const key = print(element, [...path, index])
        spare.set(key, [...(spare.get(key) ?? []), element])
      }
      return then.map((element, index) => spare.get(print(element, [...path, index]))?.shift() ?? element)
    }
    if (!isDoc(then) || !isDoc(now)) return then
    const merged: Doc = {}
    for (const key of new Set([...Object.keys(then), ...Object.keys(now)])) {
      const value = merge(valueAt(then, [key]), valueAt(now, [key]), [...path, key])
      if (value !== undefined) setOwn(merged, key, value)
    }
    return merged
  }
  return merge(store.tracked.of(inCurrentForm(store, past, true)), store.tracked.of(present), []) as Doc
}
