import { setTimeout as sleep } from 'node:timers/promises'
import { idKey } from '@goosetrail/core/internal'
import { batchesOf, type Image } from '@goosetrail/core/kit'
import type { ClientSession, Types } from 'mongoose'
import { isAdopted } from '../numbering/marks.js'
import { isCopyOf, readPasts } from '../numbering/past.js'
import { type Store, updateRows } from '../store.js'

// Without a transaction a move stores a pending row, and then deletes the document if it is still as copied.
// If that delete happened, the row is confirmed. If the document was changed first, the row is a stray, and is dropped.

export interface Stray {
  readonly id: unknown
  readonly row: Types.ObjectId
  readonly batch: Types.ObjectId
  /** The document, if that life is still going on. */
  readonly live: Image | undefined
}

/** How long the row of another writer's delete is given to arrive. */
const GRACE_MS = 250

async function pendingOf(store: Store, ids: readonly unknown[], session?: ClientSession) {
  const images = new Map<string, Image>()
  for await (const image of store.target.images({ _id: { $in: ids } }, { session })) images.set(idKey(image.id), image)
  const pasts = await readPasts(store.side, ids, session)
  return [...new Map(ids.map((id) => [idKey(id), id]))].flatMap(([key, id]) => {
    const { lives } = pasts.of(id)
    const image = images.get(key)
    return lives.flatMap((copy) => {
      if (!copy.pending) return []
      const live = image && isCopyOf(copy, image.epoch, isAdopted(image.marks)) ? image : undefined
      const overtaken = lives.some(
        (life) => !life.pending && life.highest >= copy.highest && isCopyOf(copy, life.epoch, life.adopted),
      )
      return { ...copy.pending, id, live, isStray: live !== undefined || overtaken }
    })
  })
}

/** The pending rows of these ids whose documents were not moved, or not yet. */
export async function strayCopies(store: Store, ids: readonly unknown[], session?: ClientSession): Promise<Stray[]> {
  return (await pendingOf(store, ids, session)).filter(({ isStray }) => isStray)
}

async function drop({ side }: Store, strays: readonly Stray[]): Promise<void> {
  if (strays.length === 0) return
  await side.remove({ $or: strays.map(({ row, batch }) => ({ _id: row, '__archive.pending': batch })) })
}

const CONFIRM = { $unset: { '__archive.pending': '' } }

/** Ends a batch whose deletes have run. Returns the ids of the documents that they missed and that are still live. */
export async function finishBatch(store: Store, batch: Types.ObjectId, ids: readonly unknown[], deleted: number) {
  const own = async () => (await strayCopies(store, ids)).filter((stray) => stray.batch.equals(batch))
  let strays = deleted === ids.length ? [] : await own()
  if (strays.length < ids.length - deleted) strays = await sleep(GRACE_MS).then(own)
  await drop(store, strays)
  await updateRows(store, { '__archive.pending': batch }, CONFIRM)
  return strays.filter(({ live }) => live).map(({ id }) => id)
}

/** Ends the batches that other moves left pending. Such a move may be dead, or about to send its deletes. */
export async function finishAbandonedBatches(store: Store): Promise<void> {
  const { target, side } = store
  const found = side.find(
    { '__archive.pending': { $exists: true } },
    { projection: { origin: 1, '__archive.pending': 1 }, sort: { _id: 1 } },
  )
  for await (const rows of batchesOf(found, { batchSize: 50 })) {
    // Only rows that were stored before the documents are read can be judged by them.
    const earlier = new Set(rows.map(({ _id, __archive }) => `${_id}${Object(__archive).pending}`))
    const copies = await pendingOf(
      store,
      rows.map(({ origin }) => origin),
    )
    const strays: Stray[] = []
    for (const copy of copies.filter(({ row, batch }) => earlier.has(`${row}${batch}`))) {
      if (!copy.isStray) await updateRows(store, { _id: copy.row, '__archive.pending': copy.batch }, CONFIRM)
      // A new revision makes the other move's delete miss. Until then the row may be about to become the only copy.
      else if (!copy.live || (await target.touch(copy.live))) strays.push(copy)
    }
    await drop(store, strays)
  }
}
