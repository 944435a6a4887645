import { GoosetrailError } from '@goosetrail/core'
import { type FollowerError, type FollowerState, followerCollection } from '@goosetrail/core/internal'
import type { Db } from 'mongodb'

const REPEAT_AFTER_MS = 60_000

/** Tells the logger of what goes wrong, and keeps it for `status()` in every process. */
export class Reporter {
  last: FollowerError | undefined
  readonly #db: Db
  readonly #log: (error: Error) => void

  constructor(db: Db, log: (error: Error) => void) {
    this.#db = db
    this.#log = log
  }

  /** Never rejects. */
  async report(cause: unknown): Promise<void> {
    const problem = `The follower has met an error, and tries again. ${Object(cause).message ?? cause}`
    const error = cause instanceof GoosetrailError ? cause : new GoosetrailError('FOLLOWER_FAILED', problem, { cause })
    const { code, message } = error
    if (message === this.last?.message && Date.now() - this.last.at.getTime() < REPEAT_AFTER_MS) return
    const lastError = { code, message, at: new Date() }
    this.last = lastError
    try {
      this.#log(error)
      await followerCollection<FollowerState>(this.#db, 'state').updateOne({ _id: 'position' }, { $set: { lastError } })
    } catch {
      // The server is most likely what failed, and this process still has the error.
    }
  }
}
