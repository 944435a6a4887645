import type { Change } from '@goosetrail/core'
import { fingerprint, type Recording } from '@goosetrail/core/kit'
import type { Ledger } from './ledger.js'
import { makeRow } from './rows/make-row.js'
import { type Draft, EPOCH, type Row } from './rows/row.js'

function draftFor({ format, tracked }: Ledger, change: Change): Draft {
  const { id, kind, epoch, revision, at: date, context, intent, exact } = change
  const before = exact.before && format.stateOf(exact.before)
  const after = exact.after && format.stateOf(exact.after)
  const baseline = before && !change.marks.includes(tracked.mark) ? { before } : undefined
  const stamps = exact.before && !after ? tracked.stampsOf(exact.before) : undefined
  const states = stamps ? { ...baseline, stamps } : baseline
  return { id, kind, epoch, revision, date, context, intent, before, after, states, change }
}

export async function record(ledger: Ledger, changes: readonly Change[], recording: Recording): Promise<void> {
  const { side, purges } = ledger
  let rows: Row[] = []
  const purged: Change[] = []
  const baselined: Change[] = []
  for (const change of changes) {
    // An archived document has only moved, so it keeps its history.
    if (purges && change.kind === 'delete' && change.intent !== 'archive') {
      purged.push(change)
      continue
    }
    const row = await makeRow(ledger, draftFor(ledger, change))
    if (row) rows.push(row)
    if (row?.__states?.before) baselined.push(change)
  }

  if (purged.length > 0) {
    const ended = new Set(purged.map(({ epoch, id }) => `${epoch}${fingerprint(id)}`))
    rows = rows.filter((row) => !ended.has(`${row.__trail?.epoch}${fingerprint(row.ref)}`))
    // Outside a transaction the id may already have a new life, whose rows must stay.
    const lives = purged.map(({ id, epoch }) => ({ ref: { $eq: id }, [EPOCH]: { $not: { $gt: epoch } } }))
    await side.remove({ ...ledger.claimed, $or: lives }, recording)
  }
  await recording.insert(side, rows)
  await recording.mark(baselined, ledger.tracked.mark)
}
