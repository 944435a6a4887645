import { bsonOf, cursorAt, type FeedItem, inOrderOfRevisions } from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import type { Access } from '../access/access.js'
import { isTimeUp, withoutContexts } from '../access/search.js'
import { type FeedSearch, FILTERS, searchOf, visibleFeed } from '../access/visible-feed.js'
import { parametersOf } from '../http/input.js'
import { LIMITS } from '../limits.js'
import { Presenter } from '../present/presenter.js'
import type { Requests } from '../shapes.js'

const SHOWN_PER_GROUP = 5
const SHOWN_PER_PAGE = 30

/** After so many entries that are not shown, it is cheaper to end the page, and have the server skip their requests. */
const MOST_PASSED = 40

/** A cursor also names the latest collapsed requests, as far as they fit. */
const SKIPPED_BYTES = 2000

interface Group {
  readonly items: FeedItem[]
  more: boolean
}

function skippedIn(text: string | undefined): string[] {
  try {
    const ids: unknown = text === undefined ? [] : JSON.parse(Buffer.from(text, 'base64url').toString())
    if (Array.isArray(ids) && ids.every((id) => typeof id === 'string')) return ids
  } catch {
    // Refused below.
  }
  throw new GoosetrailError('INVALID_CURSOR', 'The cursor names no requests.')
}

function skippedText(ids: readonly string[]): string {
  const bytes = Buffer.from(JSON.stringify(ids))
  return bytes.length > SKIPPED_BYTES ? skippedText(ids.slice(1)) : bytes.toString('base64url')
}

async function groupsOf(search: FeedSearch): Promise<{ groups: Group[]; last?: FeedItem | undefined }> {
  // The page of one request lists all its entries.
  const isOne = search.query.contextId !== undefined
  const groups = new Map<unknown, Group>()
  let [shown, passed] = [0, 0]
  let last: FeedItem | undefined
  try {
    for await (const item of visibleFeed(search, LIMITS.pageSize)) {
      const key = item.entry.contextId ?? item
      const isFull = isOne ? shown === LIMITS.pageSize : shown >= SHOWN_PER_PAGE && !groups.has(key)
      if (isFull || passed === MOST_PASSED) return { groups: [...groups.values()], last }
      const group = groups.get(key) ?? { items: [], more: false }
      groups.set(key, group)
      group.more = !isOne && group.items.length === SHOWN_PER_GROUP
      if (group.more) passed++
      else {
        group.items.push(item)
        shown++
      }
      last = item
    }
  } catch (error) {
    if (!isTimeUp(error) || !last) throw error
    return { groups: [...groups.values()], last }
  }
  return { groups: [...groups.values()] }
}

/** The feed by request, each with its first few entries. */
export async function getRequests(access: Access): Promise<Requests> {
  const input = parametersOf(access.url, [...FILTERS, 'cursor', 'reveal'])
  const [cursor, skipping] = input.cursor?.split('.') ?? []
  const skipped = skippedIn(skipping)
  const search = await searchOf(access, { ...input, cursor })
  const collections = search.collections.map((each) => (skipped.length > 0 ? withoutContexts(skipped, each) : each))
  const { groups, last } = await groupsOf({ ...search, collections })

  const presenter = new Presenter(access, search.reveal)
  const shown = groups.map(async ({ items, more }) => ({
    entries: await Promise.all(inOrderOfRevisions(items).map((item) => presenter.linkedEntry(item))),
    more,
  }))
  const collapsed = groups.flatMap(({ items, more }) => (more && items[0]?.entry.contextId) || [])
  const position = last && cursorAt(bsonOf(access.settings.connection), last.position)
  return {
    groups: await Promise.all(shown),
    next: position ? `${position}.${skippedText([...skipped, ...collapsed])}` : null,
  }
}
