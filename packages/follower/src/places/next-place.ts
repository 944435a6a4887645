import { marksOf, type Revision, type StreamEvent } from '@goosetrail/core/internal'
import { equal } from '@goosetrail/core/kit'
import type { BSON } from 'mongodb'
import { epochAt, hasHad, isOfLife, nextLife, type Place, revisionAfter } from './place.js'

/** A write to one document, as far as its place depends on it. */
export interface Step {
  readonly bson: typeof BSON
  readonly event: StreamEvent
  /** The hidden field on either side. */
  readonly before: Revision | undefined
  readonly after: Revision | undefined
  /** What the follower has kept for this id. */
  readonly last: Place | undefined
}

function withMarks(place: Place, hidden: Revision | undefined): Place {
  // A copied field's marks speak of another past.
  if (!hidden || !equal(hidden.e[0], place.epoch)) return place
  return { ...place, marks: [...new Set([...place.marks, ...marksOf(hidden)])] }
}

/** The place of a stored document just before a write. */
function placeBefore({ bson, event, before, last }: Step): Place {
  const living = last && !last.ended ? last : undefined
  if (!before) return living ?? nextLife(last, epochAt(bson, event.at, last), 0)
  const [[epoch], revision] = [before.e, Number(before.n)]
  if (!living || !isOfLife(living, epoch)) return withMarks(nextLife(last, epoch, revision), before)
  return withMarks({ ...living, revision: Math.max(living.revision, revision) }, before)
}

/** A hidden field whose next revisions would come before rows that exist starts a life under a new epoch. */
function renamedLife({ bson, event }: Step, last: Place | undefined, hidden: Revision): Place {
  const place = nextLife(last, epochAt(bson, event.at, last), Number(hidden.n))
  return { ...place, alias: { epoch: hidden.e[0], since: event.at } }
}

const stepped = (place: Place): Place => ({
  ...place,
  steps: place.steps + 1,
  revision: revisionAfter(place.revision, place.steps + 1),
})

/** Whether a write that looks like core's has only put back a hidden field that the id had before. */
export function isCopy({ before, after, last }: Step, stampedAt: Date | undefined): boolean {
  if (!after) return false
  if (!before) return hasHad(last, after.e[0])
  return Boolean(stampedAt && last?.alias && equal(last.alias.epoch, after.e[0]) && stampedAt < last.alias.since)
}

/** The place of one of core's own writes, which has raised the revision. */
export function placeOfOwn(step: Step): Place {
  const { before, after, last, event } = step
  if (!after) {
    const place = placeBefore(step)
    return { ...place, revision: Math.floor(place.revision) + 1, steps: 0, ended: true }
  }
  if (before) return { ...placeBefore(step), revision: Number(after.n), steps: 0 }
  // The writer made its epoch a moment before it wrote, or by a clock that is behind.
  const isEarly = last !== undefined && after.e[0].toHexString() < last.epoch.toHexString()
  const isMisnumbered = last?.lateUntil !== undefined && event.at < last.lateUntil
  const place = isEarly || isMisnumbered ? renamedLife(step, last, after) : nextLife(last, after.e[0], 1)
  return { ...place, marks: marksOf(after), steps: event.type === 'insert' ? place.steps : 0 }
}

/** The place of a document that another program has inserted. `marks` are those of a new document. */
export function placeOfInsert(step: Step, marks: readonly string[]): Place {
  const { bson, event, after, last } = step
  if (!after) return { ...nextLife(last, epochAt(bson, event.at, last), 1), marks }
  // Deleted from outside and put back as it was, so its next revision is still free.
  const resumes = last && last.steps > 0 && isOfLife(last, after.e[0]) && Math.floor(last.revision) === Number(after.n)
  return resumes ? stepped({ ...last, ended: undefined }) : { ...renamedLife(step, last, after), marks }
}

export const placeOfDelete = (step: Step): Place => ({ ...stepped(placeBefore(step)), ended: true })

/** The place after any other update or replace. Undefined if it has no row, and the hidden field can still be trusted. */
export function placeOfUpdate(step: Step, changes: boolean): Place | undefined {
  const { before, after, last } = step
  // A job such as `backfill` has given the document its first epoch, and stores its own row there.
  if (!changes && !before && after && !hasHad(last, after.e[0]))
    return last && nextLife(last, after.e[0], Number(after.n))
  let place = placeBefore(step)
  const goesOn = !after || (isOfLife(place, after.e[0]) && Number(after.n) >= Math.floor(place.revision))
  if (!goesOn) place = renamedLife(step, place, after)
  else if (after) place = { ...place, revision: Math.max(place.revision, Number(after.n)) }
  if (changes) return stepped(place)
  const isTrusted = goesOn && (after ? equal(after.e[0], place.epoch) : !before)
  return isTrusted ? undefined : place
}
