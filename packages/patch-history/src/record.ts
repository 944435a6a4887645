import type { Change } from '@goosetrail/core'
import { fingerprint, type Recording } from '@goosetrail/core/kit'
import { includedValues } from './includes.js'
import type { Ledger } from './ledger.js'
import { type PatchRow, rowFor } from './row.js'

export async function record(
  ledger: Ledger,
  purges: boolean,
  changes: readonly Change[],
  recording: Recording,
): Promise<void> {
  const { includes, target, side } = ledger
  let rows: PatchRow[] = []
  const purged: Change[] = []
  const baselined: Change[] = []
  for (const change of changes) {
    // An archived document has only moved, so it keeps its history.
    if (purges && change.kind === 'delete' && change.intent !== 'archive') {
      purged.push(change)
      continue
    }
    const row = rowFor(ledger, change, () =>
      includes.length > 0 ? includedValues(includes, target.model, side.model, change) : {},
    )
    if (row) rows.push(row)
    if (row?.__states?.before) baselined.push(change)
  }

  if (purged.length > 0) {
    const ended = new Set(purged.map(({ epoch, id }) => `${epoch}${fingerprint(id)}`))
    rows = rows.filter((row) => !ended.has(`${row.__trail?.epoch}${fingerprint(row.ref)}`))
    // Outside a transaction the id may already have a new life, whose rows must stay.
    const lives = purged.map(({ id, epoch }) => ({ ref: { $eq: id }, '__trail.epoch': { $not: { $gt: epoch } } }))
    await side.remove({ $or: lives }, recording)
  }
  await recording.insert(side, rows)
  await recording.mark(baselined)
}
