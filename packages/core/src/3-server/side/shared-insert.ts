import type { Doc } from '../../1-values/doc.js'
import { isServerError, isWriteError } from '../server-errors.js'
import { type WriteConcernFailure, writeConcernFailureIn } from '../write-concern.js'

export interface Inserted {
  /** The rows that were not stored, or may not have been. */
  readonly failed: readonly Doc[]
  readonly error?: unknown
  /** Set if the rows were stored, but not confirmed as the write concern asks. */
  readonly unconfirmed?: WriteConcernFailure | undefined
}

interface Waiter {
  readonly rows: readonly Doc[]
  resolve(inserted: Inserted): void
}

/** Which rows of an unordered insert an error is about. */
function failedRows(error: unknown, rows: readonly Doc[]): Set<Doc | undefined> {
  if (!isServerError(error) || !(isWriteError(error) || writeConcernFailureIn(error))) return new Set(rows)
  const { result } = error
  if (error.name !== 'MongoBulkWriteError') return new Set(result?.n === rows.length ? [] : rows)
  const refused: { index: number }[] = result.getWriteErrors()
  // The driver splits a large insert, and stops at a part whose write concern fails.
  if (result.insertedCount + refused.length < rows.length) return new Set(rows)
  return new Set(refused.map(({ index }) => rows[index]))
}

/** Lets the rows of concurrent writes share one insert: those that arrive while one is under way go in the next. */
export class SharedInsert {
  readonly #insert: (rows: Doc[]) => Promise<unknown>
  #waiting: Waiter[] = []
  #busy = false

  constructor(insert: (rows: Doc[]) => Promise<unknown>) {
    this.#insert = insert
  }

  add(rows: readonly Doc[]): Promise<Inserted> {
    return new Promise((resolve) => {
      this.#waiting.push({ rows, resolve })
      if (!this.#busy) void this.#drain()
    })
  }

  async #drain(): Promise<void> {
    this.#busy = true
    while (this.#waiting.length > 0) {
      const waiters = this.#waiting.splice(0)
      const all = waiters.flatMap(({ rows }) => rows)
      try {
        await this.#insert(all)
        for (const { resolve } of waiters) resolve({ failed: [] })
      } catch (error) {
        // A row that cannot be serialised fails before anything is sent, and must not take other writes' rows along.
        if (waiters.length > 1 && /^BSON/.test(Object(error).name)) {
          for (const { rows, resolve } of waiters) resolve(await new SharedInsert(this.#insert).add(rows))
          continue
        }
        const failed = failedRows(error, all)
        const unconfirmed = writeConcernFailureIn(error)
        for (const { rows, resolve } of waiters)
          resolve({ failed: rows.filter((row) => failed.has(row)), error, unconfirmed })
      }
    }
    this.#busy = false
  }
}
