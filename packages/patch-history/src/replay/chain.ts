import type { Types } from 'mongoose'
import type { Ledger } from '../ledger.js'
import type { Row, State } from '../rows/row.js'
import { isRepair, isWhole, joins, leaves, startOf, step } from './step.js'

/** Replays a document's rows from its first, and notes where they do not follow from one another. */
export class Chain {
  last: Row | undefined
  /** After a break, this is only what the patches make of the state before the break. */
  state: State | undefined = null
  /** The rows at which the history is broken, unless a repair has recorded that. */
  readonly breaks = new Map<string, Types.ObjectId>()
  readonly #ledger: Ledger
  #exact = false

  constructor(ledger: Ledger) {
    this.#ledger = ledger
  }

  noteBreak({ _id }: Row): void {
    this.breaks.set(String(_id), _id)
  }

  /** Takes the next of our own rows, in plain form. */
  add(row: Row): void {
    const joined = isRepair(row) || (this.last ? joins(this.last, row) : startOf(row) !== undefined)
    const mustHold = this.#exact || isWhole(this.#ledger, row)
    this.state = step(this.#ledger, this.state, row)
    this.#exact = leaves(this.#ledger, row, this.state)
    this.last = row
    if (!joined || (mustHold && !this.#exact)) this.noteBreak(row)
    for (const id of row.__trail?.breaks ?? []) this.breaks.delete(String(id))
  }
}
