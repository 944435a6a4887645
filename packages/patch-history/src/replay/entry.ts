import type { Actor, Context, PatchOperation } from '@goosetrail/core'
import { takePage } from '@goosetrail/core/internal'
import { type Doc, plainNumbers } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { type HistoryStore, openRow } from '../history-store.js'
import type { Row, RowKind } from '../rows/row.js'
import { stateAfter } from './past-state.js'
import { unknownPoint } from './point.js'
import type { Timeline } from './timeline.js'

/** Who made a change, when, and why. An old package's rows tell only `_id`, `date` and `includes`. */
export interface Authorship {
  /** The patch's id. */
  readonly _id: Types.ObjectId
  readonly date: Date
  readonly revision: number | undefined
  readonly kind: RowKind | undefined
  /** What the write was for, such as `'restore'`, `'soft-delete'` or `'repair'`. */
  readonly intent: string | undefined
  /** The context's actor. */
  readonly actor: Actor | undefined
  readonly context: Context | undefined
  /** The fields of the `includes` option. */
  readonly includes: Doc
}

/** One row of a history, with its values in plain form. */
export interface HistoryEntry extends Authorship {
  readonly ops: readonly PatchOperation[]
}

export interface HistoryPage {
  readonly entries: HistoryEntry[]
  /** What to pass as `cursor` for the next page. Undefined on the last. */
  readonly next: Types.ObjectId | undefined
}

export function authorshipOf({ includes }: HistoryStore, row: Row): Authorship {
  const { _id, date, __trail: trail } = row
  const names = includes.map(({ name }) => name)
  const context = plainNumbers(names.includes('context') ? trail?.context : row.context) as Context | undefined
  return {
    _id,
    date,
    revision: trail?.revision,
    kind: trail?.kind,
    intent: trail?.intent,
    actor: context?.actor,
    context,
    includes: Object.fromEntries(names.filter((name) => name in row).map((name) => [name, plainNumbers(row[name])])),
  }
}

export async function list(timeline: Timeline, cursor: unknown, limit: number): Promise<HistoryPage> {
  const { store } = timeline
  const from = cursor === undefined ? undefined : await timeline.row(cursor)
  if (cursor !== undefined && !from) throw unknownPoint(timeline, `patch ${cursor}`)
  const { page, last } = await takePage(timeline.rows({ from, limit: limit + 1 }), limit)
  const entries: HistoryEntry[] = []
  for (const row of page.map((stored) => openRow(store, stored))) {
    const whole = async () => [{ op: 'replace', path: '', value: (await stateAfter(timeline, row, true)).state }]
    const ops = plainNumbers(store.format.opsOf(row) ?? (await whole())) as PatchOperation[]
    entries.push({ ...authorshipOf(store, row), ops })
  }
  return { entries, next: last?._id }
}
