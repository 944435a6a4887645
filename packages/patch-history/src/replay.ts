import { GoosetrailError } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { applyPatch } from './apply-patch.js'
import type { Ledger } from './ledger.js'
import { type PatchRow, ROW_FORMAT } from './row.js'
import { checksumOf } from './tracked-state.js'

type Session = ClientSession | null | undefined

/** The rows that lead to this one, oldest first, from the nearest row that holds a whole state. */
async function rowsUpTo({ side }: Ledger, last: PatchRow, session: Session): Promise<PatchRow[]> {
  const ref = { $eq: last.ref }
  const trail = last.__trail
  const filter = trail
    ? { ref, '__trail.epoch': trail.epoch, '__trail.revision': { $lte: trail.revision } }
    : { ref, '__trail.epoch': null, $or: [{ date: { $lt: last.date } }, { date: last.date, _id: { $lte: last._id } }] }
  const sort: Record<string, -1> = trail ? { '__trail.epoch': -1, '__trail.revision': -1 } : { date: -1, _id: -1 }
  const rows: PatchRow[] = []
  for await (const row of side.find(filter, { sort, session, batchSize: 32 })) {
    rows.push(row as PatchRow)
    if (row.__states) break
  }
  return rows.reverse()
}

/** The tracked state after a row. Throws `HISTORY_BROKEN` unless the rows before it provably lead there. */
export async function stateAfter(ledger: Ledger, last: PatchRow, session: Session): Promise<Doc> {
  const { target, visit } = ledger
  let state: Doc | undefined = {}
  for (const stored of await rowsUpTo(ledger, last, session)) {
    if ((stored.__trail?.v ?? 0) > ROW_FORMAT) {
      throw new GoosetrailError(
        'NEWER_FORMAT',
        `Patch ${stored._id} was written by a newer @goosetrail/patch-history. Upgrade to read it.`,
      )
    }
    const row = visit(stored, (value, path) => target.plainForm(value, path)) as PatchRow
    state = row.__states?.after ?? applyPatch(row.__states?.before ?? state, row.ops)
    const expected = (row.__trail?.checksums as string | undefined)?.split('.')[1]
    if (!state || (expected !== undefined && checksumOf(state) !== expected)) {
      throw new GoosetrailError(
        'HISTORY_BROKEN',
        `The state of ${target.name} ${last.ref} at patch ${last._id} cannot be known: a write before patch ${row._id} was not recorded.`,
      )
    }
  }
  return state
}
