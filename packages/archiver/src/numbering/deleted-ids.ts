import type { ModelTarget } from '@goosetrail/core'

/**
 * An id that Mongoose has generated has no rows yet, unless a copy of the unsaved document was stored and deleted first.
 * Generated ids rise, so only those up to the highest that this process has deleted can have rows.
 */
export class DeletedIds {
  readonly #ObjectId: ModelTarget['bson']['ObjectId']
  #highest = ''

  constructor({ bson }: ModelTarget) {
    this.#ObjectId = bson.ObjectId
  }

  add(id: unknown): void {
    if (!(id instanceof this.#ObjectId)) return
    const text = id.toHexString()
    // An id from the future would put every new one in doubt.
    if (text > this.#highest && text < new this.#ObjectId().toHexString()) this.#highest = text
  }

  mayHold(id: unknown): boolean {
    return String(id) <= this.#highest
  }
}
