import type { Stages, Target } from '@goosetrail/core/kit'
import type { FieldStamp } from '../stamp.js'
import { stampFields } from '../stamp-fields.js'
import { writtenPaths } from '../written-paths.js'
import { conditionsOf, guessAll, isSave } from './conditions.js'

type Presuming = Parameters<NonNullable<Stages['presume']>>[0]

/** The stamps that can go out with a captured update, in place of following it in a second write. */
export function presume(target: Target, fields: readonly FieldStamp[], { write, at, images }: Presuming) {
  if (images) return { fields: stampFields({ write, at, ...images, current: images.after }, fields, target.untracked) }
  const paths = writtenPaths(write)
  const stamps = conditionsOf(target, fields, paths) ?? []
  // A wrong guess costs a round trip. A save sends what has changed, but a query that sets several values may not.
  return stamps.length === 1 || (stamps.length > 1 && isSave(write)) ? guessAll(paths, stamps, at) : undefined
}
