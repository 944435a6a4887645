import { childOf } from '../doc.js'
import { equal } from '../equal.js'
import { fingerprint } from '../fingerprint.js'
import { commonSubsequence, positionsOf } from './common-subsequence.js'

export interface PairingRules {
  /** What tells an element from the others. Where it is undefined, the whole value does. Default: the `_id`. */
  readonly keyOf?: ((element: unknown) => unknown) | undefined
  /** Keeps as many elements in place as can be. By default only equal ones at both ends are, which is faster. */
  readonly fewestMoves?: boolean
  /** Whether the other elements are followed to their new positions. Default: true. */
  readonly moves?: boolean
}

export interface Pairing {
  /** For each new element, the position of the old one that it continues, or -1. */
  readonly sources: Int32Array
  /** The same, for the elements that are kept in place alone. */
  readonly stays: Int32Array
  /** The positions of the old elements that none continues, in order. */
  readonly removed: Set<number>
}

export const idOf = (element: unknown): unknown => childOf(element, '_id')

/** Finds which elements of an array continue which. Elements with the same key pair up in order. */
export function pairElements(
  before: readonly unknown[],
  after: readonly unknown[],
  { keyOf = idOf, fewestMoves = false, moves = true }: PairingRules = {},
): Pairing {
  const ends = new Int32Array(after.length).fill(-1)
  const most = fewestMoves ? 0 : Math.min(before.length, after.length)
  let head = 0
  let tail = 0
  for (; head < most && equal(before[head], after[head]); head++) ends[head] = head
  for (; head + tail < most && equal(before.at(-1 - tail), after.at(-1 - tail)); tail++) {
    ends[after.length - 1 - tail] = before.length - 1 - tail
  }

  const numbers = new Map<string, number>()
  function identify(element: unknown, position: number, { length }: readonly unknown[]): number {
    if (position < head || position >= length - tail) return -1
    const key = keyOf(element)
    const text = key === undefined ? fingerprint(element) : `#${fingerprint(key)}`
    if (!numbers.has(text)) numbers.set(text, numbers.size)
    return numbers.get(text) as number
  }
  const [oldKeys, newKeys] = [before.map(identify), after.map(identify)]
  const stays = fewestMoves ? commonSubsequence(oldKeys, newKeys) : ends
  const sources = stays.slice()
  const removed = new Set<number>()
  for (let position = head; position < before.length - tail; position++) removed.add(position)
  if (fewestMoves) for (const position of stays) removed.delete(position)

  if (moves) {
    const take = positionsOf(oldKeys, (position) => removed.has(position))
    newKeys.forEach((key, index) => {
      if (sources[index] !== -1) return
      sources[index] = take(key)
      removed.delete(sources[index] as number)
    })
  }
  return { sources, stays, removed }
}
