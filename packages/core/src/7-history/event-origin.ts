import { bsonType, type Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { idKey } from '../1-values/id-forms.js'
import { isRevision, type Revision } from '../2-contract/revision.js'
import { type StreamStamp, stampOf } from '../2-contract/stream-stamp.js'
import type { StreamEvent } from '../3-server/follower/event-cursor.js'
import type { Store } from '../3-server/store.js'

/** Who made a write: core with its rows, core for the follower to record, or another program. */
export type Origin = { readonly kind: 'inline' | 'outside' } | { readonly kind: 'stream'; readonly stamp: StreamStamp }

const INLINE = { kind: 'inline' } as const
const OUTSIDE = { kind: 'outside' } as const

/** The hidden field of an image, unless it is missing or another program has mangled it. */
export function hiddenIn({ revisionField }: Store, image: Doc | null): Revision | undefined {
  const hidden = image?.[revisionField]
  const isSound = isRevision(hidden) && bsonType(hidden.e[0]) === 'ObjectId' && Number.isSafeInteger(Number(hidden.n))
  return isSound && (hidden.m === undefined || Array.isArray(hidden.m)) ? hidden : undefined
}

/**
 * The origin of an insert, an update or a replace, as far as the event alone tells. Each write of core's raises the
 * revision by one, and is in a transaction or leaves a new stamp. Core's follow-up writes, to stamps and marks, count as
 * outside ones, and come to nothing as they change no tracked field.
 */
export function originOf(store: Store, event: StreamEvent): Origin {
  const [before, after] = [hiddenIn(store, event.before), hiddenIn(store, event.after)]
  if (!after || Number(after.n) !== Number(before?.n ?? 0) + 1) return OUTSIDE
  if (before && !equal(before.e[0], after.e[0])) return OUTSIDE
  // Only a stream write leaves a stamp, so a hidden field that starts with one in a transaction is a copy.
  if (event.transaction) return !before && after.c ? OUTSIDE : INLINE
  const stamp = equal(before?.c, after.c) ? undefined : stampOf(store.bson, after)
  if (!stamp) return OUTSIDE
  const [namespace, id] = stamp.creates ?? []
  const fits =
    event.type === 'insert' ? namespace === store.namespace && idKey(id) === idKey(event.id) : stamp.kind !== 'insert'
  return fits ? { kind: 'stream', stamp } : OUTSIDE
}
