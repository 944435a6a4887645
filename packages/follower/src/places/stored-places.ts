import { documentKey, followerCollection, latestRead, type StreamEvent } from '@goosetrail/core/internal'
import type { ClientSession, Db } from 'mongodb'
import type { Place } from './place.js'

type StoredPlace = Place & { readonly _id: string }

export const placeKeyOf = ({ collection, id }: StreamEvent): string => documentKey(collection as string, id)

/** Only a leader writes places, and only together with the position, so they can be read outside its transaction. */
export async function readPlaces(db: Db, keys: readonly string[]): Promise<Map<string, Place>> {
  if (keys.length === 0) return new Map()
  const options = { ...latestRead(null), batchSize: keys.length + 1 }
  const found = await followerCollection<StoredPlace>(db, 'places')
    .find({ _id: { $in: [...new Set(keys)] } }, options)
    .toArray()
  return new Map(found.map(({ _id, ...place }) => [_id, place]))
}

export async function storePlaces(db: Db, session: ClientSession, places: ReadonlyMap<string, Place>): Promise<void> {
  if (places.size === 0) return
  const operations = [...places].map(([_id, replacement]) => ({
    replaceOne: { filter: { _id }, replacement, upsert: true },
  }))
  await followerCollection<StoredPlace>(db, 'places').bulkWrite(operations, { session, ignoreUndefined: true })
}
