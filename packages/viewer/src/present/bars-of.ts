import type { Chart } from '../shapes.js'

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000]
const STEPS = [
  ...[1, 5, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 30].map((count) => count * DAY),
].sort((a, b) => a - b)

const MOST_BARS = 72
const FEWEST_BARS = 30

export interface Tally {
  /** The times of the counted changes, newest first. */
  readonly times: readonly number[]
  /** A time in each slot that holds more changes than were counted. */
  readonly overfull: readonly number[]
  /** Set if older changes were not counted. */
  readonly more: boolean
}

/** Even bars that span the counted changes. They reach to the ends of a chosen range, as far as it was counted. */
export function barsOf(
  { times, overfull, more }: Tally,
  range: { from?: Date | undefined; to?: Date | undefined },
  slot: number,
) {
  const [newest, oldest] = [times[0], times.at(-1)]
  if (newest === undefined || oldest === undefined) return []
  const from = (more ? undefined : range.from?.getTime()) ?? oldest
  const to = Math.max(newest, range.from || range.to ? Math.min(range.to?.getTime() ?? Date.now(), Date.now()) : newest)
  // A bar within a slot that was left would pass for an empty one.
  const fits = (step: number) => (to - from) / step < MOST_BARS && (overfull.length === 0 || step >= slot)
  const step = STEPS.find(fits) ?? Math.ceil((to - from) / MOST_BARS / DAY) * DAY
  const last = Math.floor(to / step)
  const first = Math.min(Math.floor(from / step), more || range.from ? last : last - FEWEST_BARS + 1)
  const counts = new Array<number>(last - first + 1).fill(0)
  const indexOf = (time: number) => Math.floor(time / step) - first
  for (const time of times) counts[indexOf(time)] = (counts[indexOf(time)] ?? 0) + 1
  const open = new Set([...overfull, ...(more ? [oldest] : [])].map(indexOf))
  return counts.map((count, index): Chart['bars'][number] => ({
    from: new Date((first + index) * step).toISOString(),
    to: new Date((first + index + 1) * step - 1).toISOString(),
    count,
    more: open.has(index),
  }))
}
