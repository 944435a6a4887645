import { addToGroup, ownDeletes, type StreamEvent } from '@goosetrail/core/internal'
import type { Db } from 'mongodb'
import { placeKeyOf, readPlaces } from '../places/stored-places.js'
import { rowPlacesOf, type Subject } from '../subjects.js'
import { CollectionBatch, type Known } from './collection-batch.js'
import type { CopiedInserts } from './copied-inserts.js'

export interface Batch {
  /** How many of the events it covers, from the first. */
  readonly size: number
  readonly parts: readonly CollectionBatch[]
}

/** Works out what to store for as many events as can share a transaction. `subjectOf` passes over those that are done. */
export async function planBatch(
  db: Db,
  events: readonly StreamEvent[],
  subjectOf: (event: StreamEvent) => Subject | undefined,
  { copies, ...given }: Pick<Known, 'erasures' | 'excused'> & { readonly copies: CopiedInserts },
): Promise<Batch> {
  const keys = new Map<StreamEvent, string>()
  const eventsOf = new Map<Subject, StreamEvent[]>()
  for (const event of events) {
    const subject = subjectOf(event)
    if (!subject) continue
    keys.set(event, placeKeyOf(event))
    addToGroup(eventsOf, subject, event)
  }
  const places = await readPlaces(db, [...keys.values()])
  const parts = new Map<Subject | undefined, CollectionBatch>()
  for (const [subject, own] of eventsOf) {
    await subject.models[0].target.ready()
    for (const side of subject.engine.sides) await side.preparation.pending
    const deletes = await ownDeletes(subject.engine, rowPlacesOf(subject), own)
    const known = { ...given, places, ownDeletes: deletes, copiedInserts: await copies.among(subject, own) }
    parts.set(subject, new CollectionBatch(subject, known))
  }
  const waiting = events.findIndex(
    (event) => parts.get(subjectOf(event))?.add(event, keys.get(event) as string) === false,
  )
  return { size: waiting === -1 ? events.length : waiting, parts: [...parts.values()] }
}
