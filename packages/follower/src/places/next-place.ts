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
function renamedLife({ bson, event }: Step, last: Place | undefined, hidden: Revision, since = event.at): Place {
  const place = nextLife(last, epochAt(bson, event.at, last), Number(hidden.n))
  return { ...place, alias: { epoch: hidden.e[0], since } }
}

const stepped = (place: Place): Place => ({
  ...place,
  steps: place.steps + 1,
  revision: revisionAfter(place.revision, place.steps + 1),
})

/** Whether a stamp or a row of this time is from before the document got a copy of its hidden field. */
export const isOfEarlierWrite = ({ before, last }: Step, at: Date | undefined): boolean =>
  Boolean(at && last?.alias && equal(last.alias.epoch, before?.e[0]) && at < last.alias.since)

/** Whether a write that looks like core's has only put back a hidden field that the id had before. */
export function isCopy(step: Step, stampedAt: Date | undefined): boolean {
  const { before, after, last } = step
  return after !== undefined && (before ? isOfEarlierWrite(step, stampedAt) : hasHad(last, after.e[0]))
}

/** The place of the write with which core gives a document its first hidden field. */
function placeOfFirst(step: Step, hidden: Revision): Place {
  const { last, event } = step
  // The writer made its epoch a moment before it wrote, or by a clock that is behind.
  const isEarly = last !== undefined && hidden.e[0].toHexString() < last.epoch.toHexString()
  const isMisnumbered = last?.lateUntil !== undefined && event.at < last.lateUntil
  const place = isEarly || isMisnumbered ? renamedLife(step, last, hidden) : nextLife(last, hidden.e[0], 1)
  return { ...place, marks: marksOf(hidden), steps: event.type === 'insert' ? place.steps : 0 }
}

/** The place of one of core's own writes. `hidden` is the field that it left, or for a delete would have. */
export function placeOfOwn(step: Step, hidden: Revision): Place {
  const place = step.before
    ? { ...placeBefore(step), revision: Number(hidden.n), steps: 0 }
    : placeOfFirst(step, hidden)
  return step.event.type === 'delete' ? { ...place, ended: true } : place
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
  // The follower's own renaming may have met a later copy than it was meant for. That copy is when the trouble began.
  const isRenaming = !changes && equal(before?.n, after?.n) && equal(before?.e[0], place.alias?.epoch)
  if (!goesOn) place = renamedLife(step, place, after, isRenaming ? place.alias?.since : undefined)
  else if (after) place = { ...place, revision: Math.max(place.revision, Number(after.n)) }
  if (changes) return stepped(place)
  const isTrusted = goesOn && (after ? equal(after.e[0], place.epoch) : !before)
  return isTrusted ? undefined : place
}
