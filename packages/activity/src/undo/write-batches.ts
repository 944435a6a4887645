import { GoosetrailError } from '@goosetrail/core'
import { backOff, DUPLICATE_KEY } from '@goosetrail/core/internal'
import type { ClientSession } from 'mongoose'
import { applyPlans } from './apply.js'
import { type UndoConflict, undoConflict } from './conflict.js'
import { conflictsOf, type Plan } from './plan.js'
import { isApplied, planBatch, type Undoing } from './planner.js'
import type { Reversal } from './reversal.js'

const TRIES = 5

/** One run of an undo over its batches, with what it has found and done. */
export class Tally {
  undone = 0
  checked = 0
  readonly conflicts: UndoConflict[] = []

  note(plans: readonly Plan[]): void {
    this.checked += plans.length
    for (const plan of plans) this.conflicts.push(...conflictsOf(plan))
  }
}

/** Plans and writes some batches together: in one transaction, or else under guards, and again if one of those misses. */
export async function writeBatches(undoing: Undoing, batches: readonly Reversal[][], tally: Tally): Promise<void> {
  const [[{ collection }]] = batches as [[Reversal]]
  const { target } = collection
  for (let tries = 1; ; tries++) {
    let [planned, written, isAtomic] = [0, 0, false]
    const attempt = async (session: ClientSession | undefined) => {
      ;[planned, written, isAtomic] = [0, 0, session !== undefined]
      const all: Plan[] = []
      // One batch at a time, as each may write documents of the next to free their unique values.
      for (const batch of batches) {
        const plans = await planBatch(undoing, batch, session)
        const conflicts = undoing.onConflict === 'abort' ? plans.flatMap(conflictsOf) : []
        if (conflicts.length > 0) throw undoConflict(conflicts, tally.undone + (session ? 0 : written))
        const applied = plans.filter((plan) => isApplied(plan, undoing))
        planned += applied.length
        await applyPlans(applied, undoing.context, session, (count) => (written += count))
        all.push(...plans)
      }
      return all
    }
    try {
      const plans = await target.transaction(attempt)
      tally.undone += written
      if (written >= planned) return tally.note(plans)
    } catch (error) {
      // Another writer has taken a unique value since it was checked, which the next plan reports.
      if (Object(error).code !== DUPLICATE_KEY || tries === TRIES) throw error
      if (!isAtomic) tally.undone += written
    }
    if (tries === TRIES * 4)
      throw new GoosetrailError(
        'CONTENTION',
        `Documents of ${target.name} kept changing, so the undo stopped. Run it again.`,
      )
    await backOff(tries)
  }
}
