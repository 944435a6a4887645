import { randomUUID } from 'node:crypto'
import { followerCollection } from '@goosetrail/core/internal'
import type { ClientSession, Collection, Db } from 'mongodb'
import { DURABLE } from './register.js'

const LEASE_MS = 4000

interface StoredLease {
  readonly _id: 'lease'
  readonly leader?: string
  /** By the server's clock. */
  readonly until?: Date
  /** The session of the leader's transactions. */
  readonly session?: unknown
  /** The collections that the leader has models for. */
  readonly collections?: readonly string[]
}

/** Chooses the one process that does the work. Safety does not rest on it, but on the version of the position. */
export class Lease {
  /** The collections that the present leader has models for. */
  served: readonly string[] = []
  readonly #db: Db
  readonly #session: ClientSession
  readonly #leader = randomUUID()
  #until = 0

  constructor(db: Db, session: ClientSession) {
    this.#db = db
    this.#session = session
  }

  get #stored(): Collection<StoredLease> {
    return followerCollection(this.#db, 'state')
  }

  get isHeld(): boolean {
    return performance.now() < this.#until
  }

  /** Renews the lease, or takes it: once it has run out, or from a leader that has only some of this one's models. */
  async claim(collections: readonly string[]): Promise<void> {
    const asked = performance.now()
    const [own, theirs] = [{ $literal: collections }, { $ifNull: ['$collections', []] }]
    const knowsMore = { $and: [{ $setIsSubset: [theirs, own] }, { $gt: [collections.length, { $size: theirs }] }] }
    const isFree = { $or: [{ $eq: ['$leader', this.#leader] }, { $lt: ['$until', '$$NOW'] }, knowsMore] }
    const until = { $add: ['$$NOW', LEASE_MS] }
    const mine = {
      _id: 'lease',
      leader: this.#leader,
      until,
      session: { $literal: this.#session.id },
      collections: own,
    }
    const update = [{ $replaceWith: { $cond: [isFree, mine, '$$ROOT'] } }]
    const before = await this.#stored.findOne({ _id: 'lease' }, { readPreference: 'primary' })
    const options = { upsert: true, returnDocument: 'after', ...DURABLE } as const
    const after = await this.#stored.findOneAndUpdate({ _id: 'lease' }, update, options)
    const holds = after?.leader === this.#leader
    // A leader that was killed or paused in a transaction would keep its locks for a minute.
    // Only the same user may end another's session, and otherwise the server does when that minute is up.
    if (holds && before?.session && before.leader !== this.#leader)
      await this.#db
        .admin()
        .command({ killSessions: [before.session] })
        .catch(() => {})
    this.served = after?.collections ?? []
    this.#until = holds ? asked + LEASE_MS : 0
  }

  async release(): Promise<void> {
    this.#until = 0
    await this.#stored.deleteOne({ _id: 'lease', leader: this.#leader }, DURABLE)
  }
}
