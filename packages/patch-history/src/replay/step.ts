import type { Image } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { isOld, type Row, type State } from '../rows/row.js'
import type { Timeline } from './timeline.js'

// What one plain row says, and how it fits its neighbours.

const isDelete = (row: Row) => row.__trail?.kind === 'delete'

export const isRepair = (row: Row): boolean => row.__trail?.intent === 'repair'

export const checksumsIn = (row: Row) => row.__trail?.checksums?.split('.') ?? []

/** The state that a row's patch applies to, if the row says. */
export function startOf({ __trail: trail, __states: states }: Row): State | undefined {
  return trail?.kind === 'create' || trail?.kind === 'baseline' ? null : states?.before
}

/** The state after a row, if the row holds it. */
export function snapshotOf({ format }: HistoryStore, row: Row): State | undefined {
  return isDelete(row) ? null : (row.__states?.after ?? format.snapshotOf(row))
}

/** Whether a replay can start at this row. It may be in stored form. */
export const holdsWholeState = (store: HistoryStore, row: Row): boolean =>
  startOf(row) !== undefined || snapshotOf(store, row) !== undefined

/** The state after a row's patch, whatever its snapshot says. Undefined stands for a state that is not known. */
export function patched(
  store: HistoryStore,
  state: State | undefined,
  row: Row,
  onMisfit?: () => void,
): State | undefined {
  const own = startOf(row)
  const start = own === undefined ? state : own
  return start === undefined ? undefined : store.format.apply(start, row, onMisfit)
}

/** The state after a row. */
export function step(
  store: HistoryStore,
  state: State | undefined,
  row: Row,
  onMisfit?: () => void,
): State | undefined {
  const snapshot = snapshotOf(store, row)
  return snapshot === undefined ? patched(store, state, row, onMisfit) : snapshot
}

/** The state after a plain row, replayed from the nearest whole state in its life. Nothing is checked. */
export async function replayTo(timeline: Timeline, last: Row, onMisfit?: () => void): Promise<State | undefined> {
  const { store } = timeline
  const rows = [last]
  const only = isOld(last) ? 'old' : 'new'
  for await (const row of holdsWholeState(store, last) ? [] : timeline.rows({ back: true, from: last, only })) {
    // A life that a follower has given a new epoch goes on from the one before. The checksum shows if this one does not.
    if (isDelete(row)) break
    rows.push(openRow(store, row))
    if (holdsWholeState(store, row)) break
  }
  return rows.reduceRight<State | undefined>((state, row) => step(store, state, row, onMisfit), null)
}

/** Whether this is the very state that the row's write left. */
export function matchesChecksum({ format }: HistoryStore, row: Row, state: State | undefined): state is State {
  if (state === undefined || isDelete(row) !== (state === null)) return false
  return state === null || format.checksumOf(state, row) === checksumsIn(row)[1]
}

export const matchesImage = (store: HistoryStore, row: Row, image: Image | null): boolean =>
  matchesChecksum(store, row, image && store.format.stateOf(image.exact))

/** Whether the document was still as `row` left it when `next` was written. */
export function isContinuous(row: Row, next: Row): boolean {
  const [before, after] = checksumsIn(next)
  if (isRepair(next)) return checksumsIn(row)[1] === after && isDelete(row) === isDelete(next)
  return checksumsIn(row)[1] === before && isDelete(row) === (next.__trail?.kind === 'create')
}
