import { castId, GoosetrailError } from '@goosetrail/core'
import { awaitFollower } from '@goosetrail/core/internal'
import type { Image } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { collectionsOf, type RecordedCollection } from '../recorded-collections.js'

/** One document, which may be hidden or gone, as it was when it was looked up. */
export interface RecordedDocument {
  readonly collection: RecordedCollection
  /** As it is stored. */
  readonly id: unknown
  readonly live: Image | null
  /** The `FOLLOWER_BEHIND` error, if its newest writes have no rows yet. What depends on them throws it. */
  readonly behind: GoosetrailError | undefined
}

/** The one collection of a model. `name` chooses among those of a model that keeps a collection per tenant. */
export function collectionOf(connection: Connection, model: unknown, name?: string): RecordedCollection {
  const all = collectionsOf(connection, model)
  const [first, second] = all.filter(({ target }) => name === undefined || target.raw.collectionName === name)
  if (first && !second) return first
  const problem = first ? 'has several collections, so name one' : 'has no collection of that name'
  throw new GoosetrailError('INVALID_ARGUMENT', `${all[0]?.target.name} ${problem}.`)
}

/** Looks up a document. One that never existed has no `live` and an empty timeline. */
export async function documentOf(collection: RecordedCollection, given: unknown): Promise<RecordedDocument> {
  const { model, target } = collection
  const id = castId(model, given)
  if (id === undefined) throw new GoosetrailError('INVALID_ARGUMENT', `That is no id that a ${target.name} can have.`)
  await target.ready()
  const live = await target.image(id)
  const behind = await awaitFollower(target, { id }).then(
    () => undefined,
    (error) => (error instanceof GoosetrailError && error.code === 'FOLLOWER_BEHIND' ? error : Promise.reject(error)),
  )
  return { collection, id: live ? live.id : id, live, behind }
}
