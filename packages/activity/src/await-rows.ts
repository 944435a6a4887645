import { awaitFollower } from '@goosetrail/core/internal'
import type { RecordedCollection } from './recorded-collections.js'

/** Waits for the rows that a follower has yet to store, and throws `FOLLOWER_BEHIND` if they do not come. */
export async function awaitRows(collections: readonly RecordedCollection[]): Promise<void> {
  await Promise.all(collections.filter(({ sources }) => sources.length > 0).map(({ target }) => awaitFollower(target)))
}
