import { randomFillSync } from 'node:crypto'
import type { Binary, ObjectId } from 'mongodb'
import { type Doc, isDoc } from '../1-values/doc.js'
import type { Bson } from '../1-values/exact-form.js'
import { sharedState } from '../1-values/shared-state.js'

/** The hidden field. Readers must keep members that they do not know. */
export interface Revision extends Doc {
  /** The epoch. In an array, because a `$push` with `$slice: 1` is the one operator that sets only what is absent. */
  readonly e: readonly [ObjectId]
  /** The counter. */
  readonly n: number
  /** Plugins' marks, as `storedMark` makes them. Older documents hold them as strings. */
  readonly m?: readonly (Binary | string)[]
  /** Counts amendments made outside a transaction, so that they can guard against one another. */
  readonly a?: number
  /** The stamp of the last write under `capture: 'stream'`, as `storedStamp` makes it. */
  readonly c?: Binary
}

export const isRevision = (value: unknown): value is Revision =>
  isDoc(value) && Array.isArray(value.e) && value.e.length === 1 && value.n !== undefined

const clock = sharedState('epoch-clock', () => ({ time: 0, count: 0, process: randomFillSync(Buffer.alloc(4)) }))

/** An ObjectId that sorts by the millisecond, and within a process by order of creation, so that lives have an order. */
export function newEpoch(bson: Bson): ObjectId {
  const now = Date.now()
  clock.count = now === clock.time ? clock.count + 1 : 0
  clock.time = now
  const bytes = Buffer.allocUnsafe(12)
  bytes.writeUInt32BE(Math.floor(now / 1000) >>> 0, 0)
  bytes.writeUInt16BE(now % 1000, 4)
  bytes.writeUInt16BE(clock.count & 0xffff, 6)
  bytes.set(clock.process, 8)
  return new bson.ObjectId(bytes)
}

/** A mark is stored as bytes, because a text index on all fields would find the words in a string. */
export const storedMark = (bson: Bson, mark: string): Binary => new bson.Binary(Buffer.from(mark))

export const marksOf = (hidden: Revision | undefined): string[] => hidden?.m?.map((mark) => mark.toString('utf8')) ?? []

/** The hidden field of a new document. */
export function firstRevision(bson: Bson, marks: readonly string[]): Revision {
  return { e: [newEpoch(bson)], n: 1, ...(marks.length > 0 && { m: marks.map((mark) => storedMark(bson, mark)) }) }
}

/** The hidden field after one more write. `epoch` is used if there was none. */
export function nextRevision(current: Revision | undefined, epoch: ObjectId): Revision {
  return current ? { ...current, n: Number(current.n) + 1 } : { e: [epoch], n: 1 }
}

/** Update operators that also do what `nextRevision` does. Leave out `epoch` if the document is known to have one. */
export function withNextRevision(update: Doc, field: string, epoch: ObjectId | undefined): Doc {
  const revised: Doc = Object.assign({}, update, { $inc: { ...(update.$inc as Doc), [`${field}.n`]: 1 } })
  if (epoch) revised.$push = { ...(update.$push as Doc), [`${field}.e`]: { $each: [epoch], $slice: 1 } }
  return revised
}
