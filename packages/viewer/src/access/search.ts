import type { RecordedCollection, Source } from '@goosetrail/activity/internal'
import { narrow } from '@goosetrail/core/kit'
import { HttpError } from '../http/http-error.js'
import { LIMITS } from '../limits.js'
import type { Access } from './access.js'

/** An object with some members replaced. The others still run on the original, which may have private fields. */
function overlay<T extends object>(original: T, members: Partial<T>): T {
  return new Proxy({} as T, {
    get(_, key) {
      const value: unknown = Reflect.get(key in members ? members : original, key)
      return typeof value === 'function' ? value.bind(original) : value
    },
  })
}

const withSources = (collection: RecordedCollection, change: (source: Source) => Partial<Source>) => ({
  ...collection,
  sources: collection.sources.map((source) => ({ ...source, ...change(source) })),
})

export const isTimeUp = (error: unknown): boolean => error instanceof HttpError && error.code === 'SEARCH_TOO_LONG'

/** Returns a function that throws once the client has gone, or the time for a search is up. */
export function timeLimit({ request }: Access, ms: number = LIMITS.searchMs): () => void {
  const deadline = Date.now() + ms
  return () => {
    if (request.signal.aborted || Date.now() > deadline)
      throw new HttpError(503, 'SEARCH_TOO_LONG', 'The search took too long. Narrow it by model or by time.')
  }
}

/** A collection that checks a limit before each read of rows, as the feed can pass any number without an entry. */
export const limitedBy = (check: () => void, collection: RecordedCollection): RecordedCollection =>
  withSources(collection, ({ side }) => ({
    side: overlay(side, {
      find(filter, options) {
        check()
        return side.find(filter, options)
      },
    }),
  }))

/** A collection whose feed leaves out some contexts, so that the server passes over their rows. */
export const withoutContexts = (ids: readonly string[], collection: RecordedCollection): RecordedCollection =>
  withSources(collection, ({ reader, layout }) => ({
    reader: overlay(reader, {
      filterForChanges: (query) => narrow(reader.filterForChanges(query), { [`${layout.context}.id`]: { $nin: ids } }),
    }),
  }))

/** A page of items, and the last of them if more may follow. When time is up, what has been found is a page. */
export async function pageOf<Item>(items: AsyncIterable<Item>, limit: number) {
  const page: Item[] = []
  try {
    for await (const item of items) {
      if (page.length === limit) return { page, last: page.at(-1) }
      page.push(item)
    }
  } catch (error) {
    if (!isTimeUp(error) || page.length === 0) throw error
    return { page, last: page.at(-1) }
  }
  return { page, last: undefined }
}
