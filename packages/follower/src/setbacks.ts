import { GoosetrailError } from '@goosetrail/core'
import { type Engine, isLenient, RecorderFailure } from '@goosetrail/core/internal'

const TRIES_BEFORE_EXCUSE = 3
const LONGEST_PAUSE_MS = 2000

/** What a leader has learnt from batches that failed: to try fewer events at once, to pause, and whom to excuse. */
export class Setbacks {
  /** The most events that the next batch may have. */
  limit = Number.POSITIVE_INFINITY
  /** Recorders to leave out of the next batch, which is one event. */
  excused: readonly string[] = []
  #failures = 0

  get pauseMs(): number {
    return this.#failures === 0 ? 0 : Math.min(5 * 2 ** this.#failures, LONGEST_PAUSE_MS)
  }

  succeeded(): void {
    this.limit *= 2
    this.excused = []
    this.#failures = 0
  }

  /** Halving lets the events before a bad one have their rows, and ends a conflict with a steady writer. */
  failed(size: number): void {
    this.limit = Math.ceil(size / 2)
    if (size <= 1) this.#failures++
  }

  /** The error to report for a batch's failure. A recorder whose errors are only to be logged is excused at last. */
  explain(error: unknown, engines: readonly Engine[]): unknown {
    if (!(error instanceof RecorderFailure)) return error
    const { plugin, cause, message } = error
    const engine = engines.find(({ plugins }) => plugins.all.includes(plugin)) as Engine
    const excuses = this.#failures >= TRIES_BEFORE_EXCUSE && isLenient(engine, plugin)
    if (excuses) this.excused = [...this.excused, plugin.name]
    const sequel = excuses ? 'The write goes without its row' : 'The follower tries again, and later rows wait'
    const explained = `${engine.name}: ${plugin.name} could not record a write. ${sequel}. ${message}`
    const failure = new GoosetrailError('RECORD_FAILED', explained, { cause, stored: true })
    if (excuses) plugin.stages.onRecordError?.(failure)
    return failure
  }
}
