import type { Context } from '@goosetrail/core'
import { overlap } from '@goosetrail/core/internal'
import { type Doc, plainNumbers } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { openRow } from '../history-store.js'
import type { Timeline } from '../replay/timeline.js'
import type { Row } from '../rows/row.js'
import type { Diff } from './patchers.js'

export interface Commit {
  readonly _id: Types.ObjectId
  readonly id: string
  readonly date: Date
  readonly patch: Diff
  /** Only if the projection names it. */
  readonly revision?: number
  /** Only if the projection names it. */
  readonly context?: Context
}

/** A Mongoose filter, projection and query options. */
export type LogArguments = [filter?: Doc | null, projection?: Doc | string | string[] | null, options?: Doc | null]

const PASSED_ON = ['sort', 'limit', 'skip', 'collation', 'hint', 'maxTimeMS', 'comment']

/** Decrypting takes whole rows, so the projection is applied here. */
function projected(row: Row, projection: Doc): Commit {
  const named = Object.entries(projection).filter(([path]) => !path.startsWith('+'))
  const picked = named.filter(([path, wanted]) => wanted && !path.startsWith('-')).map(([path]) => path)
  const dropped = named.filter(([path]) => !picked.includes(path)).map(([path]) => path.replace(/^-/, ''))
  const isPicked = (path: string) => picked.some((each) => overlap(each, path))
  const shows = (path: string) => !dropped.includes(path) && (path === '_id' || picked.length === 0 || isPicked(path))

  const commit: Doc = {}
  if (shows('_id')) Object.assign(commit, { _id: row._id, id: String(row._id) })
  if (shows('date')) commit.date = row.date
  if (shows('patch')) {
    commit.patch = Object.fromEntries(Object.entries(row.patch as Doc).filter(([key]) => shows(`patch.${key}`)))
  }
  for (const field of ['revision', 'context']) {
    if (field in row && (isPicked(field) || `+${field}` in projection)) commit[field] = row[field]
  }
  return plainNumbers(commit) as Commit
}

async function* rowsFor(timeline: Timeline, filter: Doc, options: Doc): AsyncGenerator<Row> {
  const { side, format, own } = timeline.store
  if (options.sort) {
    const all = { ...format.oldRef(timeline.id), ...own, $and: [filter] }
    yield* side.find(all, { ...options, session: timeline.session }) as AsyncIterable<Row>
    return
  }
  const { skip: givenSkip = 0, limit: givenLimit = 0, ...rest } = options
  let skip = Number(givenSkip)
  const limit = Number(givenLimit) && skip + Math.abs(Number(givenLimit))
  for await (const row of timeline.rows({ back: true, filter, limit, options: rest })) if (skip-- <= 0) yield row
}

export async function log(timeline: Timeline, [filter, projection, options]: LogArguments): Promise<Commit[]> {
  const { store } = timeline
  if (timeline.id === undefined) return []
  // Mongoose casts the filter, and brings each spelling of a sort and a projection to one.
  const { refId: _, ...conditions } = filter ?? {}
  const query = store.side.model.find(conditions, projection as Doc, { limit: 10, ...options })
  const all = query.getOptions() as Doc
  const passed = Object.fromEntries(PASSED_ON.filter((name) => all[name] != null).map((name) => [name, all[name]]))
  const commits: Commit[] = []
  for await (const row of rowsFor(timeline, query.cast(store.side.model), passed)) {
    commits.push(projected(openRow(store, row), (query.projection() ?? {}) as Doc))
  }
  return commits
}
