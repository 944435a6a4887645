import { type FollowedCollection, type FollowerState, followerCollection } from '@goosetrail/core/internal'
import type { ClientSession, Db } from 'mongodb'
import { DURABLE } from './register.js'

/** Another process has changed the stored state, so all that was worked out from it is void. */
export class Superseded extends Error {}

export interface Progress {
  readonly collections: readonly FollowedCollection[]
  /** The time of the last event, or `'now'` if the stream has no more. Undefined leaves it. */
  readonly reached: Date | 'now' | undefined
}

/** The stored position, as one leader has read it. */
export class Checkpoint {
  collections: readonly FollowedCollection[]
  readonly #db: Db
  #version: number

  constructor(db: Db, { version, collections }: FollowerState) {
    this.#db = db
    this.#version = version
    this.collections = collections
  }

  /** The fence: it only applies to the version that was read, so of two leaders one can store a stretch's rows. */
  async write({ collections, reached }: Progress, session?: ClientSession): Promise<void> {
    const update = {
      $set: { collections, version: this.#version + 1, ...(reached instanceof Date && { reachedAt: reached }) },
      ...(reached === 'now' && { $currentDate: { reachedAt: true as const } }),
    }
    const { matchedCount } = await followerCollection<FollowerState>(this.#db, 'state').updateOne(
      { _id: 'position', version: this.#version },
      update,
      { ignoreUndefined: true, ...(session ? { session } : DURABLE) },
    )
    if (matchedCount === 0) throw new Superseded()
  }

  /** Call once the write stands. */
  advance({ collections }: Progress): void {
    this.#version++
    this.collections = collections
  }
}
