import type { Binary } from 'mongodb'
import { bsonType } from '../1-values/doc.js'
import { type Bson, exactRead, fromServer } from '../1-values/exact-form.js'
import type { Context } from './context.js'
import type { Write } from './operation.js'
import type { Revision } from './revision.js'

/** What a write under `capture: 'stream'` leaves in the hidden field, for the follower to make its rows from. */
export interface StreamStamp extends Pick<Write, 'kind' | 'at' | 'context' | 'intent'> {
  /** Tells apart two writes of one call. */
  readonly serial: number
  readonly skip?: readonly string[] | undefined
  /** For a write that may create its document: the namespace and the id, so that a copy of it is not taken for ours. */
  readonly creates?: readonly [namespace: string, id: unknown] | undefined
}

/** A stamp is stored as BSON in bytes, because a text index on all fields would find the words in its context. */
export function storedStamp(bson: Bson, { kind, at, context, intent, serial, skip, creates }: StreamStamp): Binary {
  const short = { k: kind, t: at, c: context, i: intent, u: serial, s: skip, d: creates }
  return new bson.Binary(bson.serialize(short, { ignoreUndefined: true }))
}

/** Undefined if there is none, or if another program has put something else in its place. */
export function stampOf(bson: Bson, hidden: Revision | undefined): StreamStamp | undefined {
  if (!hidden || bsonType(hidden.c) !== 'Binary') return undefined
  const { buffer, position } = hidden.c as Binary
  try {
    const { k, t, c, i, u, s, d } = Object(fromServer(bson.deserialize(buffer.subarray(0, position), exactRead)))
    const stamp = { kind: k, at: t, context: c as Context, intent: i, serial: u, skip: s, creates: d }
    return t instanceof Date && typeof c.id === 'string' ? stamp : undefined
  } catch {
    return undefined
  }
}
