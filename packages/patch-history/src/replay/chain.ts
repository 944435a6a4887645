import type { Types } from 'mongoose'
import type { HistoryStore } from '../history-store.js'
import type { Row, State } from '../rows/row.js'
import { holdsWholeState, isContinuous, isRepair, matchesChecksum, startOf, step } from './step.js'

/** Replays a document's rows from its first, and notes where they do not follow from one another. */
export class Chain {
  last: Row | undefined
  /** After a break, this is only what the patches make of the state before the break. */
  state: State | undefined = null
  /** The rows at which the history is broken, unless a repair has recorded that. */
  readonly breaks = new Map<string, Types.ObjectId>()
  #exact = false

  constructor(private readonly store: HistoryStore) {}

  noteBreak({ _id }: Row): void {
    this.breaks.set(String(_id), _id)
  }

  /** Takes the next of our own rows, in plain form. */
  add(row: Row): void {
    const joined = isRepair(row) || (this.last ? isContinuous(this.last, row) : startOf(row) !== undefined)
    const mustHold = this.#exact || holdsWholeState(this.store, row)
    this.state = step(this.store, this.state, row)
    this.#exact = matchesChecksum(this.store, row, this.state)
    this.last = row
    if (!joined || (mustHold && !this.#exact)) this.noteBreak(row)
    for (const id of row.__trail?.breaks ?? []) this.breaks.delete(String(id))
  }
}
