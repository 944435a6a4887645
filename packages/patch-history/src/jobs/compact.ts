import { GoosetrailError } from '@goosetrail/core'
import { awaitFollower, mapLimited } from '@goosetrail/core/internal'
import { batchesOf, momentOf } from '@goosetrail/core/kit'
import { openRow } from '../history-store.js'
import { knownStateAfter } from '../replay/past-state.js'
import { Timeline } from '../replay/timeline.js'
import { makeRow } from '../rows/make-row.js'
import { type Draft, isOld, type Row, type State } from '../rows/row.js'
import { type HistoryJobOptions, recordedIdBatches, type Stores } from './batches.js'

export interface CompactResult {
  /** How many histories were shortened. */
  readonly compacted: number
  /** By how many rows. */
  readonly removed: number
}

/** Give one of `before` and `keep`, or both: then a row stays if either asks for it. */
export interface CompactOptions extends HistoryJobOptions<CompactResult & { readonly checked: number }> {
  /** Rows from this moment on stay: a Date, an ISO date, or a duration such as `'90d'`. */
  readonly before?: Date | string
  /** This many of each document's newest rows stay, after its baseline. */
  readonly keep?: number
  /** Counts, and changes nothing. */
  readonly dryRun?: boolean
}

const MOST_FOLDED = 100

/** An undo must not take back the rest of a context as if these rows had never been. */
async function foldedContexts(timeline: Timeline, last: Row): Promise<string[]> {
  const idsIn = ({ context, __trail: trail }: Row) => [(trail?.context ?? context)?.id, ...(trail?.folded ?? [])]
  const ids = idsIn(last)
  for await (const row of timeline.rows({ back: true, from: last, limit: MOST_FOLDED })) ids.push(...idsIn(row))
  return [...new Set(ids.filter((id) => typeof id === 'string'))].slice(0, MOST_FOLDED)
}

/** The oldest row that must stay as it is. */
async function firstKept(timeline: Timeline, before: Date | undefined, keep: number): Promise<Row | undefined> {
  let kept: Row | undefined
  if (keep > 0) for await (const row of timeline.rows({ back: true, limit: keep })) kept = row
  if (!before) return kept
  const filter = { date: { $gte: before } }
  const isEarlier = !kept || (await timeline.first({ back: true, from: kept, filter }))
  return isEarlier ? timeline.first({ filter }) : kept
}

/** The newest row that can become the baseline: one after which the document existed, in a state that is certain. */
async function foldFor(timeline: Timeline, kept: Row | undefined, before: Date | undefined) {
  for await (const stored of timeline.rows({ back: true, from: kept })) {
    // Skips a row that was written after `firstKept` ran.
    if (before && stored.date >= before) continue
    const row = openRow(timeline.store, stored)
    const past = await knownStateAfter(timeline, row, false)
    if (past?.state) return { row, state: past.state }
    if (!past && isOld(row)) break
  }
  return undefined
}

/** The row keeps its id, date, place and checksums, so it reads the same at every moment of the job. */
async function baselineOf(timeline: Timeline, row: Row, after: State): Promise<Row | undefined> {
  const { store, id } = timeline
  const { epoch, revision, checksums, untracked } = row.__trail ?? {}
  const trail = { checksums, untracked, breaks: row.__trail?.breaks, folded: await foldedContexts(timeline, row) }
  const fields = { id, date: row.date, context: undefined, kind: 'baseline', intent: 'compact', before: null, after }
  return makeRow(store, { ...fields, epoch, revision, trail } as Draft)
}

async function compactOne(timeline: Timeline, before: Date | undefined, keep: number, dryRun = false): Promise<number> {
  const { store, session } = timeline
  const fold = await foldFor(timeline, await firstKept(timeline, before, keep), before)
  if (!fold || !(await timeline.first({ back: true, from: fold.row }))) return 0

  const { _id } = fold.row
  const baseline = await baselineOf(timeline, fold.row, fold.state)
  if (!baseline || !(dryRun || (await store.side.replace({ _id }, { ...baseline, _id }, { session })))) return 0
  let removed = 0
  // Newest first, so that what an interruption leaves still replays from its start.
  for await (const ids of batchesOf(idsBefore(timeline, fold.row))) {
    removed += dryRun ? ids.length : await store.side.remove({ _id: { $in: ids } }, { session })
  }
  return removed
}

async function* idsBefore(timeline: Timeline, from: Row): AsyncGenerator<unknown> {
  for await (const { _id } of timeline.rows({ back: true, from })) yield _id
}

export async function compact(stores: Stores, job: CompactOptions): Promise<CompactResult> {
  const { name } = stores[0].target
  if (job.before === undefined && job.keep === undefined) {
    throw new GoosetrailError('INVALID_OPTION', `Compacting the history of ${name} takes \`before\` or \`keep\`.`)
  }
  const before = job.before === undefined ? undefined : momentOf(`Option \`before\` of compacting ${name}`, job.before)
  const { keep = 0, session } = job
  await awaitFollower(stores[0].target, { removes: true })
  let [checked, compacted, removed] = [0, 0, 0]
  for await (const [store, recordedIds] of recordedIdBatches(stores, job, before && { date: { $lt: before } })) {
    const long = recordedIds.filter(({ rows }) => rows > (before ? 1 : keep + 1))
    await mapLimited(long, session, async ({ id }) => {
      const count = await compactOne(await Timeline.open(store, id, session), before, keep, job.dryRun)
      compacted += Math.sign(count)
      removed += count
    })
    checked += recordedIds.length
    await job.onProgress?.({ checked, compacted, removed })
  }
  return { compacted, removed }
}
