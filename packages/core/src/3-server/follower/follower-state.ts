import { createHash } from 'node:crypto'
import type { ClientSession, Collection, Db } from 'mongodb'
import { plainReply } from '../../1-values/exact-form.js'
import { idKey } from '../../1-values/id-forms.js'
import { latestRead } from '../reads.js'

// What @goosetrail/follower keeps in the database that it follows. Core reads it to learn whether a collection is followed.

/** The collections of the follower. Each `_id` in them is a string. */
export const FOLLOWER_COLLECTIONS = {
  /** Three documents: `position`, `lease` and `ping`. */
  state: 'goosetrail.follower',
  /** For documents that were deleted or written from outside: the place of their last row. */
  places: 'goosetrail.places',
  /** Core's own deletes, until the follower has passed them. */
  receipts: 'goosetrail.receipts',
  /** What has been forgotten, until the follower has passed the writes that held it. */
  forgotten: 'goosetrail.forgotten',
} as const

export const followerCollection = <Stored extends { _id: string }>(
  db: Db,
  name: keyof typeof FOLLOWER_COLLECTIONS,
): Collection<Stored> => db.collection<Stored>(FOLLOWER_COLLECTIONS[name], plainReply)

/** Names a document in the follower's collections. It is a hash, as an id can be personal data. */
export const documentKey = (collection: string, id: unknown): string =>
  createHash('sha256')
    .update(`${collection}\0${idKey(id)}`)
    .digest()
    .toString('base64url', 0, 16)

export interface FollowedCollection {
  readonly name: string
  /** The model whose recorders get its changes. */
  readonly model: string
  /** Every event up to this position has its rows. */
  readonly position: string
  /** Set, to the position at which it was noticed, while writes that the stream has lost await their repair. */
  readonly gap?: string
}

export interface FollowerError {
  readonly code: string
  readonly message: string
  readonly at: Date
}

export interface FollowerState {
  readonly _id: 'position'
  /** Rises with each change to this document. A leader only commits while it is the one that it last wrote. */
  readonly version: number
  readonly collections: readonly FollowedCollection[]
  /** The server's time up to which all writes have their rows. */
  readonly reachedAt: Date
  readonly lastError?: FollowerError
}

export function readFollowerState(db: Db, session?: ClientSession): Promise<FollowerState | null> {
  return followerCollection<FollowerState>(db, 'state').findOne(
    { _id: 'position' },
    { session, ...latestRead(session) },
  )
}
