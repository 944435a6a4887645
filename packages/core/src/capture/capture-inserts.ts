import type { OptionalId, Timestamp } from 'mongodb'
import type { Insert } from '../operations/operation.js'
import { amendBeforeInsert } from '../stages/amend.js'
import { bsonType, type Doc } from '../values/doc.js'
import { pinOf } from './guard.js'
import type { Image } from './image.js'
import { readImage } from './read-images.js'
import { firstRevision } from './revision.js'
import { isWriteError } from './server-errors.js'
import { marksFor, type Unit } from './unit.js'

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
export async function captureInserts(unit: Unit, writes: readonly Insert[], ordered: boolean): Promise<void> {
  const { engine } = unit
  const pending: { write: Insert; after: Image; reflect: (() => void) | undefined }[] = []
  for (const write of writes) {
    const raw = { _id: write.document._id, ...write.document }
    ;(raw as Doc)[engine.revisionField] = firstRevision(engine, marksFor(engine, write))
    pending.push({ write, ...(await amendBeforeInsert(unit, write, engine.imageOf(raw))) })
  }

  const keep = async (isStored: (index: number) => boolean) => {
    for (const [index, { write, after, reflect }] of pending.entries()) {
      if (!isStored(index)) continue
      unit.wrote = true
      const doubtful = Object.values(after.raw).some(isFilledIn)
      const reread = doubtful ? await readImage(engine, pinOf(engine, after), { session: unit.session }) : null
      unit.keep({ write, at: unit.timeOf(write), before: null, after: reread?.revision === 1 ? reread : after })
      if (reflect) unit.reflections.push(reflect)
    }
  }

  const [first] = writes as [Insert]
  const options = unit.options('write', first.options)
  const documents = pending.map(({ after }) => after.raw as OptionalId<Doc>)
  try {
    if (first.method === 'insertOne') await engine.raw.insertOne(documents[0] as Doc, options)
    else await engine.raw.insertMany(documents, { ...options, ordered })
  } catch (error) {
    if (!unit.atomic) await keep(storedDespite(error, ordered))
    throw error
  }
  await keep(() => true)
}
