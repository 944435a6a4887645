import { pairElements } from '@goosetrail/core/internal'
import { childOf, equal, type Write } from '@goosetrail/core/kit'
import { startsWith } from './stamp.js'
import { shapeOf, writtenPaths } from './written-paths.js'

/** What a write can have done to an array: edited elements where they are, added or removed some, or anything. */
export type Rearrangement = 'edited' | 'shifted' | 'rewritten'

const SHIFTS = new Set(['$push', '$addToSet', '$pop', '$pull', '$pullAll'])

export function rearrangementOf(write: Write, array: readonly string[]): Rearrangement {
  if (write.kind === 'update' && write.derive) return 'rewritten'
  const shape = shapeOf(array)
  const paths = writtenPaths(write).map(({ operator, keys }) => ({ operator, keys: shapeOf(keys) }))
  const whole = paths.filter(({ keys }) => startsWith(shape, keys))
  if (whole.length === 0) return 'edited'
  // With nested arrays, one update can shift one of them and edit another.
  const edits = paths.some(({ keys }) => keys.length > shape.length && startsWith(keys, shape))
  return !edits && whole.every(({ operator }) => SHIFTS.has(operator)) ? 'shifted' : 'rewritten'
}

const idOf = (element: unknown) => childOf(element, '_id')

/**
 * For each element of `after`, the position in `before` of the element that it was, or undefined for a new one.
 * An `_id` settles that. Without one, it follows from what the write did, or else from the elements' contents.
 */
export function originsOf(
  before: readonly unknown[],
  after: readonly unknown[],
  rearrangement: () => Rearrangement,
  withoutStamps: (element: unknown) => unknown,
): (number | undefined)[] {
  const origins: (number | undefined)[] = after.map(() => undefined)
  const free = new Set(before.keys())
  const open = () => [...after.keys()].filter((index) => origins[index] === undefined)
  const pair = (index: number, origin: number | undefined) => {
    if (origin !== undefined && free.delete(origin)) origins[index] = origin
  }

  // An element that is still in its position stays paired there, even if an earlier one has the same key.
  function pairBy(keyOf: (element: unknown) => unknown): void {
    for (const index of open()) {
      const key = free.has(index) ? keyOf(after[index]) : undefined
      if (key !== undefined && equal(key, keyOf(before[index]))) pair(index, index)
    }
    const [rest, left] = [open().filter((index) => keyOf(after[index]) !== undefined), [...free]]
    if (rest.length === 0) return
    const [older, newer] = [left.map((origin) => before[origin]), rest.map((index) => after[index])]
    for (const [turn, source] of pairElements(older, newer, { keyOf }).sources.entries())
      pair(rest[turn] as number, left[source])
  }

  pairBy(idOf)
  for (const origin of free) if (idOf(before[origin]) !== undefined) free.delete(origin)
  if (free.size === 0) return origins

  const how = rearrangement()
  if (how !== 'edited') pairBy((element) => element)
  if (how === 'shifted') return origins
  if (how === 'rewritten') pairBy(withoutStamps)
  const [rest, left] = [open(), [...free]]
  const inOrder = how === 'rewritten' && rest.length === left.length
  for (const [turn, index] of rest.entries()) pair(index, inOrder ? left[turn] : index)
  return origins
}
