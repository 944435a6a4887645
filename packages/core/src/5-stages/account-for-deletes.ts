import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { Change } from '../2-contract/change.js'
import { covers, type Plugin } from '../2-contract/plugin.js'
import type { SideCollection } from '../2-contract/target.js'
import { followedModelOf, isKnownFollowed } from '../3-server/follower/following.js'
import { leaveReceipts, placeOfRow, placesOfChange } from '../3-server/follower/receipts.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'

/** Sees to it that a follower can tell a unit's deletes from another program's. */
export class DeleteAccount {
  readonly #unit: UnitOfWork
  readonly #deletes: readonly Change[]
  readonly #rows = new Set<string>()

  private constructor(unit: UnitOfWork, deletes: readonly Change[]) {
    this.#unit = unit
    this.#deletes = deletes
  }

  /** Undefined if the unit has no delete that a follower could meet. */
  static of(unit: UnitOfWork): DeleteAccount | undefined {
    const { recorders } = unit.plugins
    if (!unit.atomic || unit.deferred || !unit.store.database) return undefined
    const deletes = unit.changes.filter(({ after, before }) => !after && recorders.some((each) => covers(each, before)))
    return deletes.length > 0 ? new DeleteAccount(unit, deletes) : undefined
  }

  /** Takes rows that have been stored in the unit's transaction. */
  noteRows({ stages }: Plugin, side: SideCollection, rows: readonly Doc[]): void {
    for (const source of stages.history?.sources() ?? [])
      if (source.side === side) for (const row of rows) this.#rows.add(placeOfRow(source, row))
  }

  /** The deletes that need a receipt. While each has a row, the server is not asked whether there is a follower. */
  async unaccounted(): Promise<readonly Change[]> {
    const { store } = this.#unit
    // Rows can be removed before a follower has seen them, so a receipt is the better proof.
    if (isKnownFollowed(store)) return this.#deletes
    // A document that had no epoch gives the follower nothing to find its row by.
    const hasRow = (change: Change) => change.revision > 1 && placesOfChange(change).some((key) => this.#rows.has(key))
    if (this.#deletes.every(hasRow)) return []
    const fresh = this.#deletes.some(({ intent }) => intent === 'forget')
    return (await followedModelOf(store, { fresh })) ? this.#deletes : []
  }

  leaveReceipts(deletes: readonly Change[]): Promise<void> {
    return leaveReceipts(this.#unit.store, this.#unit.session as ClientSession, deletes)
  }
}
