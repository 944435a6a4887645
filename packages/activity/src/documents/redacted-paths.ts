import type { PathMatcher } from '@goosetrail/core'
import type { Path } from '@goosetrail/core/kit'
import type { Relation } from './unselected-paths.js'

/** How a path lies to those that a recorder redacts. A log names fields without array positions, so any may be missing. */
export function relationToRedacted(redacted: PathMatcher, path: Path): Relation {
  let readings: Path[] = [[]]
  for (const key of path) {
    readings = readings
      .flatMap((above) => (above.length > 0 && typeof key === 'string' ? [above, [...above, 0]] : [above]))
      .map((above) => [...above, key])
      .filter((reading) => redacted.touches(reading))
    if (readings.some((reading) => redacted(reading))) return 'inside'
  }
  return readings.some((reading) => redacted.touches(reading)) ? 'above' : 'apart'
}
