import type { Context, PatchOperation } from '@goosetrail/core'
import { type Doc, plainNumbers } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { type Ledger, openRow } from '../ledger.js'
import type { Row, RowKind } from '../rows/row.js'
import { pastAfter } from './past.js'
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
  readonly actor: unknown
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
  /** What to pass as `after` for the next page. Undefined on the last. */
  readonly next: Types.ObjectId | undefined
}

export function authorshipOf({ includes }: Ledger, row: Row): Authorship {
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

export async function list(timeline: Timeline, after: unknown, limit: number): Promise<HistoryPage> {
  const { ledger } = timeline
  const from = after === undefined ? undefined : await timeline.row(after)
  if (after !== undefined && !from) throw unknownPoint(timeline, `patch ${after}`)
  const entries: HistoryEntry[] = []
  for await (const stored of timeline.rows({ from, limit: limit + 1 })) {
    if (entries.length === limit) return { entries, next: entries.at(-1)?._id }
    const row = openRow(ledger, stored)
    const ops = ledger.format.opsOf(row) ?? [
      { op: 'replace', path: '', value: (await pastAfter(timeline, row, true)).state },
    ]
    entries.push({ ...authorshipOf(ledger, row), ops: plainNumbers(ops) as PatchOperation[] })
  }
  return { entries, next: undefined }
}
