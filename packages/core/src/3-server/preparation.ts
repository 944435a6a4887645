import { waitAtMost } from './wait-at-most.js'

/** How long a caller's transaction waits for indexes. It has a minute to live, and may be what the build waits for. */
const BRIEFLY_MS = 5000

/** The creation of a collection and its indexes. A transaction that writes there meanwhile gets a conflict. */
export class Preparation {
  /** Resolves when the work has ended, however it ends. Undefined if none is under way. */
  pending: Promise<void> | undefined
  #briefly: Promise<void> | undefined

  track(work: Promise<unknown>): void {
    const ended = () => {
      if (this.pending === pending) this.pending = undefined
    }
    const pending: Promise<void> = Promise.allSettled([this.pending, work]).then(ended)
    this.pending = pending
    this.#briefly = undefined
  }

  /** As `pending`, but all callers together wait only a few seconds. */
  get briefly(): Promise<void> | undefined {
    if (!this.pending) return undefined
    this.#briefly ??= waitAtMost(BRIEFLY_MS, this.pending)
    return this.#briefly
  }
}
