import { canCountRows, changesToCount } from '@goosetrail/activity/internal'
import { batchesOf } from '@goosetrail/core/kit'
import { type Access, modelsOf } from '../access/access.js'
import { isTimeUp } from '../access/search.js'
import { type FeedSearch, FILTERS, searchOf, visibleFeed } from '../access/visible-feed.js'
import { parametersOf } from '../http/input.js'
import { LIMITS } from '../limits.js'
import { barsOf, type Tally } from '../present/bars-of.js'
import type { Chart, Count } from '../shapes.js'

// Each counted change must be allowed, so the server cannot count. Limits on what is counted keep the cost flat, and they
// apply to allowed changes alone, so where counting stops says nothing of the others.

async function* timesOfEntries(search: FeedSearch): AsyncGenerator<number> {
  for await (const { entry } of visibleFeed(search, 200)) yield entry.at.getTime()
}

async function* timesOfRows({ access, collections, query }: FeedSearch): AsyncGenerator<number> {
  for await (const batch of batchesOf(changesToCount(collections, query), { batchSize: 50 })) {
    const allowed = await Promise.all(
      batch.map(({ collection, id }) => access.may('read', { models: modelsOf(collection), id })),
    )
    yield* batch.filter((_, index) => allowed[index]).map(({ at }) => at.getTime())
  }
}

/** Rows do not say which discriminator their document is of, so where there are any, whole entries are read. */
const methodFor = ({ collections, query }: FeedSearch) =>
  canCountRows(collections, query) && collections.every(({ members }) => members.length === 1)
    ? { timesOf: timesOfRows, affordable: Number.POSITIVE_INFINITY }
    : { timesOf: timesOfEntries, affordable: LIMITS.chartedEntries }

/** With a `slot`, a length of time, it leaves the rest of each slot that holds too many changes. */
async function tallyOf(search: FeedSearch, limit: number, slot?: number): Promise<Tally> {
  const { timesOf, affordable } = methodFor(search)
  const most = Math.min(limit, affordable)
  const perSlot = Math.min(LIMITS.chartedPerSlot, most / 2)
  const [times, overfull]: [number[], number[]] = [[], []]
  try {
    for (let query: FeedSearch['query'] | undefined = search.query; query; ) {
      const found: AsyncIterable<number> = timesOf({ ...search, query })
      query = undefined
      for await (const time of found) {
        if (times.length === most) return { times, overfull, more: true }
        // One large write must not use up the count, and hide all that came before it.
        const start = slot ? Math.floor(time / slot) * slot : time
        if (slot && (times.at(-perSlot) ?? Number.NaN) < start + slot) {
          overfull.push(time)
          query = { ...search.query, to: new Date(start - 1) }
          break
        }
        times.push(time)
      }
    }
  } catch (error) {
    if (!isTimeUp(error) || times.length === 0) throw error
    return { times, overfull, more: true }
  }
  return { times, overfull, more: false }
}

export async function getChart(access: Access): Promise<Chart> {
  const search = await searchOf(access, parametersOf(access.url, FILTERS))
  const { from, to = new Date() } = search.query
  const slot = from && to.getTime() - from.getTime() < 3_600_000 ? 1000 : 60_000
  const tally = await tallyOf(search, LIMITS.charted, slot)
  const more = tally.more || tally.overfull.length > 0
  return { count: tally.times.length, more, bars: barsOf(tally, search.query, slot) }
}

export async function getCount(access: Access): Promise<Count> {
  const { times, more } = await tallyOf(await searchOf(access, parametersOf(access.url, FILTERS)), LIMITS.counted)
  return { count: times.length, more }
}
