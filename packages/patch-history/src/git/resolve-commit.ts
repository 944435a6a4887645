import { inspect, types } from 'node:util'
import { GoosetrailError } from '@goosetrail/core'
import type { Types } from 'mongoose'
import { openRow } from '../history-store.js'
import { isPatchId } from '../replay/point.js'
import type { Timeline } from '../replay/timeline.js'
import type { Row } from '../rows/row.js'

/** A number of commits before the newest, `HEAD`, `HEAD^N`, `HEAD~N`, the same with `@`, a date, or a commit's id. */
export type CommitRef = number | string | Date | Types.ObjectId

const HEAD = /^(?:HEAD|@)([\^~](\d*))?$/

const named = (commit: unknown) => (typeof commit === 'object' && !isPatchId(commit) ? inspect(commit) : String(commit))

function offsetOf(commit: unknown): number | undefined {
  // Four digits are a year.
  const isDigits = typeof commit === 'string' && /^\d{1,3}$/.test(commit)
  if (isDigits || Number.isSafeInteger(commit)) return Math.abs(Number(commit))
  const match = typeof commit === 'string' ? HEAD.exec(commit) : null
  if (!match) return undefined
  return match[1] ? Number(match[2] || 1) : 0
}

async function rowBack(timeline: Timeline, offset: number): Promise<Row | undefined> {
  const rows = timeline.rows({ back: true, limit: Math.min(offset + 1, 2 ** 31 - 1) })
  for await (const row of rows) if (offset-- === 0) return openRow(timeline.store, row)
}

function find(timeline: Timeline, commit: unknown): Promise<Row | undefined> {
  const offset = offsetOf(commit)
  if (offset !== undefined) return rowBack(timeline, offset)
  if (isPatchId(commit)) return timeline.row(String(commit))
  // Date.parse finds a date in almost any text that ends in a number.
  const mayBeDate = types.isDate(commit) || (typeof commit === 'string' && !/^(HEAD|@)/.test(commit))
  const date = new Date(mayBeDate ? (commit as Date | string) : Number.NaN)
  if (!Number.isNaN(date.getTime())) return timeline.rowAt(date)
  const advice = "Give a number, 'HEAD', 'HEAD^N', a date or a commit's id."
  throw new GoosetrailError('UNKNOWN_POINT', `Invalid commit identifier '${named(commit)}'. ${advice}`)
}

/** The plain row that a commit's name stands for. */
export async function resolveCommit(timeline: Timeline, commit: unknown): Promise<Row> {
  const row = await find(timeline, commit)
  if (row) return row
  throw new GoosetrailError('UNKNOWN_POINT', `No commit found for ref '${named(commit)}' of ${timeline.name}.`)
}
