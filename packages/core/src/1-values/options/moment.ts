import { inspect, types } from 'node:util'
import { GoosetrailError } from '../errors/goosetrail-error.js'

const DAY = 86_400_000
const UNITS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: DAY,
  w: 7 * DAY,
  M: 30 * DAY,
  y: 365 * DAY,
}
const DURATION = /^(\d+(?:\.\d+)?) ?([smhdwMy])$/
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/

function timeOf(value: unknown): number {
  if (types.isDate(value)) return value.getTime()
  if (typeof value !== 'string') return Number.NaN
  const [, amount, unit] = DURATION.exec(value.trim()) ?? []
  if (unit) return Date.now() - Number(amount) * (UNITS[unit] as number)
  const [text, day] = ISO_DATE.exec(value.trim()) ?? []
  // Date.parse would roll 30 February over into March.
  return text && day && new Date(day).toJSON()?.startsWith(day) ? Date.parse(text) : Number.NaN
}

/**
 * The moment that a Date, an ISO date or a duration before now (`'30d'`; units s, m, h, d, w, M, y) stands for.
 * A bare number is refused, as it could be either. `name` says whose option this is, in the error.
 * A date without a time is the start of that day in UTC, or with `edge: 'end'`, its last millisecond.
 */
export function momentOf(name: string, value: unknown, { edge }: { edge?: 'end' } = {}): Date {
  const isWholeDay = edge === 'end' && typeof value === 'string' && ISO_DATE.exec(value.trim())?.[1] === value.trim()
  const moment = new Date(timeOf(value) + (isWholeDay ? DAY - 1 : 0))
  if (!Number.isNaN(moment.getTime())) return moment
  throw new GoosetrailError(
    'INVALID_DATE',
    `${name} is ${inspect(value)}. Give a Date, an ISO date, or a duration such as '30d' (units: s, m, h, d, w, M, y).`,
  )
}
