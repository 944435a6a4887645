import type { ActivityChange } from '@goosetrail/activity'
import { pairElements } from '@goosetrail/core/internal'
import { LIMITS } from '../limits.js'
import type { Change, Changes } from '../shapes.js'
import { type Budget, budgetOf, jsonOf, optionalJson } from './json-of.js'

/** How much of some changes to send, and in which form. */
export interface Extent {
  readonly changes: number
  readonly length: number
  /** Whether a reordered array is told as its moves, and not as its two whole values. */
  readonly moves: boolean
}

export const AS_FOUND: Extent = { changes: LIMITS.changesPerEntry, length: LIMITS.entryLength, moves: false }
export const FOR_LIST: Extent = { ...AS_FOUND, moves: true }
export const FOR_DOCUMENT: Extent = { changes: LIMITS.changesPerDocument, length: LIMITS.documentLength, moves: true }
export const WHOLE: Extent = { changes: Number.POSITIVE_INFINITY, length: Number.POSITIVE_INFINITY, moves: false }

/** Finding the fewest moves takes quadratic time at worst. */
const MOST_ELEMENTS = 2000

/** A change from one whole array to another stands for its reordering. What else happened in it is listed beside it. */
function movesIn({ from, to, path }: ActivityChange, budget: Budget): Change['moves'] {
  if (!path || !Array.isArray(from) || !Array.isArray(to) || from.length + to.length > MOST_ELEMENTS) return undefined
  const { sources, stays } = pairElements(from, to, { fewestMoves: true })
  const moves = [...sources].flatMap((source, index) =>
    source === -1 || stays[index] !== -1 ? [] : { from: source, to: index, value: jsonOf(to[index], budget) },
  )
  return moves.length > 0 ? moves : undefined
}

/** Changes, which must be masked by now, as JSON. */
export function changesOf(all: readonly ActivityChange[], extent: Extent): Changes {
  const budget = budgetOf(extent.length)
  const changes: Change[] = []
  for (const change of all.slice(0, extent.changes)) {
    const { field, kind, from, to, path } = change
    budget.left -= field.length * 2
    if (budget.left < 0) break
    const moves = extent.moves ? movesIn(change, budget) : undefined
    const values = moves ? { moves } : { from: optionalJson(from, budget), to: optionalJson(to, budget) }
    changes.push({ field, kind, ...values, path })
  }
  return { changes, cutChanges: all.length - changes.length || undefined }
}
