import type { Db } from 'mongodb'
import { childOf, valueAt } from '../../1-values/doc.js'
import { idKey } from '../../1-values/id-forms.js'
import type { RowPlaces } from '../../2-contract/advanced-stages.js'
import { isRevision } from '../../2-contract/revision.js'
import { latestRead } from '../reads.js'
import type { Store } from '../store.js'
import { EventCursor, type StreamEvent } from './event-cursor.js'
import { followerCollection } from './follower-state.js'
import { placeOfRow, placesOfChange, type Receipt, receiptKeyOf, rowsAt } from './receipts.js'
import { newestPosition } from './stream-position.js'

/** Why a delete is taken for core's own: it has a receipt, or a row of this time stands at its revision. */
export type DeleteProof =
  { readonly receipt: Receipt; readonly rowAt?: never } | { readonly receipt?: never; readonly rowAt: Date }

const lifeOf = (store: Store, id: unknown, image: unknown) =>
  `${idKey(id)} ${valueAt(childOf(image, store.revisionField), ['e', 0])}`

/** Those of the deletes whose documents come back later in the stream, with the same epoch. */
async function putBack(store: Store, deletes: readonly StreamEvent[]): Promise<Set<StreamEvent>> {
  const [first] = deletes
  if (!first) return new Set()
  const returns = new Map<string, string>()
  const match = { 'ns.coll': store.raw.collectionName, 'documentKey._id': { $in: deletes.map(({ id }) => id) } }
  await store.client.withSession(async (session) => {
    const db = store.database as Db
    const until = await newestPosition(db, session)
    const cursor = new EventCursor(db, store.bson, session, {
      after: first.position,
      match,
      revisionFields: [store.revisionField],
    })
    try {
      while (!cursor.drained || cursor.position < until)
        for (const { id, after, position } of await cursor.next(10))
          if (after) returns.set(lifeOf(store, id, after), position)
    } finally {
      await cursor.close()
    }
  })
  return new Set(
    deletes.filter(({ id, before, position }) => (returns.get(lifeOf(store, id, before)) ?? '') > position),
  )
}

async function provenByRows(store: Store, sources: readonly RowPlaces[], deletes: readonly StreamEvent[]) {
  const places = deletes.flatMap((event) => {
    const hidden = event.before?.[store.revisionField]
    return isRevision(hidden) ? { event, id: event.id, epoch: hidden.e[0], revision: Number(hidden.n) + 1 } : []
  })
  const times = new Map<string, Date[]>()
  for (const source of places.length > 0 ? sources : []) {
    const { id, epoch, revision, time } = source.layout
    const projection = { [id]: 1, [epoch]: 1, [revision]: 1, [time]: 1 }
    for await (const row of source.side.find(rowsAt(source, places), { projection })) {
      const key = placeOfRow(source, row)
      times.set(key, [...(times.get(key) ?? []), valueAt(row, time.split('.')) as Date])
    }
  }
  const found = places.flatMap(({ event, ...place }) => {
    const all = placesOfChange(place)
      .flatMap((key) => times.get(key) ?? [])
      .sort((a, b) => Number(a) - Number(b))
    const rowAt = all.findLast((time) => time <= event.at) ?? all[0]
    return rowAt ? { event, rowAt } : []
  })
  // A row that is later than the delete is from a clock that is ahead, or of a write to a copy that was put back.
  const copied = await putBack(
    store,
    found.filter(({ event, rowAt }) => rowAt > event.at).map(({ event }) => event),
  )
  return found.filter(({ event }) => !copied.has(event))
}

/** Those of a collection's events that are core's own deletes. */
export async function ownDeletes(
  store: Store,
  sources: readonly RowPlaces[],
  events: readonly StreamEvent[],
): Promise<Map<StreamEvent, DeleteProof>> {
  const own = new Map<StreamEvent, DeleteProof>()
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
    if (receipt) own.set(event, { receipt })
  }
  const rest = deletes.filter((event) => !own.has(event))
  for (const { event, rowAt } of await provenByRows(store, sources, rest)) own.set(event, { rowAt })
  return own
}
