import { setTimeout as sleep } from 'node:timers/promises'
import {
  EventCursor,
  FOLLOWER_COLLECTIONS,
  type FollowedCollection,
  newestPosition,
  positionPast,
  type StreamEvent,
} from '@goosetrail/core/internal'
import type { ClientSession } from 'mongodb'
import { commitBatch } from './batch/commit-batch.js'
import type { Erasures } from './batch/erasures.js'
import { type Batch, planBatch } from './batch/plan-batch.js'
import { gapError } from './batch/problems.js'
import { type Checkpoint, type Progress, Superseded } from './checkpoint.js'
import type { Services } from './services.js'
import type { Subject } from './subjects.js'

const WAIT_MS = 200
const HEARTBEAT_MS = 1000
/** After a few events the next are given time to gather, as a transaction for each would cost more than inline capture. */
const GATHER_MS = 40
const FEW = 250

/** The errors after which the stream cannot be read on from the same position. */
const LOSSES = new Map([
  [280, 'the change stream cannot be resumed'],
  [286, 'the oplog no longer reaches back to them'],
  [10334, 'an event is over 16 MB'],
])

const isPing = ({ collection }: StreamEvent) => collection === FOLLOWER_COLLECTIONS.state

/** One reading of the stream, from the stored position until something goes wrong or the lease is lost. */
export class Term {
  readonly #services: Services
  readonly #checkpoint: Checkpoint
  readonly #erasures: Erasures
  readonly #subjects: ReadonlyMap<string, Subject>
  /** Where each collection stood at the start. One that an earlier leader had no model for is behind the others. */
  readonly #starts: ReadonlyMap<string, string>

  constructor(services: Services, checkpoint: Checkpoint, erasures: Erasures, subjects: readonly Subject[]) {
    this.#erasures = erasures
    this.#services = services
    this.#checkpoint = checkpoint
    this.#subjects = new Map(subjects.map((subject) => [subject.name, subject]))
    const own = checkpoint.collections.filter(({ name }) => this.#subjects.has(name))
    this.#starts = new Map(own.map(({ name, position }) => [name, position]))
  }

  readonly #subjectOf = ({ position, collection, renamedTo }: StreamEvent): Subject | undefined => {
    const name = [renamedTo, collection].find((each) => each && this.#starts.has(each))
    return name && position > (this.#starts.get(name) as string) ? this.#subjects.get(name) : undefined
  }

  #progress(position: string, reached: Progress['reached'], lost: readonly (string | undefined)[] = []): Progress {
    const moved = (each: FollowedCollection) => ({
      ...each,
      position: position > each.position ? position : each.position,
      gap: lost.includes(each.name) ? position : this.#services.repairs.isRepaired(each) ? undefined : each.gap,
    })
    const collections = this.#checkpoint.collections.map((each) => (this.#subjects.has(each.name) ? moved(each) : each))
    return { collections, reached }
  }

  async #commit(batch: Batch, progress: Progress): Promise<void> {
    const { db, session, reporter } = this.#services
    // First, so that nobody finds the follower caught up before it has spoken.
    for (const problem of batch.parts.flatMap(({ problems }) => problems)) await reporter.report(problem)
    const tasks = await commitBatch(db, session, batch, this.#checkpoint, progress)
    this.#checkpoint.advance(progress)
    for (const task of tasks) await task().catch((error) => reporter.report(error))
  }

  /** Records events, in as many batches as it takes. `end` is the position after the last. */
  async #record(all: readonly StreamEvent[], end: string): Promise<void> {
    const { db, setbacks, copies } = this.#services
    for (let done = 0; done < all.length; ) {
      let events = all.slice(done, done + setbacks.limit)
      try {
        const batch = await planBatch(db, events, this.#subjectOf, {
          copies,
          erasures: this.#erasures,
          excused: setbacks.excused,
        })
        events = events.slice(0, batch.size)
        done += batch.size
        const last = events.at(-1) as StreamEvent
        const lost = [
          ...batch.parts.filter(({ gap }) => gap).map(({ subject }) => subject.name),
          ...events.filter(({ renamedTo }) => renamedTo).map(({ collection }) => collection),
        ]
        await this.#commit(batch, this.#progress(done === all.length ? end : last.position, last.at, lost))
        setbacks.succeeded()
      } catch (error) {
        if (!(error instanceof Superseded)) setbacks.failed(events.length)
        throw setbacks.explain(
          error,
          [...this.#subjects.values()].map(({ engine }) => engine),
        )
      }
    }
  }

  /** Moves the collections that are furthest behind past what the stream has lost. */
  async #skipLoss(why: string): Promise<void> {
    const { db, session, reporter } = this.#services
    const own = this.#checkpoint.collections.filter(({ name }) => this.#subjects.has(name))
    const [oldest, next] = [...new Set(own.map(({ position }) => position))].sort()
    const lost = own.filter(({ position }) => position === oldest)
    for (const { model } of lost) await reporter.report(gapError(model, why))
    const position = next ?? positionPast(await newestPosition(db, session))
    await this.#commit(
      { size: 0, parts: [] },
      this.#progress(
        position,
        undefined,
        lost.map(({ name }) => name),
      ),
    )
  }

  #open(session: ClientSession): EventCursor {
    const { db, bson } = this.#services
    const names = [...this.#subjects.keys()]
    const ping = { 'ns.coll': FOLLOWER_COLLECTIONS.state, 'documentKey._id': 'ping' }
    const $or = [{ 'ns.coll': { $in: names } }, { 'to.coll': { $in: names } }, ping, { operationType: 'invalidate' }]
    const revisionFields = [...new Set([...this.#subjects.values()].map(({ engine }) => engine.revisionField))]
    const after = [...this.#starts.values()].sort()[0] as string
    return new EventCursor(db, bson, session, { after, match: { $or }, revisionFields })
  }

  async run(reading: ClientSession, goesOn: () => boolean): Promise<void> {
    const { repairs } = this.#services
    const cursor = this.#open(reading)
    try {
      for (let heartbeat = 0; goesOn(); ) {
        const events = await cursor.next(WAIT_MS).catch((error) => LOSSES.get(error.code) ?? Promise.reject(error))
        if (typeof events === 'string') return await this.#skipLoss(events)
        // The server ends the stream of a database that is dropped.
        const ends = events.at(-1)?.type === 'invalidate'
        await this.#record(events, ends ? positionPast(cursor.position) : cursor.position)
        if (ends) return
        const isRepaired = this.#checkpoint.collections.some((each) => repairs.isRepaired(each))
        if (cursor.drained && (isRepaired || Date.now() >= heartbeat)) {
          await this.#commit({ size: 0, parts: [] }, this.#progress(cursor.position, 'now'))
          await this.#erasures.sweep(this.#checkpoint.collections)
          heartbeat = Date.now() + HEARTBEAT_MS
        }
        if (events.length >= FEW) continue
        repairs.start(this.#checkpoint.collections, this.#subjects)
        if (events.length > 0 && !events.some(isPing)) await sleep(GATHER_MS)
      }
    } finally {
      await cursor.close()
    }
  }
}
