/** Beyond this many edits the exact search would turn quadratic. */
const MOST_EDITS = 48

/** Myers' shortest edit script, given up after `MOST_EDITS`. */
function fewestEdits(a: readonly number[], b: readonly number[]): Int32Array | undefined {
  const rounds: Map<number, number>[] = []
  const entry = (reach: Map<number, number> | undefined, diagonal: number) => {
    const byInsert = reach?.get(diagonal + 1) ?? -1
    const byRemove = (reach?.get(diagonal - 1) ?? -2) + 1
    return byInsert >= byRemove ? { x: Math.max(byInsert, 0), from: diagonal + 1 } : { x: byRemove, from: diagonal - 1 }
  }

  for (let edits = 0; edits <= MOST_EDITS; edits++) {
    const reach = new Map<number, number>()
    for (let diagonal = -edits; diagonal <= edits; diagonal += 2) {
      let { x } = entry(rounds.at(-1), diagonal)
      while (x < a.length && x - diagonal < b.length && a[x] === b[x - diagonal]) x++
      if (x <= a.length && x - diagonal >= 0 && x - diagonal <= b.length) reach.set(diagonal, x)
    }
    rounds.push(reach)
    let diagonal = a.length - b.length
    if (reach.get(diagonal) !== a.length) continue

    const kept = new Int32Array(b.length).fill(-1)
    for (let round = edits; round >= 0; round--) {
      const { x: start, from } = entry(rounds[round - 1], diagonal)
      for (let x = start; x < (rounds[round]?.get(diagonal) ?? 0); x++) kept[x - diagonal] = x
      diagonal = from
    }
    return kept
  }
  return undefined
}

/** Pairs equal items in order of appearance, and keeps the longest rising run. Exact when items are distinct. */
function longestRun(a: readonly number[], b: readonly number[]): Int32Array {
  const take = positionsOf(a, () => true)
  const partner = b.map(take)
  const previous = new Int32Array(b.length)
  const tails: number[] = []
  partner.forEach((position, index) => {
    if (position < 0) return
    let low = 0
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >> 1
      if ((partner[tails[middle] as number] as number) < position) low = middle + 1
      else high = middle
    }
    previous[index] = tails[low - 1] ?? -1
    tails[low] = index
  })
  const kept = new Int32Array(b.length).fill(-1)
  for (let index = tails.at(-1) ?? -1; index >= 0; index = previous[index] as number) {
    kept[index] = partner[index] as number
  }
  return kept
}

/** Returns a function that hands out each free position of an item once, lowest first, and then -1. */
export function positionsOf(items: readonly number[], isFree: (position: number) => boolean): (item: number) => number {
  const first = new Map<number, number>()
  const next = new Int32Array(items.length)
  for (let position = items.length - 1; position >= 0; position--) {
    if (!isFree(position)) continue
    next[position] = first.get(items[position] as number) ?? -1
    first.set(items[position] as number, position)
  }
  return (item) => {
    const position = first.get(item) ?? -1
    if (position >= 0) first.set(item, next[position] as number)
    return position
  }
}

/** For each item of `b`, its position in `a` if it belongs to a long common subsequence, else -1. */
export const commonSubsequence = (a: readonly number[], b: readonly number[]): Int32Array =>
  fewestEdits(a, b) ?? longestRun(a, b)
