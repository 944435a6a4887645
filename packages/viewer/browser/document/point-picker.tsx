import type { TimelineEntry } from '../../src/shapes.js'
import { deedOf, nameOf, timeOf } from '../data/words.js'

interface Props {
  readonly label: string
  readonly value: string
  readonly entries: readonly TimelineEntry[]
  choose(point: string): void
}

/** The points whose states are known, newest first, each with its words. */
export function pointsIn(entries: readonly TimelineEntry[]): Map<string, string> {
  const points = new Map([['now', 'Now']])
  for (const [index, entry] of entries.entries()) {
    const words = `${timeOf(entry.at)}, ${deedOf(entry)} by ${nameOf(entry)}`
    if (entry.hasAfter) points.set(entry.point, entry.revision === undefined ? words : `#${entry.revision} · ${words}`)
    const older = entries[index + 1]
    if (entry.hasBefore && (!older?.hasAfter || older.breakAfter)) points.set(`${entry.point}^`, `Just before ${words}`)
  }
  return points
}

export function PointPicker({ label, value, entries, choose }: Props) {
  const points = pointsIn(entries)
  if (!points.has(value)) points.set(value, /^\d{4}-/.test(value) ? timeOf(value) : `Point ${value}`)
  return (
    <label class="grow">
      {label}
      <select value={value} onChange={(event) => choose(event.currentTarget.value)}>
        {[...points].map(([point, words]) => (
          <option key={point} value={point}>
            {words}
          </option>
        ))}
      </select>
    </label>
  )
}
