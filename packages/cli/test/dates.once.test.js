import { afterAll, beforeAll, expect, test } from 'vitest'
import { parseMoment } from '../src/input/moment.js'
import { formatDate, formatMoment } from '../src/output/dates.js'

const { TZ } = process.env
beforeAll(() => void Object.assign(process.env, { TZ: 'Europe/Oslo' }))
afterAll(() => void (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ })))

const now = new Date('2025-03-31T10:00:00Z')
const read = (text, rules) => parseMoment('--before', text, { now, ...rules }).toISOString()

test.each([
  ['2025-1-2', '2025-01-01T23:00:00.000Z'],
  ['2025/01/02', '2025-01-01T23:00:00.000Z'],
  [' 2025-01-02\u00a0 10:00\r', '2025-01-02T09:00:00.000Z'],
  ['2025-07-02 9:05:07', '2025-07-02T07:05:07.000Z'],
  ['2025-01-02 12:30 am', '2025-01-01T23:30:00.000Z'],
  ['2025-01-02 3:30PM', '2025-01-02T14:30:00.000Z'],
  ['2025-01-02T10:00:00.25Z', '2025-01-02T10:00:00.250Z'],
  ['2025-01-02 10:00 UTC', '2025-01-02T10:00:00.000Z'],
  ['Thu 2025-01-02 10:00:00 -0330', '2025-01-02T13:30:00.000Z'],
  ['2 Jan 2025', '2025-01-01T23:00:00.000Z'],
  ['January 2, 2025 10:00', '2025-01-02T09:00:00.000Z'],
  ['7 days', '2025-03-24T11:00:00.000Z'],
  ['2 Weeks ago', '2025-03-17T11:00:00.000Z'],
  ['36h', '2025-03-29T22:00:00.000Z'],
  ['6 months', '2024-09-30T10:00:00.000Z'],
  ['1M', '2025-02-28T11:00:00.000Z'],
  ['6m', '2025-03-31T09:54:00.000Z'],
  ['1 year', '2024-03-31T10:00:00.000Z'],
  ['yesterday', '2025-03-29T23:00:00.000Z'],
  ['now', '2025-03-31T10:00:00.000Z'],
])('%j is %s in Oslo', (text, moment) => expect(read(text)).toBe(moment))

test.each([
  ['01/02/2025', /ambiguous/],
  ['1.2.25', /ambiguous/],
  ['01-02-2025 10:00', /ambiguous/],
  ['6m', /ambiguous. Write '6 months' or '6 minutes'/],
  ['6 m ago', /ambiguous/],
  ['2025-02-30', /does not exist/],
  ['2025-13-01', /does not exist/],
  ['2025-01-02 24:00', /does not exist/],
  ['2025-03-30 02:30', /does not exist/],
  ['2 Foo 2025', /does not exist/],
  ['99999999999 years', /does not exist/],
  ...['', '30', '-7 days', '1.5 years', '7 fortnights', '2025-01', '2025-01-02 10:00 CET'].map((text) => [
    text,
    /no date/,
  ]),
])('%j is refused for a destructive job', (text, problem) => {
  expect(() => read(text, { isDestructive: true })).toThrow(problem)
})

test('the end of a range includes its whole day, or the second that the log has printed', () => {
  expect(
    ['2025-01-02', 'today', '2025-01-02 10:00', formatDate(now)].map((text) => read(text, { through: 'day' })),
  ).toEqual([
    '2025-01-02T22:59:59.999Z',
    '2025-03-31T21:59:59.999Z',
    '2025-01-02T09:00:00.000Z',
    '2025-03-31T10:00:00.999Z',
  ])
})

test('a moment is shown in full, with the zone, and with a warning if it is yet to come', () => {
  expect(formatMoment(now)).toBe('Mon 2025-03-31 12:00:00 +0200 (Europe/Oslo)')
  expect(formatMoment(new Date('2252-01-01'))).toMatch(/in the future$/)
})
