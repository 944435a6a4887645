import { type Change, createTarget, type DriverTarget, GoosetrailError } from '@goosetrail/core/engine'
import { plainReply } from '@goosetrail/core/internal'
import type { Doc, Recording, SideCollection } from '@goosetrail/core/kit'
import { BSON, MongoBulkWriteError, MongoServerError, MongoWriteConcernError } from 'mongodb'
import type { Connection } from '../connection.js'
import type { NewEntry } from './entry.js'
import { logger, revisionField, type Tracking } from './options.js'
import { resultDespite } from './write-concern.js'

/** A collection and its history collection. */
export interface Store {
  readonly name: string
  readonly target: DriverTarget
  readonly side: SideCollection
}

/** A store during the record stage of one write. */
export interface RecordingStore extends Store {
  readonly recording: Recording
  /** Sends a write other than `recording.insert`: in the transaction, else with the call's write concern. */
  send<Result>(command: (options: Doc) => Promise<Result>): Promise<Result>
}

const driver = { BSON, MongoBulkWriteError, MongoServerError, MongoWriteConcernError }

export function storeFor(connection: Connection, name: string, tracking: Tracking, prepared?: Promise<void>): Store {
  const { client, db } = connection
  const { transactions, onRecordError, historyCollection } = tracking
  const settings = { transactions, onRecordError, logger, revisionField: revisionField() }
  const target = createTarget({ driver, client, collection: db.collection(name), settings })
  return { name, target, side: target.sideCollection(historyCollection, { prepared }) }
}

export function recordingStore(store: Store, changes: readonly Change[], recording: Recording) {
  const { write } = changes[0] as Change
  const { session } = recording
  async function send<Result>(command: (options: Doc) => Promise<Result>): Promise<Result> {
    if (session) {
      // Stores nothing, but throws if the transaction has ended, as the command would then run outside it.
      await recording.insert(store.side, [])
      return command({ ...plainReply, session })
    }
    const concern: Doc = { ...store.target.raw.writeConcern, ...(write.options.writeConcern as Doc) }
    // Without an acknowledgement nothing could tell a stored entry from a lost one.
    const writeConcern = concern.w === 0 ? { w: 1 } : concern
    return command({ ...plainReply, writeConcern }).catch((error) => resultDespite(error, write) as Result)
  }
  return { ...store, recording, send }
}

/** The error to throw for entries that were not stored, or may not have been. */
export function unstored({ recording }: RecordingStore, collection: string, all: readonly NewEntry[], cause: unknown) {
  // In a transaction core must see the driver's own error, to know whether to try again.
  if (recording.session) return cause
  const rows = all.map(({ id, entry }) => ({ ...entry, documentId: id }))
  return new GoosetrailError('RECORD_FAILED', (cause as Error).message, { cause, rows: [{ collection, rows }] })
}

/** Stores entries one by one. A failure names those that are left. */
export async function storeEach(
  store: RecordingStore,
  collection: string,
  all: readonly NewEntry[],
  storeOne: (item: NewEntry) => Promise<void>,
): Promise<void> {
  for (const [index, item] of all.entries()) {
    await storeOne(item).catch((cause) => Promise.reject(unstored(store, collection, all.slice(index), cause)))
  }
}
