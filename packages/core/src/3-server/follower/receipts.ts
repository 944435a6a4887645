import type { ClientSession, Db, ObjectId } from 'mongodb'
import { type Doc, valueAt } from '../../1-values/doc.js'
import { idKey } from '../../1-values/id-forms.js'
import { narrow } from '../../1-values/narrow.js'
import type { RowPlaces } from '../../2-contract/advanced-stages.js'
import type { Change } from '../../2-contract/change.js'
import type { Store } from '../store.js'
import { type StreamEvent, transactionName } from './event-cursor.js'
import { documentKey, followerCollection } from './follower-state.js'

// A delete leaves no document that could say who made it. Core's own is known by its row, which commits with it.
// One that has no such row, such as a skipped one, commits with a receipt instead.

export interface Receipt {
  readonly _id: string
  /** The plugins that the delete paused. */
  readonly skip: readonly string[]
  readonly intent?: string | undefined
  /** The epoch of its rows, which a document without a hidden field does not tell. */
  readonly epoch: ObjectId
}

const keyOf = (store: Store, transaction: string, id: unknown) =>
  `${transaction}:${documentKey(store.raw.collectionName, id)}`

export const receiptKeyOf = (store: Store, { transaction, id }: StreamEvent): string =>
  keyOf(store, transaction as string, id)

/** Some formats hold an id as text. */
const formsOf = (id: unknown) => [id, String(id)]

const placeKey = (id: unknown, epoch: unknown, revision: unknown) => `${idKey(id)} ${epoch} ${revision}`

/** Names the change that a row is for. */
export const placeOfRow = ({ layout }: RowPlaces, row: Doc): string =>
  placeKey(...([layout.id, layout.epoch, layout.revision].map((path) => valueAt(row, path.split('.'))) as [0, 0, 0]))

/** The names that `placeOfRow` may give a row of this change. */
export const placesOfChange = ({ id, epoch, revision }: { id: unknown; epoch: unknown; revision: number }): string[] =>
  formsOf(id).map((form) => placeKey(form, epoch, revision))

/** Picks the rows of these documents at these places, and perhaps a few others. */
export function rowsAt(source: RowPlaces, places: readonly { id: unknown; epoch: unknown; revision: number }[]): Doc {
  const { layout, filter } = source
  return narrow(filter, {
    [layout.id]: { $in: places.flatMap(({ id }) => formsOf(id)) },
    [layout.epoch]: { $in: places.map(({ epoch }) => epoch) },
    [layout.revision]: { $in: [...new Set(places.map(({ revision }) => revision))] },
  })
}

export async function leaveReceipts(store: Store, session: ClientSession, deletes: readonly Change[]): Promise<void> {
  const transaction = transactionName(session.id?.id, session.serverSession.txnNumber)
  const operations = deletes.map(({ id, epoch, write: { skip, intent } }) => ({
    replaceOne: { filter: { _id: keyOf(store, transaction, id) }, replacement: { skip, intent, epoch }, upsert: true },
  }))
  await followerCollection(store.database as Db, 'receipts').bulkWrite(operations, { session, ignoreUndefined: true })
}
