import type { PathMatcher } from '@goosetrail/core'
import { type Doc, equal } from '@goosetrail/core/kit'
import { type DocumentWrite, descend, nextStamp } from './next-stamp.js'
import { objectsAt, trackedPart } from './objects-at.js'
import type { FieldStamp } from './stamp.js'

/** The stamps of watched fields that must be written, by their dotted paths in the current document. */
export function stampFields(written: DocumentWrite, stamps: readonly FieldStamp[], untracked: PathMatcher): Doc {
  const amendment: Doc = {}
  for (const stamp of stamps) {
    for (const object of objectsAt(written, stamp.holder, untracked)) {
      const { before, after } = descend(object, stamp.field)
      const comparable = (value: unknown) => trackedPart(untracked, value, [...object.path, stamp.field])
      const changed = !equal(before, after) && !equal(comparable(before), comparable(after))
      const value = nextStamp(written, stamp, descend(object, stamp.key), changed)
      if (value !== undefined) amendment[[...object.path, stamp.key].join('.')] = value
    }
  }
  return amendment
}
