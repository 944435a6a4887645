import { equal } from '@goosetrail/core/kit'
import type { BSON, ObjectId } from 'mongodb'

// Another program's write does not raise the revision, and core's next write has stored its rows under the next whole
// number before the follower hears of either. So outside writes take the fractions in between: 5, 5.001, 5.002, 6.

/** Where a document's last row is, kept where its hidden field cannot be trusted to say. */
export interface Place {
  readonly epoch: ObjectId
  readonly revision: number
  /** The outside writes since core last raised the revision. It runs on through a delete, as the archiver's versions do. */
  readonly steps: number
  /** The recorders' marks, which the images of writes that were already waiting lack. */
  readonly marks: readonly string[]
  /** The epoch that the document held in place of `epoch`, after a copy of another hidden field was put on it. */
  readonly alias?: { readonly epoch: ObjectId; readonly since: Date } | undefined
  /**
   * When the follower came to an outside write that took the hidden field away. A life that core began before then was
   * numbered without the rows that were still to come.
   */
  readonly lateUntil?: Date | undefined
  readonly ended?: boolean | undefined
  /** The last few epochs of this id, by which a copy from an earlier life is known. */
  readonly earlier: readonly ObjectId[]
}

const EARLIER_LIVES = 8

/** The revision of the `steps`th outside write after a whole one. Short fractions come first, as most are the first few. */
export function revisionAfter(revision: number, steps: number): number {
  const billionths = steps <= 400 ? steps * 1e6 : steps <= 100_400 ? 4e8 + (steps - 400) * 1e3 : 5e8 + steps - 100_400
  return Number((Math.floor(revision) + billionths / 1e9).toFixed(9))
}

/** Whether a hidden field with this epoch belongs to the place's life. */
export const isOfLife = (place: Place, epoch: ObjectId): boolean =>
  equal(place.epoch, epoch) || equal(place.alias?.epoch, epoch)

export const hasHad = (place: Place | undefined, epoch: ObjectId): boolean =>
  place !== undefined && (isOfLife(place, epoch) || place.earlier.some((other) => equal(other, epoch)))

/** The place at which another life of the id starts. */
export function nextLife(last: Place | undefined, epoch: ObjectId, revision: number): Place {
  const earlier = last ? [...last.earlier, last.alias?.epoch ?? [], last.epoch].flat().slice(-EARLIER_LIVES) : []
  return { epoch, revision, steps: last?.steps ?? 0, marks: [], earlier, lateUntil: last?.lateUntil }
}

/**
 * An epoch for a life that began at this moment. It sorts after the id's last life, and before any epoch that core makes
 * in the same millisecond. Its first bytes are those of core's epochs: seconds, then milliseconds.
 */
export function epochAt(bson: typeof BSON, at: Date, last: Place | undefined): ObjectId {
  const time = (BigInt(Math.floor(at.getTime() / 1000)) << 64n) | (BigInt(at.getTime() % 1000) << 48n)
  const next = last ? BigInt(`0x${last.epoch.toHexString()}`) + 1n : 0n
  return new bson.ObjectId((time > next ? time : next).toString(16).padStart(24, '0').slice(-24))
}
