import type { OptionalId, Timestamp } from 'mongodb'
import { bsonType, type Doc } from '../1-values/doc.js'
import type { Image } from '../2-contract/image.js'
import type { Insert } from '../2-contract/operation.js'
import { firstRevision } from '../2-contract/revision.js'
import type { Amendment } from '../2-contract/stages.js'
import { pinOf } from '../3-server/guard.js'
import { readImage } from '../3-server/read-images.js'
import { isWriteError } from '../3-server/server-errors.js'
import type { UnitOfWork } from './unit-of-work.js'

// The server puts the current time in place of an empty Timestamp at the top level.
const isFilledIn = (value: unknown) => bsonType(value) === 'Timestamp' && (value as Timestamp).isZero()

/** The positions that the server stored before it threw. */
function storedDespite(error: unknown, ordered: boolean): (index: number) => boolean {
  if (!isWriteError(error) || error.name !== 'MongoBulkWriteError') return () => false
  const failed = (error.writeErrors as { index: number }[]).map(({ index }) => index)
  const refused = new Set(failed)
  return ordered ? (index) => index < (failed[0] as number) : (index) => !refused.has(index)
}

/** Inserts documents in one command. Outside a transaction, the part that was stored is kept even if it throws. */
export async function captureInserts(unit: UnitOfWork, writes: readonly Insert[], ordered: boolean): Promise<void> {
  const { store } = unit
  const pending: { write: Insert; after: Image; amendment?: Amendment }[] = []
  for (const write of writes) {
    const raw = { _id: write.document._id, ...write.document }
    ;(raw as Doc)[store.revisionField] = firstRevision(store.bson, unit.plugins.marksFor(write))
    pending.push({ write, ...(await unit.amend.beforeInsert(unit, write, store.imageOf(raw))) })
  }

  const keep = async (isStored: (index: number) => boolean) => {
    for (const [index, { write, after, amendment }] of pending.entries()) {
      if (!isStored(index)) continue
      unit.wrote = true
      const doubtful = Object.values(after.raw).some(isFilledIn)
      const reread = doubtful ? await readImage(store, pinOf(store, after), { session: unit.session }) : null
      unit.keep({ write, at: unit.timeOf(write), before: null, after: reread?.revision === 1 ? reread : after })
      if (amendment) unit.syncDocument(write, amendment, after)
    }
  }

  const [first] = writes as [Insert]
  const options = unit.options('write', first.options)
  const documents = pending.map(({ after }) => after.raw as OptionalId<Doc>)
  try {
    if (first.method === 'insertOne') await unit.stored(store.raw.insertOne(documents[0] as Doc, options))
    else await unit.stored(store.raw.insertMany(documents, { ...options, ordered }))
  } catch (error) {
    if (!unit.atomic) await keep(storedDespite(error, ordered))
    throw error
  }
  await keep(() => true)
}
