import { setTimeout as sleep } from 'node:timers/promises'
import { inspect, types } from 'node:util'
import { GoosetrailError } from '@goosetrail/core'
import { awaitFollower } from '@goosetrail/core/internal'
import { equal, is, momentOf } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { EPOCH, isOld, type Row } from '../rows/row.js'
import { disguisesSecret } from '../rows/secrets.js'
import { broken, type PastState, stateAfter } from './past-state.js'
import { checksumsIn, isContinuous, matchesImage } from './step.js'
import { Timeline } from './timeline.js'

/** A revision in the id's latest life (also as digits), a moment (also as an ISO date, or a duration such as `'7d'`), or a patch's id. */
export type Point = number | Date | Types.ObjectId | string

const NOTHING: PastState = { state: null }
/** Without a transaction a row lands a moment after its write. */
const WAITS_MS = [20, 200]

export const isPatchId = (value: unknown): boolean =>
  typeof value === 'string' ? /^[\da-f]{24}$/i.test(value) : Object(value)._bsontype === 'ObjectId'

export const unknownPoint = (timeline: Timeline, what: string): GoosetrailError =>
  new GoosetrailError('UNKNOWN_POINT', `${timeline.name} has no ${what}. Its \`list\` shows what it has.`)

function beforeHistory(timeline: Timeline, when: string, first: Row | undefined): GoosetrailError {
  const start = first ? `its history starts at patch ${first._id}, on ${first.date.toJSON()}` : 'it has no history yet'
  const hint = first?.__states?.before ? ' The state just before that is revision 0.' : ''
  const message = `The state of ${timeline.name} ${when} cannot be known: ${start}.${hint}`
  return new GoosetrailError('BEFORE_HISTORY', message)
}

/** The state some time after a row. That takes proof that no write went unrecorded before the next one. */
async function stateSince(timeline: Timeline, row: Row, when: string, trustOldRows: boolean): Promise<PastState> {
  const [past, next] = [await stateAfter(timeline, row, trustOldRows), await timeline.first({ from: row })]
  let unchanged: boolean
  // An interrupted compaction may have removed the rows in between.
  if (next?.__trail?.intent === 'compact') unchanged = false
  else if (past.old) unchanged = trustOldRows || past.old.leads || (next !== undefined && isOld(next))
  else if (next) unchanged = isContinuous(row, next)
  else unchanged = matchesImage(timeline.store, row, timeline.image) || (await timeline.isAfterImage(row))
  if (unchanged) return past
  throw broken(timeline, when, `a write at an unknown time after patch ${row._id} was not recorded.`)
}

async function atDate(timeline: Timeline, date: Date, trustOldRows: boolean): Promise<PastState> {
  const when = `on ${date.toJSON()}`
  const row = await timeline.rowAt(date)
  if (row)
    return equal(row.date, date)
      ? stateAfter(timeline, row, trustOldRows)
      : stateSince(timeline, row, when, trustOldRows)

  const first = await timeline.first()
  if (first ? first.__trail?.kind === 'create' : !timeline.image) return NOTHING
  // Old patches that replay from nothing began with the document. An old first commit may hold one that was older.
  if (first && !first.__trail && timeline.store.format.oldRowsAreJson) {
    if ((await stateAfter(timeline, first, trustOldRows)).old?.sound) return NOTHING
  }
  throw beforeHistory(timeline, when, first)
}

async function atRevision(timeline: Timeline, revision: number, trustOldRows: boolean): Promise<PastState> {
  const { image, store } = timeline
  const when = `at revision ${revision}`
  const epoch = image?.epoch ?? (await timeline.first({ back: true, only: 'new' }))?.__trail?.epoch
  const row = epoch && (await timeline.rowUpTo(epoch, revision))
  if (row?.__trail?.revision === revision) return stateAfter(timeline, row, trustOldRows)

  // Only the write of another program has a fraction.
  if (!Number.isInteger(revision)) throw unknownPoint(timeline, `revision ${revision}`)

  const next = epoch && (await timeline.first({ from: row, only: 'new', filter: { [EPOCH]: epoch } }))
  // A write that changed nothing took this revision.
  if (row && (next || revision <= (image?.revision ?? 0))) return stateSince(timeline, row, when, trustOldRows)
  if (!next) throw unknownPoint(timeline, `revision ${revision}`)

  const before = next.__states?.before
  if (
    before &&
    !disguisesSecret(store.target, before) &&
    store.format.checksumOf(before, next) === checksumsIn(next)[0]
  ) {
    if (revision === 0 || revision + 1 === Math.ceil(Number(next.__trail?.revision))) return { state: before }
  }
  if (revision === 0 && next.__trail?.kind === 'create') return NOTHING
  if (revision === 0 && next.__trail?.intent === 'backfill') return stateAfter(timeline, next, trustOldRows)
  throw beforeHistory(timeline, when, next)
}

async function atPoint(timeline: Timeline, point: unknown, trustOldRows: boolean): Promise<PastState> {
  const revision = typeof point === 'string' && /^\d{1,15}(\.\d{1,9})?$/.test(point) ? Number(point) : point
  if (typeof revision === 'number' && is.countOrZero.accepts(Math.floor(revision)))
    return atRevision(timeline, revision, trustOldRows)
  if (isPatchId(point)) {
    const row = await timeline.row(String(point))
    if (!row) throw unknownPoint(timeline, `patch ${point}`)
    return stateAfter(timeline, row, trustOldRows)
  }
  if (typeof point === 'string' || types.isDate(point)) {
    return atDate(timeline, momentOf(`The point in the history of ${timeline.name}`, point), trustOldRows)
  }
  const problem = `${inspect(point)} is no point in the history of ${timeline.name}.`
  throw new GoosetrailError('UNKNOWN_POINT', `${problem} Give a revision, a Date or a patch id.`)
}

/** Whether a recent write has no row, so that one may be on its way. */
async function awaitsRow(timeline: Timeline): Promise<boolean> {
  const { image } = timeline
  if (!image) return (await timeline.first({ back: true }))?.__trail?.kind !== 'delete'
  let expected = image.revision
  for await (const { __trail: trail } of timeline.rows({ back: true, only: 'new', limit: 32 })) {
    if (!equal(trail?.epoch, image.epoch) || expected === 0) break
    if (trail?.revision !== expected--) return true
  }
  return expected > 0 && expected > image.revision - 32
}

/** Runs a replay, and again after a moment if it fails for want of a row that may be on its way. */
export async function allowingForLateRows<T>(first: Timeline, read: (timeline: Timeline) => Promise<T>): Promise<T> {
  let timeline = first
  for (const wait of WAITS_MS) {
    try {
      return await read(timeline)
    } catch (error) {
      const isBroken = error instanceof GoosetrailError && error.code === 'HISTORY_BROKEN'
      // A write since the timeline was opened may be in its image, with its row still to come from a follower.
      const lacksRow = isBroken || (error instanceof GoosetrailError && error.code === 'BEFORE_HISTORY')
      if (lacksRow && (await awaitFollower(timeline.store.target, timeline))) continue
      if (!isBroken || !(await awaitsRow(timeline))) throw error
    }
    await sleep(wait)
    timeline = await Timeline.open(first.store, first.id, first.session)
  }
  return read(timeline)
}

/** The state at a point. It is right, or this throws. */
export const stateAtPoint = (timeline: Timeline, point: unknown, trustOldRows = false): Promise<PastState> =>
  allowingForLateRows(timeline, (each) => atPoint(each, point, trustOldRows))
