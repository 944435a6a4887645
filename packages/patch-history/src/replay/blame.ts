import { diff, type PatchOperation } from '@goosetrail/core'
import { fromPointer, isDoc, type Path, setOwn, toPointer } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { jsonForm } from '../rows/json-form.js'
import { isOld, type Row, type State } from '../rows/row.js'
import { Chain } from './chain.js'
import { type Authorship, authorshipOf } from './entry.js'
import { replayOld } from './old-rows.js'
import { isRepair, patched, startOf } from './step.js'
import type { Timeline } from './timeline.js'

/** For each field, by its dotted path, the last change to it. Null if that change was not recorded. */
export type Blame = Record<string, Authorship | null>

interface Touch {
  readonly order: number
  readonly by: Authorship | null
}

/** The last change at each path, and the last one anywhere inside it. */
class Touches {
  readonly #at = new Map<string, Touch>()
  readonly #within = new Map<string, Touch>()
  #order = 0

  constructor(private readonly store: HistoryStore) {}

  /** Without operations, anything may have changed. */
  note(ops: readonly PatchOperation[] | undefined, by: Authorship | null): void {
    const touch = { order: ++this.#order, by: ops ? by : null }
    for (const pointer of ops?.flatMap((op) => (op.op === 'move' ? [op.path, op.from] : op.path)) ?? ['']) {
      const path = fromPointer(pointer)
      if (this.store.target.untracked(path) || this.store.tracked.excludes(path)) continue
      this.#at.set(pointer, touch)
      for (let depth = 1; depth < path.length; depth++) this.#within.set(toPointer(path.slice(0, depth)), touch)
    }
  }

  /** The blame of every field in a value, through objects. An array is one field, and so is a secret. */
  collect(value: unknown, path: Path, above: Touch | undefined, blame: Blame): Blame {
    const later = (a?: Touch, b?: Touch) => ((a?.order ?? 0) > (b?.order ?? 0) ? a : b)
    const whole = later(above, this.#at.get(toPointer(path)))
    if (path.length > 0) setOwn(blame, path.join('.'), later(whole, this.#within.get(toPointer(path)))?.by ?? null)
    if (!isDoc(value) || this.store.target.isSecret(path)) return blame
    for (const [key, child] of Object.entries(value)) this.collect(child, [...path, key], whole, blame)
    return blame
  }
}

export async function blame(timeline: Timeline): Promise<Blame> {
  const { store, image } = timeline
  if (!image) return {}
  const touches = new Touches(store)
  const chain = new Chain(store)
  // A commit's patcher may give values back in JSON form.
  const view = (state: State) => (store.format.name === 'git' ? jsonForm(state) : state) ?? {}
  const between = (a: State | undefined, b: State | undefined) =>
    a === undefined || b === undefined ? undefined : a === b ? [] : diff(view(a), view(b))
  let old: Row | undefined
  let oldState: State | undefined = null

  for await (const stored of timeline.rows()) {
    if (await timeline.isAfterImage(stored)) break
    const row = openRow(store, stored)
    const before: State | undefined = isOld(row) ? oldState : chain.state
    const after: State | undefined = patched(store, before, row)
    const isBaseline = row.__trail?.kind === 'baseline'
    const start = isBaseline ? after : startOf(row)

    if (old && !isOld(row)) {
      if (!(await replayOld(timeline, old)).leads) touches.note(undefined, null)
      old = undefined
    } else if (start !== undefined) touches.note(between(before, start), null)
    if (!isBaseline) {
      const ops = store.format.opsOf(row) ?? between(start === undefined ? before : start, after)
      touches.note(ops, isRepair(row) ? null : authorshipOf(store, row))
    }
    if (isOld(row)) {
      old = row
      oldState = after
    } else {
      chain.add(row)
      touches.note(between(after, chain.state), null)
    }
  }

  if (!old) touches.note(between(chain.state, store.format.stateOf(image.exact)), null)
  else if (!(await replayOld(timeline, old)).leads) touches.note(undefined, null)
  return touches.collect(store.tracked.of(image.exact), [], undefined, {})
}
