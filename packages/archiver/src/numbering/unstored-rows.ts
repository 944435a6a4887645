import { idKey, transactionOf } from '@goosetrail/core/internal'
import type { ClientSession } from 'mongoose'
import type { Life } from './past.js'

/** Rows that this process has numbered and not yet stored. The next life of an id must come after them too. */
export class UnstoredRows {
  readonly #turns = new Map<string, Promise<void>>()
  readonly #ended = new WeakMap<object, Map<string, Life[]>>()

  /** Outside a transaction a row follows its write, so work on one id takes turns. */
  async inTurn(ids: readonly unknown[], work: () => Promise<void>): Promise<void> {
    const keys = ids.map(idKey)
    const turn = Promise.allSettled(keys.map((key) => this.#turns.get(key))).then(work)
    for (const key of keys) this.#turns.set(key, turn)
    try {
      await turn
    } finally {
      for (const key of keys) if (this.#turns.get(key) === turn) this.#turns.delete(key)
    }
  }

  /** The lives of an id that ended in this transaction. Rows bound for another client wait for its commit. */
  endedIn(session: ClientSession, id: unknown): Life[] {
    const transaction = transactionOf(session) ?? session
    const byId = this.#ended.get(transaction) ?? new Map<string, Life[]>()
    const key = idKey(id)
    const lives = byId.get(key) ?? []
    this.#ended.set(transaction, byId.set(key, lives))
    return lives
  }
}
