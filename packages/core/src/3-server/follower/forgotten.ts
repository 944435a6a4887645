import { randomUUID } from 'node:crypto'
import type { Db } from 'mongodb'
import type { Target } from '../../2-contract/target.js'
import type { Store } from '../store.js'
import { documentKey, type FollowerState, followerCollection } from './follower-state.js'
import { followedModelOf } from './following.js'
import { newestPosition, positionPast } from './stream-position.js'

/** A person whom rows must know by a pseudonym only. */
export interface ForgottenActor {
  /** The `actorKey` of each form of their id. */
  readonly keys: readonly string[]
  readonly pseudonym: unknown
  /** The contexts in which they acted, which lose their reason and `meta`. */
  readonly contexts: readonly string[]
  /** The paths of a document that name an actor, and those that hold an inline history. */
  readonly paths: readonly string[]
}

/** What a follower must leave out of the rows of writes that were made before an erasure. It holds no erased value. */
export interface Forgotten {
  readonly _id: string
  readonly collection: string
  /** It holds for the events before this position. */
  readonly until: string
  /** The `documentKey` of each document. */
  readonly documents?: readonly string[] | undefined
  /** The paths that are erased in those documents. Default: the documents are, whole. */
  readonly fields?: readonly string[] | undefined
  readonly actor?: ForgottenActor | undefined
}

export const actorKey = (form: unknown): string => documentKey('', form)

/** Once this has resolved, no follower stores what is forgotten. False if the collection has no follower. */
export async function noteForgotten(
  target: Target,
  { ids, ...erased }: Pick<Forgotten, 'fields' | 'actor'> & { readonly ids?: readonly unknown[] },
): Promise<boolean> {
  const store = target as unknown as Store
  if ((await followedModelOf(store, { fresh: true })) === undefined) return false
  const db = store.database as Db
  const collection = store.raw.collectionName
  const until = positionPast(await store.client.withSession((session) => newestPosition(db, session)))
  const note = {
    _id: randomUUID(),
    collection,
    until,
    documents: ids?.map((id) => documentKey(collection, id)),
    ...erased,
  }
  const durable = { writeConcern: { w: 'majority' }, ignoreUndefined: true } as const
  await followerCollection<Forgotten>(db, 'forgotten').insertOne(note, durable)
  // A batch that was worked out before the note can then no longer commit.
  await followerCollection<FollowerState>(db, 'state').updateOne({ _id: 'position' }, { $inc: { version: 1 } }, durable)
  return true
}
