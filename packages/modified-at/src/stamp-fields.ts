import type { PathMatcher } from '@goosetrail/core'
import { type Doc, equal } from '@goosetrail/core/kit'
import { descend, type Moment, nextStamp } from './next-stamp.js'
import { placesOf, tracked } from './places.js'
import type { FieldStamp } from './stamp.js'

/** The stamps of watched fields that must be written, by their dotted paths in the current document. */
export function stampFields(moment: Moment, stamps: readonly FieldStamp[], untracked: PathMatcher): Doc {
  const amendment: Doc = {}
  for (const stamp of stamps) {
    for (const place of placesOf(moment, stamp.holder, untracked)) {
      const { before, after } = descend(place, stamp.field)
      const bare = (value: unknown) => tracked(untracked, value, [...place.path, stamp.field])
      const changed = !equal(before, after) && !equal(bare(before), bare(after))
      const value = nextStamp(moment, stamp, descend(place, stamp.key), changed)
      if (value !== undefined) amendment[[...place.path, stamp.key].join('.')] = value
    }
  }
  return amendment
}
