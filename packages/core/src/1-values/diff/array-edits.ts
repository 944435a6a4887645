import { idOf, type Pairing, pairElements } from './pair-elements.js'

/** One step that reshapes an array. `at` and `from` are positions at the time of the step. */
export type ArrayStep =
  | { readonly kind: 'remove'; readonly at: number; readonly value: unknown }
  | { readonly kind: 'add'; readonly at: number; readonly value: unknown }
  | { readonly kind: 'move'; readonly at: number; readonly from: number }

export interface ArrayEdits {
  readonly steps: readonly ArrayStep[]
  /** For each new element, the position of the old one that it continues, or -1. */
  readonly source: Int32Array
}

/** Counts the filled slots before a given one, in logarithmic time (a Fenwick tree). */
class Slots {
  readonly #sums: Int32Array
  constructor(size: number) {
    this.#sums = new Int32Array(size + 1)
  }
  add(slot: number, amount: number): void {
    for (let node = slot + 1; node < this.#sums.length; node += node & -node) {
      this.#sums[node] = (this.#sums[node] as number) + amount
    }
  }
  before(slot: number): number {
    let sum = 0
    for (let node = slot; node > 0; node -= node & -node) sum += this.#sums[node] as number
    return sum
  }
}

/** An element without an `_id` that gives way to another between the same neighbours was edited, and stays in place. */
function pairEdited(before: readonly unknown[], after: readonly unknown[], { stays, sources, removed }: Pairing): void {
  const anchors = new Set(stays)
  let old = 0
  for (let index = 0; index < after.length; index++) {
    const anchor = stays[index] as number
    if (anchor >= 0) old = anchor + 1
    if (sources[index] !== -1 || idOf(after[index]) !== undefined) continue
    while (old < before.length && !anchors.has(old) && (!removed.has(old) || idOf(before[old]) !== undefined)) old++
    if (old === before.length || anchors.has(old)) continue
    stays[index] = sources[index] = old
    removed.delete(old++)
  }
}

/** The steps that give `before` the shape of `after`, and which elements continue which. */
export function arrayEdits(before: readonly unknown[], after: readonly unknown[], moves: boolean): ArrayEdits {
  const pairing = pairElements(before, after, { fewestMoves: true, moves })
  pairEdited(before, after, pairing)
  const { stays, sources: source, removed } = pairing
  const steps: ArrayStep[] = []
  for (let at = before.length - 1; at >= 0; at--) {
    if (removed.has(at)) steps.push({ kind: 'remove', at, value: before[at] })
  }

  // Old and new places share one line of slots. An element's position is the number of filled slots before it.
  const oldSlot = new Int32Array(before.length)
  const newSlot = new Int32Array(after.length)
  const slots = new Slots(before.length + after.length)
  let slot = 0
  let old = 0
  const layOld = (end: number) => {
    for (; old < end; old++) {
      if (removed.has(old)) continue
      oldSlot[old] = slot
      slots.add(slot++, 1)
    }
  }
  stays.forEach((anchor, index) => {
    if (anchor >= 0) layOld(anchor + 1)
    else newSlot[index] = slot++
  })
  layOld(before.length)

  source.forEach((position, index) => {
    if (stays[index] !== -1) return
    const from = position < 0 ? undefined : slots.before(oldSlot[position] as number)
    if (from !== undefined) slots.add(oldSlot[position] as number, -1)
    const at = slots.before(newSlot[index] as number)
    slots.add(newSlot[index] as number, 1)
    if (from === undefined) steps.push({ kind: 'add', at, value: after[index] })
    else if (from !== at) steps.push({ kind: 'move', at, from })
  })
  return { steps, source }
}
