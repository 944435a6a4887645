import { childOf, equal, type Write } from '@goosetrail/core/kit'
import { EACH_KEY, type Stamp, stampKeys } from './stamp.js'
import { shapeOf, writtenPaths } from './written-paths.js'

/** A document, or a part of one: before a write, after it, and now. `current` is `after`, unless another write came. */
export interface Versions {
  readonly before: unknown
  readonly after: unknown
  readonly current: unknown
}

/** One write to one document. */
export interface DocumentWrite extends Versions {
  readonly write: Write
  readonly at: Date
}

export const descend = ({ before, after, current }: Versions, key: string): Versions => ({
  before: childOf(before, key),
  after: childOf(after, key),
  current: childOf(current, key),
})

function isWrittenByName(write: Write, stamp: Stamp): boolean {
  const shape = shapeOf(stampKeys(stamp))
  const fits = (key: string, depth: number) => key === shape[depth] || shape[depth] === EACH_KEY
  return writtenPaths(write).some(({ keys }) => keys.length === shape.length && shapeOf(keys).every(fits))
}

/** What to store in a stamp, given its own versions and whether it is `due` to move. Undefined leaves it as it is. */
export function nextStamp(written: DocumentWrite, stamp: Stamp, { before, after, current }: Versions, due: boolean) {
  const { write, at } = written
  const overtaken = !equal(after, current)
  if (due) {
    // A document that a plugin brings back from an archive has the stamps of its earlier life.
    if (written.before === null && write.intent === 'restore' && after instanceof Date) return undefined
    return equal(current, at) || (overtaken && current instanceof Date && current > at) ? undefined : at
  }
  // Overwriting the object around a stamp drops it, or brings a stale copy, although its value has not moved.
  const displaced = before !== undefined && !equal(before, after)
  return displaced && !overtaken && !isWrittenByName(write, stamp) ? before : undefined
}
