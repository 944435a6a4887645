import type { Change, Context } from '@goosetrail/core'
import { type Doc, fingerprint, type Recording } from '@goosetrail/core/kit'
import type { Book, Ledger } from './ledger.js'
import type { Logger } from './options.js'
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
  ledger: Ledger,
  limit: BatchLimit | undefined,
  changes: readonly Change[],
  recording: Recording,
): Promise<void> {
  const rowsByBook = new Map<Book, Doc[]>()
  for (const change of changes) {
    const book = ledger.bookOf((change.after ?? change.before) as Doc)
    const row = rowFor(ledger, change, book.name)
    if (!row || (limit && !limit.admits(change))) continue
    if (!rowsByBook.get(book)?.push(row)) rowsByBook.set(book, [row])
  }

  // Without a transaction the writes stand, so one failed insert must not cost the rows of the others.
  const failures: unknown[] = []
  for (const [{ side }, rows] of rowsByBook) {
    const { batchSize = rows.length } = ledger.options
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
