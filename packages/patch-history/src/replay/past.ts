import { GoosetrailError } from '@goosetrail/core'
import { type Doc, equal } from '@goosetrail/core/kit'
import { type Ledger, openRow } from '../ledger.js'
import { isOld, type Row, type State } from '../rows/row.js'
import { type OldReplay, reconciled, renewed, replayOld } from './old-rows.js'
import { disguisesSecret } from './secrets.js'
import { isWhole, leaves, step } from './step.js'
import type { Timeline } from './timeline.js'

/** A state that a document once had. */
export interface Past {
  readonly state: State
  /** Set if the state comes from an old package's rows, and is in their form. */
  readonly old?: OldReplay
}

export const broken = (timeline: Timeline, when: string, why: string): GoosetrailError =>
  new GoosetrailError('HISTORY_BROKEN', `The state of ${timeline.name} ${when} cannot be known: ${why}`)

async function replayed(timeline: Timeline, last: Row): Promise<State | undefined> {
  const { ledger } = timeline
  const rows = [last]
  for await (const row of isWhole(ledger, last) ? [] : timeline.rows({ back: true, from: last, only: 'new' })) {
    if (!equal(row.__trail?.epoch, last.__trail?.epoch)) break
    rows.push(openRow(ledger, row))
    if (isWhole(ledger, row)) break
  }
  return rows.reduceRight<State | undefined>((state, row) => step(ledger, state, row), null)
}

/** The state after a plain row, or undefined unless it is certain. `trusting` takes an old package's rows on trust. */
export async function knownAfter(timeline: Timeline, row: Row, trusting: boolean): Promise<Past | undefined> {
  if (isOld(row)) {
    const old = await replayOld(timeline, row)
    const isGenuine = old.state !== undefined && !disguisesSecret(timeline.ledger.target, old.state)
    return isGenuine && (old.sound || trusting) ? { state: old.state as State, old } : undefined
  }
  const state = await replayed(timeline, row)
  return leaves(timeline.ledger, row, state) && !disguisesSecret(timeline.ledger.target, state) ? { state } : undefined
}

/** As `knownAfter`, but throws `HISTORY_BROKEN`. */
export async function pastAfter(timeline: Timeline, row: Row, trusting: boolean): Promise<Past> {
  const past = await knownAfter(timeline, row, trusting)
  if (past) return past
  const why = isOld(row)
    ? `the old package's rows do not lead to what was stored later.${trusting ? '' : ' `trustOldRows` reads them as they are.'}`
    : 'a write before it was not recorded, or a row was altered.'
  throw broken(timeline, `at patch ${row._id}`, why)
}

/** A past state in the form of our own rows. */
export const stateIn = (ledger: Ledger, { state, old }: Past): State => (state && old ? renewed(ledger, state) : state)

/** The document to write so that `present` is in a past state again, and keeps all that history does not hold. */
export function wantedFor(ledger: Ledger, { state, old }: Past, present: Doc): Doc {
  const { tracked } = ledger
  return tracked.over(old ? reconciled(ledger, state ?? {}, present, old.sound) : tracked.of(state ?? {}), present)
}
