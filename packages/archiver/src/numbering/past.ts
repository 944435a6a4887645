import { type Doc, equal } from '@goosetrail/core/kit'
import type { ClientSession, Types } from 'mongoose'
import { idKey } from '../id-key.js'
import { ORIGIN, rowsNear, VERSION } from '../row.js'
import type { Store } from '../store.js'
import { isAdopted } from './marks.js'

/** The rows of one life of an id, summed up. All old rows count as one life, and a pending row stands alone. */
export interface Life {
  readonly epoch?: Types.ObjectId | undefined
  readonly adopted?: boolean | undefined
  readonly highest: number
  /** Null for old rows. */
  readonly base: number | null
  readonly pending?: { readonly batch: Types.ObjectId; readonly row: Types.ObjectId } | undefined
}

/** A document, as far as numbering cares. Both a change and an image are one. */
export interface Living {
  readonly epoch?: Types.ObjectId | undefined
  readonly marks: readonly string[]
}

/** What the archive holds of one id. */
export interface Past {
  readonly lives: Life[]
  /** Whether some row has this id as its `_id`. */
  taken: boolean
}

export class Pasts {
  readonly #byId = new Map<string, Past>()

  of(id: unknown): Past {
    const key = idKey(id)
    const past = this.#byId.get(key) ?? { lives: [], taken: false }
    this.#byId.set(key, past)
    return past
  }
}

export async function readPasts(
  { side }: Store,
  ids: readonly unknown[],
  session?: ClientSession | null,
): Promise<Pasts> {
  const pasts = new Pasts()
  if (ids.length === 0) return pasts
  const pending = { $cond: ['$__archive.pending', { batch: '$__archive.pending', row: '$_id' }, '$$REMOVE'] }
  const $group = {
    _id: { origin: ORIGIN, epoch: '$__archive.epoch', adopted: '$__archive.adopted', pending },
    highest: { $max: VERSION },
    offset: { $max: { $subtract: ['$version', '$__archive.revision'] } },
    taken: { $addToSet: { $cond: [{ $in: ['$_id', { $literal: ids }] }, '$_id', '$$REMOVE'] } },
  }
  const groups = side.aggregate([{ $match: rowsNear(ids) }, { $group }], { session })
  for await (const { _id, highest, offset, taken } of groups) {
    const { origin, ...life } = _id as Doc
    pasts
      .of(origin)
      .lives.push({ ...life, highest: Number(highest), base: offset === null ? null : Number(offset) + 1 })
    for (const id of taken as unknown[]) pasts.of(id).taken = true
  }
  return pasts
}

/** Whether a pending row was copied from this life. Without both epochs, only a seen create proves another life. */
export const isCopyOf = (copy: Life, epoch: Types.ObjectId | undefined, adopted: boolean | undefined): boolean =>
  copy.epoch && epoch ? equal(copy.epoch, epoch) : Boolean(adopted)

export const highestOf = (lives: readonly Life[]): number =>
  lives.reduce((highest, life) => Math.max(highest, Math.floor(life.highest)), 0)

/** The base of a document that has no mark for it. It must not depend on the revision, as concurrent writes each ask. */
export function baseOf(lives: readonly Life[], { epoch, marks }: Living): number {
  const adopted = isAdopted(marks)
  const stored = lives.filter((life) => !life.pending || !isCopyOf(life, epoch, adopted))
  const own = epoch && stored.find((life) => equal(life.epoch, epoch))
  // A create takes revision 1 and writes no row, while an adopted document's first row may have revision 1.
  return own?.base ?? highestOf(stored) + (adopted ? 1 : 0)
}
