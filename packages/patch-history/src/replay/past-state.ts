import { GoosetrailError } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { HistoryStore } from '../history-store.js'
import { isOld, type Row, type State } from '../rows/row.js'
import { disguisesSecret } from '../rows/secrets.js'
import { type OldReplay, reconciled, replayOld } from './old-rows.js'
import { matchesChecksum, replayTo } from './step.js'
import type { Timeline } from './timeline.js'

/** A state that a document once had. */
export interface PastState {
  readonly state: State
  /** Set if the state comes from an old package's rows, and is in their form. */
  readonly old?: OldReplay | undefined
}

export const broken = (timeline: Timeline, when: string, why: string): GoosetrailError =>
  new GoosetrailError('HISTORY_BROKEN', `The state of ${timeline.name} ${when} cannot be known: ${why}`)

/** The state after a plain row, or undefined unless it is certain. `trustOldRows` takes an old package's rows on trust. */
export async function knownStateAfter(
  timeline: Timeline,
  row: Row,
  trustOldRows: boolean,
): Promise<PastState | undefined> {
  const { store } = timeline
  const old = isOld(row) ? await replayOld(timeline, row) : undefined
  const state = old ? old.state : await replayTo(timeline, row)
  if (state === undefined || disguisesSecret(store.target, state)) return undefined
  return (old ? old.sound || trustOldRows : matchesChecksum(store, row, state)) ? { state, old } : undefined
}

/** As `knownStateAfter`, but throws `HISTORY_BROKEN`. */
export async function stateAfter(timeline: Timeline, row: Row, trustOldRows: boolean): Promise<PastState> {
  const past = await knownStateAfter(timeline, row, trustOldRows)
  if (past) return past
  const why = isOld(row)
    ? `the old package's rows do not lead to what was stored later.${trustOldRows ? '' : ' `trustOldRows` reads them as they are.'}`
    : 'a write before it was not recorded, or a row was altered.'
  throw broken(timeline, `at patch ${row._id}`, why)
}

/** The document to write so that `present` is in a past state again, and keeps all that history does not hold. */
export function documentToWrite(store: HistoryStore, { state, old }: PastState, present: Doc): Doc {
  const { tracked } = store
  return tracked.over(old ? reconciled(store, state ?? {}, present, old.sound) : tracked.of(state ?? {}), present)
}
