import { groupBy, idKey, mapLimited, type States } from '@goosetrail/core/internal'
import { equal, narrow } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { inCurrentForm } from '../replay/old-rows.js'
import { knownStateAfter } from '../replay/past-state.js'
import { checksumsIn, matchesChecksum, replayTo, startOf, step } from '../replay/step.js'
import { Timeline } from '../replay/timeline.js'
import { isOld, REVISION, type Row, type State } from '../rows/row.js'
import { rowOrder } from '../rows/row-schema.js'
import { disguisesSecret } from '../rows/secrets.js'

/** Up to this revision, the earlier rows of many documents are read in one query. */
const SHORT_HISTORY = 40

/** Up to git-goose 0.1.0, a commit had the document's id in `target`. */
export const idIn = ({ format }: HistoryStore, row: Row): unknown => row[format.refField] ?? row.target

const lifeOf = (store: HistoryStore, row: Row) => `${idKey(idIn(store, row))} ${row.__trail?.epoch}`
const revisionOf = (row: Row) => row.__trail?.revision ?? 0

/** For each of these rows that is in a short history, by its `_id`: what replaying the rows before it gives. */
async function replayShort(store: HistoryStore, rows: readonly Row[]): Promise<Map<string, State | undefined>> {
  const { side, format, own } = store
  const short = rows.filter((row) => startOf(row) === undefined && revisionOf(row) <= SHORT_HISTORY)
  const wanted = new Set(short.map(({ _id }) => String(_id)))
  const states = new Map<string, State | undefined>()
  if (short.length === 0) return states
  const filter = {
    [format.refField]: { $in: short.map((row) => idIn(store, row)) },
    [REVISION]: { $lte: Math.max(...short.map(revisionOf)) },
  }
  let [life, state]: [string, State | undefined] = ['', undefined]
  for await (const stored of side.find(narrow(own, filter), {
    sort: { [format.refField]: 1, ...rowOrder(1) },
    batchSize: 2000,
  })) {
    const row = stored as Row
    if (life !== lifeOf(store, row)) [life, state] = [lifeOf(store, row), undefined]
    if (wanted.has(String(row._id))) states.set(String(row._id), state)
    state = step(store, state, openRow(store, row))
  }
  return states
}

async function replayBefore(store: HistoryStore, row: Row): Promise<State | undefined> {
  const timeline = new Timeline(store, idIn(store, row), null, undefined)
  const previous = await timeline.first({ back: true, from: row, only: 'new' })
  return previous && equal(previous.__trail?.epoch, row.__trail?.epoch) ? replayTo(timeline, previous) : undefined
}

/** An old package's rows have no checksums, so they count only if they lead to what was stored later. */
async function aroundOld(store: HistoryStore, row: Row): Promise<States | undefined> {
  const timeline = await Timeline.open(store, idIn(store, row), undefined)
  const past = await knownStateAfter(timeline, row, false)
  if (!past) return undefined
  const previous = await timeline.first({ back: true, from: row })
  const before = previous ? await replayTo(timeline, previous) : null
  if (before === undefined) return undefined
  return { before: before && inCurrentForm(store, before), after: past.state && inCurrentForm(store, past.state) }
}

/** The states on both sides of each stored row. Both must have the row's own checksums, or it has none. */
export async function statesAround(store: HistoryStore, stored: readonly Row[]): Promise<(States | undefined)[]> {
  const { target, format, tracked } = store
  const rows = stored.map((row) => openRow(store, row))
  const replayed = await replayShort(
    store,
    rows.filter((row) => !isOld(row)),
  )
  const found = new Map<Row, States | undefined>()
  const lives = groupBy(rows, (row) => lifeOf(store, row))

  await mapLimited([...lives.values()], undefined, async (life) => {
    let latest: State | undefined
    for (const row of life.sort((a, b) => revisionOf(a) - revisionOf(b))) {
      if (isOld(row)) {
        found.set(row, await aroundOld(store, row))
        continue
      }
      const fits = (state: State | undefined) =>
        state !== undefined && format.checksumOf(state, row) === checksumsIn(row)[0]
      let before = startOf(row)
      if (before === undefined) {
        const id = String(row._id)
        before = replayed.has(id) ? replayed.get(id) : latest && fits(latest) ? latest : await replayBefore(store, row)
      }
      latest = step(store, before, row)
      if (before === undefined || !fits(before) || !matchesChecksum(store, row, latest)) continue
      if (disguisesSecret(target, before) || disguisesSecret(target, latest)) continue
      const stamps = row.__states?.stamps
      found.set(row, { before: before && stamps ? tracked.over(tracked.of(before), stamps) : before, after: latest })
    }
  })
  return rows.map((row) => found.get(row))
}
