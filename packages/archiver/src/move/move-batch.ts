import { createHash } from 'node:crypto'
import { type Context, GoosetrailError } from '@goosetrail/core'
import { collect, DUPLICATE_KEY, idKey, plainReply } from '@goosetrail/core/internal'
import type { Doc, Image } from '@goosetrail/core/kit'
import type { ClientSession, Types } from 'mongoose'
import { byOf } from '../author.js'
import { isAdopted, markedBase } from '../numbering/marks.js'
import { baseOf, highestOf, type Life, readPasts } from '../numbering/past.js'
import { ROW_FORMAT, type Row, rowOf } from '../row.js'
import { NAME, type Store, updateRows } from '../store.js'
import { finishBatch } from './pending-rows.js'
import type { Selection } from './selection.js'

export interface MoveJob {
  readonly store: Store
  readonly selection: Selection
  readonly context: Context
  readonly skip: readonly string[]
}

const WRITE_CONFLICT = 112
/** How often a document that is edited meanwhile is tried, before it is left where it is. */
const TRIES_IN_STEPS = 3
const TRIES_IN_TRANSACTION = 20

/** The same for any two moves that copy one state, so that only one of them can store its row. */
function rowIdOf({ target }: Store, id: unknown, version: number): Types.ObjectId {
  const bytes = createHash('sha256')
    .update(`${version}:${idKey(id)}`)
    .digest()
    .subarray(0, 12)
  // Rows of neighbouring documents stay neighbours in the index.
  if (id instanceof target.bson.ObjectId) bytes.set(id.id.subarray(0, 4))
  return new target.bson.ObjectId(bytes)
}

function rowFor({ store, context }: MoveJob, image: Image, lives: readonly Life[], pending?: Types.ObjectId): Row {
  const { target } = store
  const { epoch, marks } = image
  // A live collection that was put back from a backup is behind its archive.
  const version = Math.max((markedBase(marks) ?? baseOf(lives, image)) + image.revision, highestOf(lives) + 1)
  const adopted = isAdopted(marks) || undefined
  return rowOf(
    target.seal(image.exact, []) as Doc,
    rowIdOf(store, image.id, version),
    version,
    { at: new Date(), by: byOf(target, context.actor) },
    { v: ROW_FORMAT, kind: 'move', epoch, revision: image.revision + 1, adopted, context, intent: 'archive', pending },
  )
}

/** Those of the ids' documents that are still to be moved, each with its row. */
async function copiesOf(moving: MoveJob, ids: readonly unknown[], session?: ClientSession, pending?: Types.ObjectId) {
  const { store, selection } = moving
  // The order of these reads matters. Archive before documents: two moves of one state then choose the same row id, and
  // only one stores it. Documents before filter: an edit that the filter misses then fails the delete's guard.
  const pasts = await readPasts(store.side, ids, session)
  const images = await collect(store.target.images({ _id: { $in: ids } }, { session, batchSize: ids.length + 1 }))
  const selected = new Set((await selection.among(ids, session)).map(idKey))
  return images.flatMap((image) => {
    const { lives } = pasts.of(image.id)
    if (!selected.has(idKey(image.id)) || lives.some((life) => life.pending)) return []
    return { image, row: rowFor(moving, image, lives, pending) }
  })
}

// A move stores its rows itself, before it deletes, so the archiver is paused for that delete.
const realDelete = ({ context, skip }: MoveJob) => ({
  ...plainReply,
  softDelete: false,
  trail: { ...context, skip: [...skip, NAME], intent: 'archive', unscoped: true },
})

async function inTransaction(moving: MoveJob, ids: readonly unknown[], session: ClientSession): Promise<number> {
  const { target, side } = moving.store
  const copies = await copiesOf(moving, ids, session)
  if (copies.length === 0) return 0
  await side.insert(
    copies.map(({ row }) => row),
    { session },
  )
  // No guard is needed: a write since the images were read makes this transaction start again.
  const filter = { _id: { $in: copies.map(({ image }) => image.id) } }
  const { deletedCount } = await target.collection.deleteMany(filter, { ...realDelete(moving), session })
  if (deletedCount === copies.length) return deletedCount
  throw new GoosetrailError(
    'MOVE_BLOCKED',
    `${target.name}: a plugin kept documents from being deleted, so their batch was not moved.`,
  )
}

/** Copies, deletes each document that is still as copied, and then confirms or drops each copy. */
async function inSteps(moving: MoveJob, ids: readonly unknown[], tries = 1): Promise<number> {
  const { store } = moving
  const { target, side } = store
  const batch = new target.bson.ObjectId()
  let copies = await copiesOf(moving, ids, undefined, batch)
  if (copies.length === 0) return 0
  const durable = { writeConcern: { w: 'majority' } } as const
  try {
    await side.insert(
      copies.map(({ row }) => row),
      durable,
    )
  } catch (error) {
    const { code, keyPattern, message } = Object(error)
    if (Number(code) !== DUPLICATE_KEY || !(keyPattern?._id ?? / index: _id_ /.test(message))) throw error
    // A rival move got to some of them first. Storing the rest again, as they are, makes sure of their write concern.
    await updateRows(store, { '__archive.pending': batch }, { $set: { '__archive.pending': batch } }, durable)
    const own = new Set<string>()
    for await (const { _id } of side.find({ '__archive.pending': batch }, { projection: { _id: 1 } }))
      own.add(idKey(_id))
    copies = copies.filter(({ row }) => own.has(idKey(row._id)))
    if (copies.length === 0) return 0
  }

  const deletes = copies.map(({ image }) => ({
    deleteOne: { filter: { _id: { $eq: image.id } }, trail: { expect: image } },
  }))
  const options = { ...realDelete(moving), writeConcern: { w: 'majority' } }
  const { deletedCount } = await target.collection.bulkWrite(deletes, options)
  const left = await finishBatch(
    store,
    batch,
    copies.map(({ image }) => image.id),
    deletedCount,
  )
  return deletedCount + (left.length > 0 && tries < TRIES_IN_STEPS ? await inSteps(moving, left, tries + 1) : 0)
}

/** Moves those of the ids' documents that still meet the filter, and says how many. */
export async function moveBatch(moving: MoveJob, ids: readonly unknown[]): Promise<number> {
  const { target, side, deletedIds } = moving.store
  for (const id of ids) deletedIds.add(id)
  let tries = 0
  let conflicts = 0
  const outcome = await target.transaction(async (session) => {
    if (!session || !side.sharesTransactions) return 'no transaction'
    if (++tries > 1 && ids.length > 1) return 'conflict'
    if (conflicts === TRIES_IN_TRANSACTION) return 0
    return inTransaction(moving, ids, session).catch((error) => {
      if (Number(error.code) === WRITE_CONFLICT) conflicts++
      throw error
    })
  })
  if (outcome === 'no transaction') return inSteps(moving, ids)
  if (outcome !== 'conflict') return outcome
  // A large batch beside a steady writer would never commit.
  const half = Math.ceil(ids.length / 2)
  return (await moveBatch(moving, ids.slice(0, half))) + (await moveBatch(moving, ids.slice(half)))
}
