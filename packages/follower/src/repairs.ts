import { setTimeout as sleep } from 'node:timers/promises'
import type { FollowedCollection } from '@goosetrail/core/internal'
import type { Db } from 'mongodb'
import { enableImages } from './enable-images.js'
import type { Reporter } from './reporter.js'
import type { Subject } from './subjects.js'

/** A repair reads the whole collection, so one that keeps failing must leave the server room. */
const RETRY_AFTER_MS = 10_000

/** Records the net difference of writes that the stream has lost. It runs beside the follower, whose rows it waits for. */
export class Repairs {
  /** Resolves when the repair that is under way has ended. */
  running: Promise<void> | undefined
  readonly #db: Db
  readonly #reporter: Reporter
  readonly #signal: AbortSignal
  /** For each collection, the last gap that has been repaired. */
  readonly #done = new Map<string, string | undefined>()

  constructor(db: Db, reporter: Reporter, signal: AbortSignal) {
    this.#db = db
    this.#reporter = reporter
    this.#signal = signal
  }

  isRepaired({ name, gap }: FollowedCollection): boolean {
    return gap !== undefined && this.#done.get(name) === gap
  }

  /** Starts on the first gap that is open, unless a repair is under way. One that fails is started again by a later call. */
  start(collections: readonly FollowedCollection[], subjects: ReadonlyMap<string, Subject>): void {
    const open = collections.find((each) => each.gap && subjects.has(each.name) && !this.isRepaired(each))
    if (!open || this.running) return
    this.running = this.#repair(subjects.get(open.name) as Subject)
      .then(() => void this.#done.set(open.name, open.gap))
      .catch((error) => this.#failed(error))
      .finally(() => {
        this.running = undefined
      })
  }

  async #failed(error: unknown): Promise<void> {
    if (this.#signal.aborted) return
    await this.#reporter.report(error)
    await sleep(RETRY_AFTER_MS, undefined, { signal: this.#signal }).catch(() => {})
  }

  async #repair(subject: Subject): Promise<void> {
    // A collection that was dropped comes back without them.
    await enableImages(this.#db, subject)
    const seen = new Set<unknown>()
    for (const { model, jobs } of subject.models) {
      // A discriminator lists the jobs of its base too.
      for (const { name, run } of jobs) {
        if (name !== 'verify' || seen.has(run)) continue
        seen.add(run)
        await run(model, { repair: true, settleMs: 0, signal: this.#signal } as never)
      }
    }
  }
}
