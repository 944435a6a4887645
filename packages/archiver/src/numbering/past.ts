import { idKey } from '@goosetrail/core/internal'
import { type Doc, equal, type SideCollection } from '@goosetrail/core/kit'
import type { ClientSession, Types } from 'mongoose'
import { ORIGIN, rowsNear, VERSION } from '../row.js'
import { isAdopted } from './marks.js'

/**
 * A summary of the rows of one life of an id: from a create to its delete. All rows of better-mongoose-archiver count
 * as one life, and each pending row as a life of its own.
 */
export interface Life {
  readonly epoch?: Types.ObjectId | undefined
  readonly adopted?: boolean | undefined
  readonly highest: number
  /** Null for old rows. */
  readonly base: number | null
  readonly pending?: { readonly batch: Types.ObjectId; readonly row: Types.ObjectId } | undefined
}

/** What numbering needs to know of a document. Both a change and an image have it. */
export interface Numbered {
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
  side: SideCollection,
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
      .lives.push({ ...life, highest: Number(highest), base: offset === null ? null : Math.round(Number(offset)) + 1 })
    for (const id of taken as unknown[]) pasts.of(id).taken = true
  }
  return pasts
}

/** Whether a pending row was copied from this life. If an epoch is missing, it was, unless the life's create was seen. */
export const isCopyOf = (copy: Life, epoch: Types.ObjectId | undefined, adopted: boolean | undefined): boolean =>
  copy.epoch && epoch ? equal(copy.epoch, epoch) : Boolean(adopted)

export const highestOf = (lives: readonly Life[]): number =>
  lives.reduce((highest, life) => Math.max(highest, Math.floor(life.highest)), 0)

/** The base of a document that has no mark for it. It must not depend on the revision, as concurrent writes each ask. */
export function baseOf(lives: readonly Life[], { epoch, marks }: Numbered): number {
  const adopted = isAdopted(marks)
  const stored = lives.filter((life) => !life.pending || !isCopyOf(life, epoch, adopted))
  const own = epoch && stored.find((life) => equal(life.epoch, epoch))
  // A create takes revision 1 and writes no row, while an adopted document's first row may have revision 1.
  return own?.base ?? highestOf(stored) + (adopted ? 1 : 0)
}

/** Another program's write has a fraction of a revision, and so of a version. */
export const versionAt = (base: number, revision: number): number =>
  Number.isInteger(revision) ? base + revision - 1 : Number((base + revision - 1).toFixed(9))

/** For a row that a follower stores, when later lives may have rows already. */
export const livesUpTo = (lives: readonly Life[], epoch: Types.ObjectId): Life[] =>
  lives.filter((life) => !life.epoch || life.epoch.toHexString() <= epoch.toHexString())

/** The version of a row that a follower moves to another life. */
export async function versionInNewLife(
  side: SideCollection,
  { id, epoch, revision }: { id: unknown; epoch: Types.ObjectId; revision: number },
  session: ClientSession,
): Promise<number> {
  const { lives } = (await readPasts(side, [id], session)).of(id)
  return versionAt(baseOf(livesUpTo(lives, epoch), { epoch, marks: [] }), revision)
}
