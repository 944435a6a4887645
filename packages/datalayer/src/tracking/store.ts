import { createTarget, type DriverTarget, GoosetrailError } from '@goosetrail/core/engine'
import type { Doc, Recording, SideCollection } from '@goosetrail/core/kit'
import { BSON, MongoBulkWriteError, MongoServerError } from 'mongodb'
import type { Connection } from '../connection.js'
import type { Made } from './entry.js'
import { logger, revisionField, type Tracking } from './options.js'

/** A collection and its history collection. */
export interface Store {
  readonly name: string
  readonly target: DriverTarget
  readonly side: SideCollection
}

/** A record stage at work. */
export interface Storing extends Store {
  readonly recording: Recording
  /** For the commands that go past `recording.insert`: the transaction, else the write's own write concern. */
  readonly options: Doc
}

const driver = { BSON, MongoBulkWriteError, MongoServerError }

export function storeFor(
  { client, db }: Connection,
  name: string,
  tracking: Tracking,
  prepared?: Promise<void>,
): Store {
  const { transactions, onRecordError, historyCollection } = tracking
  const settings = { transactions, onRecordError, logger, revisionField: revisionField() }
  const target = createTarget({ driver, client, collection: db.collection(name), settings })
  return { name, target, side: target.sideCollection(historyCollection, { prepared }) }
}

/** The error to throw for entries that were not stored, or may not have been. */
export function unstored({ recording }: Storing, collection: string, all: readonly Made[], cause: unknown): unknown {
  // In a transaction core must see the driver's own error, to know whether to try again.
  if (recording.session) return cause
  const rows = all.map(({ id, entry }) => ({ ...entry, documentId: id }))
  return new GoosetrailError('RECORD_FAILED', (cause as Error).message, { cause, rows: [{ collection, rows }] })
}

export async function storeEach(
  storing: Storing,
  collection: string,
  all: readonly Made[],
  store: (made: Made) => Promise<void>,
): Promise<void> {
  for (const [index, made] of all.entries()) {
    try {
      await store(made)
    } catch (cause) {
      throw unstored(storing, collection, all.slice(index), cause)
    }
  }
}
