import { GoosetrailError } from '@goosetrail/core'

export interface MomentRules {
  /** Refuses `6m`, as minutes in place of months would remove far too much. */
  readonly isDestructive?: boolean
  /**
   * Goes to the last millisecond of a second, so that a date copied from the log includes its entry.
   * `'day'` does the same for a day without a time.
   */
  readonly through?: 'second' | 'day'
  readonly now?: Date
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const UNITS: readonly (readonly [spelling: RegExp, length: { ms: number } | { days: number } | { months: number }])[] =
  [
    [/^(s|secs?|seconds?)$/i, { ms: 1000 }],
    [/^M$/, { months: 1 }],
    [/^(m|mins?|minutes?)$/i, { ms: 60_000 }],
    [/^(h|hrs?|hours?)$/i, { ms: 3_600_000 }],
    [/^(d|days?)$/i, { days: 1 }],
    [/^(w|wks?|weeks?)$/i, { days: 7 }],
    [/^(mos?|months?)$/i, { months: 1 }],
    [/^(y|yrs?|years?)$/i, { months: 12 }],
  ]

const AGE = /^(\d+)[ .]?([a-z]+)(?:[ .]ago)?$/i
const YEAR_LAST = /^\d{1,2}[-/.]\d{1,2}[-/.]\d{1,4}(?!\d)/
const DAYS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?<rest>.*)$/,
  /^(?<day>\d\d?)\.?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4})(?<rest>.*)$/i,
  /^(?<month>[a-z]{3,})\.? (?<day>\d\d?),? (?<year>\d{4})(?<rest>.*)$/i,
]
const TIME = /^(?:(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)?)? ?(Z|UTC|GMT|[+-]\d\d(?::?[0-5]\d)?)?$/i

function ago(amount: number, unit: string, now: Date): Date | undefined {
  const [, length] = UNITS.find(([spelling]) => spelling.test(unit)) ?? []
  if (!length) return undefined
  if ('ms' in length) return new Date(now.getTime() - amount * length.ms)
  const date = new Date(now)
  if ('days' in length) return new Date(date.setDate(now.getDate() - amount * length.days))
  date.setMonth(now.getMonth() - amount * length.months)
  // A month before 31 March is the end of February, and not 3 March.
  if (date.getDate() !== now.getDate()) date.setDate(0)
  return date
}

function minutesAhead(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes))
}

/** Undefined if the text has another form, and an invalid date if the calendar or the local clock has no such moment. */
function onCalendar(text: string, through: MomentRules['through']): Date | undefined {
  const parts = DAYS.map((form) => form.exec(text)?.groups).find(Boolean)
  const time = parts && TIME.exec(parts.rest ?? '')
  if (!parts || !time) return undefined
  const [, clockHour, minute = 0, second, fraction = through && second ? '999' : '', half, zone] = time
  const name = String(parts.month).toLowerCase()
  const month = /^\d/.test(name) ? Number(name) - 1 : MONTHS.findIndex((each) => each.startsWith(name))
  if (half && Number(clockHour) > 12) return undefined
  const hour = half ? (Number(clockHour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(clockHour ?? 0)
  const clock: [number, number, number, number] =
    clockHour === undefined && through === 'day'
      ? [23, 59, 59, 999]
      : [hour, Number(minute), Number(second ?? 0), Number(fraction.padEnd(3, '0').slice(0, 3))]
  const fields = [Number(parts.year), month, Number(parts.day), ...clock] as const

  // Date rolls 30 February over into March, and an hour that the clocks skip into the next.
  const utc = new Date(Date.UTC(...fields))
  const read = [utc.getUTCFullYear(), utc.getUTCMonth(), utc.getUTCDate(), utc.getUTCHours(), utc.getUTCMinutes()]
  if (read.some((value, index) => value !== fields[index])) return new Date(Number.NaN)
  if (zone) return new Date(utc.getTime() - minutesAhead(zone) * 60_000)
  const local = new Date(...fields)
  return clockHour === undefined || local.getHours() === hour ? local : new Date(Number.NaN)
}

function namedDay(text: string, now: Date, endOfDay: boolean): Date | undefined {
  const back = ['today', 'yesterday'].indexOf(text.toLowerCase())
  if (back === -1) return undefined
  const start = new Date(now.getFullYear(), now.getMonth(), now.getDate() - back + Number(endOfDay))
  return new Date(start.getTime() - Number(endOfDay))
}

/** A date or an age as people type it. One without a zone is local. `name` is the option, for the error. */
export function parseMoment(name: string, given: string, rules: MomentRules = {}): Date {
  const { isDestructive = false, through, now = new Date() } = rules
  const refuse = (problem: string) => new GoosetrailError('INVALID_DATE', `${name} '${given}' ${problem}`)
  // The weekday is how the commands themselves print a date.
  const text = given
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/^(mon|tue|wed|thu|fri|sat|sun),? /i, '')
  if (YEAR_LAST.test(text))
    throw refuse('is ambiguous, as the day or the month could come first. Write the year first, as in 2025-01-31.')
  const [, amount, unit] = AGE.exec(text) ?? []
  if (unit === 'm' && isDestructive) throw refuse(`is ambiguous. Write '${amount} months' or '${amount} minutes'.`)

  const date = unit
    ? ago(Number(amount), unit, now)
    : /^now$/i.test(text)
      ? now
      : (namedDay(text, now, through === 'day') ?? onCalendar(text, through))
  if (!date) throw refuse("is no date. Write 2025-01-31, '2025-01-31 10:00', '7 days' or '6 months'.")
  if (Number.isNaN(date.getTime())) throw refuse('does not exist on the calendar, or on the local clock.')
  return date
}
