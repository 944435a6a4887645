import { GoosetrailError } from '@goosetrail/core'
import { type Doc, equal, isDoc, plainNumbers, type Target, valueAt } from '@goosetrail/core/kit'
import { descend, type Moment, nextStamp, type Versions } from './next-stamp.js'
import { type Place, placesOf, tracked } from './places.js'
import { type PredicateStamp, stampKeys, stampPath } from './stamp.js'

async function holds(target: Target, stamp: PredicateStamp, document: unknown): Promise<boolean> {
  if (!isDoc(document)) return false
  const { when } = stamp
  try {
    // A copy, as recorders share the original, and even `doc.tags.sort()` would change what they store.
    return Boolean(await when(plainNumbers(target.exactForm(document))))
  } catch (cause) {
    throw new GoosetrailError('AMEND_FAILED', `The predicate \`${stampPath(stamp)}\` threw.`, { cause })
  }
}

async function isDue(target: Target, stamp: PredicateStamp, { before, after, path }: Place, own: Versions) {
  if (stamp.stamp === 'always') {
    const changed = !equal(tracked(target.untracked, before, path), tracked(target.untracked, after, path))
    return changed && holds(target, stamp, after)
  }
  if (stamp.stamp === 'first' && (own.before ?? own.current ?? null) !== null) return false
  return (await holds(target, stamp, after)) && !(await holds(target, stamp, before))
}

/** The server creates missing objects on the way to a path, and refuses to pass anything else. */
const hasRoom = (document: unknown, keys: readonly string[]) =>
  keys.every((_, depth) => {
    const value = valueAt(document, keys.slice(0, depth))
    return value === undefined || isDoc(value)
  })

/** The stamps of predicates that must be written, by their dotted paths in the current document. */
export async function stampPredicates(moment: Moment, stamps: readonly PredicateStamp[], target: Target): Promise<Doc> {
  const amendment: Doc = {}
  for (const stamp of stamps) {
    const keys = stampKeys(stamp).slice(stamp.subject.length)
    for (const place of placesOf(moment, stamp.subject, target.untracked)) {
      if (!hasRoom(place.current, keys)) continue
      const own = keys.reduce<Versions>(descend, place)
      const value = nextStamp(moment, stamp, own, await isDue(target, stamp, place, own))
      if (value !== undefined) amendment[[...place.path, ...keys].join('.')] = value
    }
  }
  return amendment
}
