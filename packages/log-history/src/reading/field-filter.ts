import { type Doc, type SideCollection, valueAt } from '@goosetrail/core/kit'
import type { Layout } from './log-collection.js'
import type { CheckedQuery } from './query.js'

/** The server merges up to 200 index ranges in order. */
const MOST_RANGES = 200
const MOST_PROBES = 25

/** Matches the name of a field, and the names of those inside it. With `positions`, `a.b` also matches `a.0.b`. */
export function fieldPattern(field: string, positions: boolean): RegExp {
  const keys = field.split('.').map((key) => key.replace(/[^\w]/g, (mark) => (mark === '\0' ? '\\x00' : `\\${mark}`)))
  return new RegExp(`^${keys.join(positions ? '(\\.\\d+)*\\.' : '\\.')}(\\.|$)`)
}

/**
 * The ranges from `first` up to `end` that leave out the known names.
 * `$nin` would say the same, but inside `$elemMatch` MongoDB 8 reads each row that it rules out.
 */
function gapsBetween(first: string, known: Iterable<string>, end: string): Doc[] {
  const sorted = [...known].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
  return [...sorted, end].map(($lt, index) => (index === 0 ? { $gte: first, $lt } : { $gt: sorted[index - 1], $lt }))
}

/**
 * The condition for `field`. An index gives rows in order of time only for whole names, not for a prefix. So this
 * first finds which names inside the field occur, by asking the index for one that is not yet known.
 */
export async function fieldFilter(
  side: SideCollection,
  layout: Layout,
  names: readonly string[],
  { field = '', id, session }: CheckedQuery,
): Promise<Doc> {
  const path = `${layout.changes}.${layout.field}`
  const pattern = fieldPattern(field, layout.positions)
  const head = layout.positions ? field.split('.')[0] : field
  const known = new Set<string>()
  // One document's rows are few enough to be filtered.
  for (let probes = id === undefined ? MOST_PROBES : 0; probes > 0; probes--) {
    const $or = gapsBetween(`${head}.`, known, `${head}/`).map((gap) => ({
      [layout.model]: { $in: names },
      [layout.changes]: { $elemMatch: { [layout.field]: gap } },
      ...layout.withFields,
    }))
    const count = known.size
    const options = { session, limit: 1, projection: { [path]: 1 } }
    for await (const row of side.find({ $or }, options)) {
      for (const change of row[layout.changes] as Doc[]) {
        const name = valueAt(change, layout.field.split('.'))
        if (typeof name === 'string' && name.startsWith(`${head}.`)) known.add(name)
      }
    }
    const wanted = [field, ...[...known].filter((name) => pattern.test(name))]
    if (Math.max(wanted.length * names.length, known.size) > MOST_RANGES) break
    if (known.size === count) return { [path]: { $in: wanted }, ...layout.withFields }
  }
  return { [path]: pattern, ...layout.withFields }
}
