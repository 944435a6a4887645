import type { Change, Context } from '@goosetrail/core'
import { addToGroup } from '@goosetrail/core/internal'
import { type Doc, fingerprint, type Recording } from '@goosetrail/core/kit'
import type { ModelLog } from './model-log.js'
import type { Logger } from './options.js'
import type { LogCollection } from './reading/log-collection.js'
import { rowFor } from './row.js'

/** `maxBatchLog`: how many documents of one call get rows. */
export class BatchLimit {
  readonly #most: number
  // A call's writes share one context. Ids are kept, not counted, as a retried transaction brings them again.
  readonly #admitted = new WeakMap<Context, Set<string>>()
  readonly #skipped = new WeakSet<Change>()

  constructor(most: number) {
    this.#most = most
  }

  admits(change: Change): boolean {
    const ids = this.#admitted.get(change.context) ?? new Set()
    this.#admitted.set(change.context, ids)
    const id = fingerprint(change.id)
    if (ids.size < this.#most) ids.add(id)
    if (!ids.has(id)) this.#skipped.add(change)
    return ids.has(id)
  }

  warn(model: string, committed: readonly Change[], logger: Logger): void {
    const { length } = committed.filter((change) => this.#skipped.has(change))
    if (length > 0) logger.warn(`${model}: ${length} documents were not logged, as \`maxBatchLog\` is ${this.#most}.`)
  }
}

export async function record(
  log: ModelLog,
  limit: BatchLimit | undefined,
  changes: readonly Change[],
  recording: Recording,
): Promise<void> {
  const rowsByCollection = new Map<LogCollection, Doc[]>()
  for (const change of changes) {
    const collection = log.collectionOf(change.after ?? change.before)
    const row = rowFor(log, change, collection.names[0] as string)
    if (!row || (limit && !limit.admits(change))) continue
    addToGroup(rowsByCollection, collection, row)
  }

  // Without a transaction the writes stand, so one failed insert must not cost the rows of the others.
  const failures: unknown[] = []
  for (const [{ side }, rows] of rowsByCollection) {
    const { batchSize = rows.length } = log.options
    for (let start = 0; start < rows.length; start += batchSize) {
      try {
        await recording.insert(side, rows.slice(start, start + batchSize))
      } catch (error) {
        if (recording.session) throw error
        failures.push(error)
      }
    }
  }
  if (failures.length > 0) throw failures[0]
}
