import { setTimeout as sleep } from 'node:timers/promises'
import { idKey } from '@goosetrail/core/internal'
import { batchesOf, childOf, type JobOptions, setOwn, type Trail } from '@goosetrail/core/kit'
import type { RecordedCollection } from '../recorded-collections.js'

/** A collection that may still hold what was to be erased. */
export interface Uncleaned {
  readonly collection: string
  readonly reason: string
}

export interface ForgetProgress {
  /** By collection: the documents and rows that were removed or rewritten, or in a dry run would be. */
  readonly counts: Readonly<Record<string, number>>
}

/** How long a row may take to follow its write, where no transaction joins them. */
const SETTLE_MS = 300

/** One run of `forget`, and what it has done so far. */
export class Erasure {
  readonly dryRun: boolean
  readonly counts: Record<string, number> = {}
  readonly #uncleaned = new Map<string, Uncleaned>()
  readonly #counted = new Set<string>()
  readonly #job: JobOptions<ForgetProgress>

  constructor(job: JobOptions<ForgetProgress> & { readonly dryRun?: boolean | undefined }) {
    this.dryRun = job.dryRun ?? false
    this.#job = job
  }

  get uncleaned(): Uncleaned[] {
    return [...this.#uncleaned.values()]
  }

  /** Counts a document or a row once, however many selectors reach it. */
  count(collection: string, id: unknown): void {
    const key = `${collection} ${idKey(id)}`
    if (!this.#counted.has(key)) setOwn(this.counts, collection, (Number(childOf(this.counts, collection)) || 0) + 1)
    this.#counted.add(key)
  }

  cannotClean(collection: string, reason: string): void {
    this.#uncleaned.set(`${collection} ${reason}`, { collection, reason })
  }

  /** Goes through items in batches, between which the job can be stopped and reports its progress. */
  async inBatches<T>(items: Iterable<T> | AsyncIterable<T>, work: (batch: T[]) => Promise<unknown>): Promise<void> {
    for await (const batch of batchesOf(items, { batchSize: 100, ...this.#job })) {
      await work(batch)
      await this.#job.onProgress?.({ counts: { ...this.counts } })
    }
  }

  /**
   * Repeats a pass until it finds nothing, as a write beside it may have read the old values, or have a row on its way.
   * A writer who keeps storing new values is not outwaited.
   */
  async untilClean(
    { target }: RecordedCollection,
    pass: () => Promise<boolean>,
    tellFollower?: () => Promise<unknown>,
  ): Promise<void> {
    if (!this.dryRun) await tellFollower?.()
    await pass()
    if (this.dryRun) return
    // Again, for the writes that came just before the documents were changed.
    await tellFollower?.()
    const isAtomic = await target.transaction(async (session) => session !== undefined)
    if (!isAtomic || target.sides.some((side) => !side.sharesTransactions)) await sleep(SETTLE_MS)
    for (let passes = 0; passes < 3 && (await pass()); passes++);
  }
}

/** The `trail` of a write that erases. No plugin records it, as its rows would hold the very values. */
export const unrecordedTrail = ({ members }: RecordedCollection): Trail => ({
  intent: 'forget',
  unscoped: true,
  skip: [...new Set(members.flatMap(({ plugins }) => plugins))],
})

/** False if decoding meets a secret that was stored as plaintext, was damaged, or has lost its key. */
export function isReadable(decode: () => unknown): boolean {
  try {
    decode()
    return true
  } catch {
    return false
  }
}
