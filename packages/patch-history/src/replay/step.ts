import type { Image } from '@goosetrail/core/kit'
import type { Ledger } from '../ledger.js'
import type { Row, State } from '../rows/row.js'

// What one plain row says, and how it fits its neighbours.

const isDelete = (row: Row) => row.__trail?.kind === 'delete'

export const isRepair = (row: Row): boolean => row.__trail?.intent === 'repair'

export const checksumsIn = (row: Row) => row.__trail?.checksums?.split('.') ?? []

/** The state that a row's patch applies to, if the row says. */
export function startOf({ __trail: trail, __states: states }: Row): State | undefined {
  return trail?.kind === 'create' || trail?.kind === 'baseline' ? null : states?.before
}

/** The state after a row, if the row holds it. */
export function snapshotOf({ format }: Ledger, row: Row): State | undefined {
  return isDelete(row) ? null : (row.__states?.after ?? format.snapshotOf(row))
}

/** Whether a replay can start at this row. It may be in stored form. */
export const isWhole = (ledger: Ledger, row: Row): boolean =>
  startOf(row) !== undefined || snapshotOf(ledger, row) !== undefined

/** The state after a row's patch, whatever its snapshot says. Undefined stands for a state that is not known. */
export function patched(ledger: Ledger, state: State | undefined, row: Row, guessed?: () => void): State | undefined {
  const own = startOf(row)
  const start = own === undefined ? state : own
  return start === undefined ? undefined : ledger.format.apply(start, row, guessed)
}

/** The state after a row. */
export function step(ledger: Ledger, state: State | undefined, row: Row, guessed?: () => void): State | undefined {
  const snapshot = snapshotOf(ledger, row)
  return snapshot === undefined ? patched(ledger, state, row, guessed) : snapshot
}

/** Whether this is the very state that the row's write left. */
export function leaves({ format }: Ledger, row: Row, state: State | undefined): state is State {
  if (state === undefined || isDelete(row) !== (state === null)) return false
  return state === null || format.checksumOf(state, row) === checksumsIn(row)[1]
}

export const leavesImage = (ledger: Ledger, row: Row, image: Image | null): boolean =>
  leaves(ledger, row, image && ledger.format.stateOf(image.exact))

/** Whether the document was still as `row` left it when `next` was written. */
export function joins(row: Row, next: Row): boolean {
  const [before, after] = checksumsIn(next)
  if (isRepair(next)) return checksumsIn(row)[1] === after && isDelete(row) === isDelete(next)
  return checksumsIn(row)[1] === before && isDelete(row) === (next.__trail?.kind === 'create')
}
