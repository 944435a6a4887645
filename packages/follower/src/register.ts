import {
  FOLLOWER_COLLECTIONS,
  type FollowerState,
  followerCollection,
  newestPosition,
  noteFollowed,
  positionPast,
  readFollowerState,
} from '@goosetrail/core/internal'
import type { ClientSession, Db } from 'mongodb'
import { enableImages, ensureCollection, lacking } from './enable-images.js'
import { checkSubject, type Subject } from './subjects.js'

/** Positions and leases must survive a failover, and their writes need a reply whatever the client's options say. */
export const DURABLE = { writeConcern: { w: 'majority' } } as const

/**
 * Takes on the collections that have no position yet: from now, or from where this process had got to before the
 * stored state was deleted. Any process may, as a change to the state makes the leader read it again.
 */
export async function register(
  db: Db,
  session: ClientSession,
  subjects: readonly Subject[],
  remembered: ReadonlyMap<string, string> = new Map(),
): Promise<void> {
  const states = followerCollection<FollowerState>(db, 'state')
  for (const subject of subjects) checkSubject(subject)
  for (const subject of subjects) await enableImages(db, subject)
  for (;;) {
    const state = await readFollowerState(db).catch(lacking('find', states.namespace))
    const stored = new Map(state?.collections.map((collection) => [collection.name, collection]))
    const changed = subjects.filter(({ name, engine }) => stored.get(name)?.model !== engine.name)
    if (state && changed.length === 0)
      return noteFollowed(db, new Map(state.collections.map((each) => [each.name, each.model])))

    // A transaction that reads a snapshot cannot create a collection.
    for (const name of state ? [] : Object.values(FOLLOWER_COLLECTIONS)) await ensureCollection(db, name)
    const now = positionPast(await newestPosition(db, session))
    for (const { name, engine } of changed)
      stored.set(name, { name, position: remembered.get(name) ?? now, ...stored.get(name), model: engine.name })
    const collections = [...stored.values()]
    const written = state
      ? states.updateOne(
          { _id: 'position', version: state.version },
          { $set: { collections }, $inc: { version: 1 } },
          DURABLE,
        )
      : states.updateOne(
          { _id: 'position' },
          // Counted from the clock, so that a leader from before a deletion of the state never meets its own version.
          { $setOnInsert: { collections, version: Date.now(), reachedAt: new Date() } },
          { upsert: true, ...DURABLE },
        )
    await written.catch(lacking('update', states.namespace))
  }
}
