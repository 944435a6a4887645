import type { ClientSession, Db } from 'mongodb'
import { type Doc, valueAt } from '../../1-values/doc.js'
import { equal } from '../../1-values/equal.js'
import { idKey } from '../../1-values/id-forms.js'
import { narrow } from '../../1-values/narrow.js'
import type { RowPlaces } from '../../2-contract/advanced-stages.js'
import type { Change } from '../../2-contract/change.js'
import { isRevision } from '../../2-contract/revision.js'
import { readImage } from '../read-images.js'
import { latestRead } from '../reads.js'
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
  const operations = deletes.map(({ id, write: { skip, intent } }) => ({
    replaceOne: { filter: { _id: keyOf(store, transaction, id) }, replacement: { skip, intent }, upsert: true },
  }))
  await followerCollection(store.database as Db, 'receipts').bulkWrite(operations, { session, ignoreUndefined: true })
}

async function withRows(store: Store, sources: readonly RowPlaces[], events: readonly StreamEvent[]) {
  const places = events.flatMap((event) => {
    const hidden = event.before?.[store.revisionField]
    return isRevision(hidden) ? { event, id: event.id, epoch: hidden.e[0], revision: Number(hidden.n) + 1 } : []
  })
  const times = new Map<string, Date>()
  for (const source of places.length > 0 ? sources : []) {
    const { id, epoch, revision, time } = source.layout
    const projection = { [id]: 1, [epoch]: 1, [revision]: 1, [time]: 1 }
    for await (const row of source.side.find(rowsAt(source, places), { projection }))
      times.set(placeOfRow(source, row), valueAt(row, time.split('.')) as Date)
  }
  const found: StreamEvent[] = []
  for (const place of places) {
    const [time] = placesOfChange(place).flatMap((key) => times.get(key) ?? [])
    if (!time) continue
    // A later row may be of a write to a copy of the document, which the other program put back after its delete.
    const copy = time > place.event.at ? await readImage(store, { _id: { $eq: place.id } }, {}) : null
    if (!equal(copy?.epoch, place.epoch)) found.push(place.event)
  }
  return found
}

/** Those of a collection's events that are core's own deletes, each with its receipt if it has one. */
export async function ownDeletes(
  store: Store,
  sources: readonly RowPlaces[],
  events: readonly StreamEvent[],
): Promise<Map<StreamEvent, Receipt | undefined>> {
  const own = new Map<StreamEvent, Receipt | undefined>()
  const deletes = events.filter(({ type, transaction }) => type === 'delete' && transaction)
  if (deletes.length === 0) return own
  const keys = deletes.map((event) => receiptKeyOf(store, event))
  const found = followerCollection<Receipt>(store.database as Db, 'receipts').find(
    { _id: { $in: keys } },
    latestRead(null),
  )
  const receipts = new Map((await found.toArray()).map((receipt) => [receipt._id, receipt]))
  for (const [index, event] of deletes.entries()) {
    const receipt = receipts.get(keys[index] as string)
    if (receipt) own.set(event, receipt)
  }
  const rest = deletes.filter((event) => !own.has(event))
  for (const event of await withRows(store, sources, rest)) own.set(event, undefined)
  return own
}
