import { equal, fingerprint } from '@goosetrail/core/kit'

export interface Pairing {
  /** For each new element, the position of the old one that it continues, or undefined. */
  readonly sources: readonly (number | undefined)[]
  /** The positions of the old elements that none continues. */
  readonly removed: readonly number[]
}

export interface PairingRules {
  /** What tells an element from the others. Where it is undefined, the element's whole value does. */
  keyOf(element: unknown): unknown
  /** Whether an element with no key, which gave way to another, was edited rather than replaced. */
  edited?(before: unknown, after: unknown): boolean
}

/** Finds which elements of an array continue which, wherever they have moved. Equal ones pair up in order. */
export function pairElements(before: readonly unknown[], after: readonly unknown[], rules: PairingRules): Pairing {
  const { keyOf, edited } = rules
  const sources = new Array<number | undefined>(after.length).fill(undefined)
  const shorter = Math.min(before.length, after.length)
  let head = 0
  let tail = 0
  for (; head < shorter && equal(before[head], after[head]); head++) sources[head] = head
  for (; head + tail < shorter && equal(before.at(-1 - tail), after.at(-1 - tail)); tail++) {
    sources[after.length - 1 - tail] = before.length - 1 - tail
  }

  const identify = (element: unknown) => {
    const key = keyOf(element)
    return key === undefined ? fingerprint(element) : `#${fingerprint(key)}`
  }
  const waiting = new Map<string, number[]>()
  for (let position = before.length - tail - 1; position >= head; position--) {
    const identity = identify(before[position])
    if (!waiting.get(identity)?.push(position)) waiting.set(identity, [position])
  }
  const added: number[] = []
  for (let index = head; index < after.length - tail; index++) {
    sources[index] = waiting.get(identify(after[index]))?.pop()
    if (sources[index] === undefined) added.push(index)
  }

  const left = [...waiting.values()].flat().sort((a, b) => a - b)
  if (!edited) return { sources, removed: left }
  const removed = new Set(left)
  for (const [nth, index] of added.entries()) {
    const position = added.length === left.length ? (left[nth] as number) : index
    const [old, next] = [before[position], after[index]]
    if (!removed.has(position) || keyOf(old) !== undefined || keyOf(next) !== undefined || !edited(old, next)) continue
    sources[index] = position
    removed.delete(position)
  }
  return { sources, removed: [...removed] }
}
