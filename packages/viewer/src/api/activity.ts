import { bsonOf, cursorAt, inOrderOfRevisions } from '@goosetrail/activity/internal'
import type { Access } from '../access/access.js'
import { pageOf } from '../access/search.js'
import { FILTERS, searchOf, visibleFeed } from '../access/visible-feed.js'
import { pageSize, parametersOf } from '../http/input.js'
import { AS_FOUND } from '../present/changes-of.js'
import { Presenter } from '../present/presenter.js'
import type { Entry, Paged } from '../shapes.js'

/** The feed as `activity.find` gives it. */
export async function getActivity(access: Access): Promise<Paged & { entries: Entry[] }> {
  const input = parametersOf(access.url, [...FILTERS, 'limit', 'cursor', 'reveal'])
  const limit = pageSize(input.limit)
  const search = await searchOf(access, input)
  const { page, last } = await pageOf(visibleFeed(search, limit + 1), limit)
  const presenter = new Presenter(access, search.reveal)
  return {
    entries: await Promise.all(inOrderOfRevisions(page).map((item) => presenter.entry(item, AS_FOUND))),
    next: last ? cursorAt(bsonOf(access.settings.connection), last.position) : null,
  }
}
