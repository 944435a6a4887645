import type { Write } from '../2-contract/operation.js'
import { isRefusal, isTransient } from '../3-server/server-errors.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'
import type { RunningCall } from './running-call.js'
import { runCaptured } from './write-pipeline.js'

export interface Parts<Item, Result> {
  work(unit: UnitOfWork, part: readonly Item[]): Promise<Result>
  /** Called for each part that stands. */
  done(result: Result, part: readonly Item[]): void
  /** Takes the server's refusal of one item, so that the rest go on. Without it, the first refusal is thrown. */
  refused?: ((error: unknown, item: Item) => void) | undefined
  readonly late?: boolean
}

/**
 * Runs a batch as one unit, and in smaller ones if core's own transaction fails. One refused statement aborts a
 * whole transaction, where the plain driver would store the rest; and a large batch beside a steady writer would
 * never commit.
 */
export async function runInParts<Item, Result>(
  call: RunningCall,
  write: Write,
  items: readonly Item[],
  parts: Parts<Item, Result>,
): Promise<void> {
  let undone = false
  try {
    const result = await runCaptured(call, write, (unit) => parts.work(unit, items), {
      batch: true,
      late: parts.late,
      givesUp: items.length > 1,
      undone() {
        undone = true
      },
    })
    parts.done(result, items)
  } catch (error) {
    const refused = isRefusal(error)
    if (!undone || !(refused || isTransient(error))) throw error
    if (items.length === 1) {
      if (!refused || !parts.refused) throw error
      return parts.refused(error, items[0] as Item)
    }
    // Halving finds one refusal quickly, but is far slower than going singly when there are many.
    const size = refused && parts.refused ? 1 : Math.ceil(items.length / 2)
    for (let start = 0; start < items.length; start += size) {
      await runInParts(call, write, items.slice(start, start + size), parts)
    }
  }
}
