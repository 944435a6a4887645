import { GoosetrailError } from '@goosetrail/core'
import { type Doc, equal, isDoc, plainNumbers, type Target, valueAt } from '@goosetrail/core/kit'
import { type DocumentWrite, descend, nextStamp, type Versions } from './next-stamp.js'
import { type ObjectVersions, objectsAt, trackedPart } from './objects-at.js'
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

async function isDue(target: Target, stamp: PredicateStamp, { before, after, path }: ObjectVersions, own: Versions) {
  if (stamp.stamp === 'always') {
    const changed = !equal(trackedPart(target.untracked, before, path), trackedPart(target.untracked, after, path))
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
export async function stampPredicates(written: DocumentWrite, stamps: readonly PredicateStamp[], target: Target) {
  const amendment: Doc = {}
  for (const stamp of stamps) {
    const keys = stampKeys(stamp).slice(stamp.subject.length)
    for (const object of objectsAt(written, stamp.subject, target.untracked)) {
      if (!hasRoom(object.current, keys)) continue
      const own = keys.reduce<Versions>(descend, object)
      const value = nextStamp(written, stamp, own, await isDue(target, stamp, object, own))
      if (value !== undefined) amendment[[...object.path, ...keys].join('.')] = value
    }
  }
  return amendment
}
