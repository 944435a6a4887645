import { followerCollection } from '@goosetrail/core/internal'
import type { ClientSession, Db } from 'mongodb'
import type { Checkpoint, Progress } from '../checkpoint.js'
import { storePlaces } from '../places/stored-places.js'
import { DURABLE } from '../register.js'
import type { Batch } from './plan-batch.js'

/**
 * Stores a batch's rows and places together with the position, and returns what is to be done after the commit.
 * No error is retried here, not even a commit whose outcome is unknown: the stored position says what stands.
 */
export async function commitBatch(
  db: Db,
  session: ClientSession,
  { parts }: Batch,
  checkpoint: Checkpoint,
  progress: Progress,
): Promise<(() => Promise<void>)[]> {
  if (parts.every(({ isIdle }) => isIdle)) return checkpoint.write(progress).then(() => [])
  session.startTransaction({ readPreference: 'primary', readConcern: { level: 'local' }, ...DURABLE })
  try {
    const tasks = []
    for (const part of parts) tasks.push(await part.record(session))
    await storePlaces(db, session, new Map(parts.flatMap(({ places }) => [...places])))
    const receipts = parts.flatMap((part) => part.receipts)
    if (receipts.length > 0)
      await followerCollection(db, 'receipts').deleteMany({ _id: { $in: receipts } }, { session })
    // Last, so that a leader that is killed in between seldom holds the lock on the position.
    await checkpoint.write(progress, session)
    await session.commitTransaction()
    return tasks.filter((task) => task !== undefined)
  } finally {
    if (session.inTransaction()) await session.abortTransaction()
  }
}
