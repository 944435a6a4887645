import { mapLimited } from '@goosetrail/core/internal'
import type { Image } from '@goosetrail/core/kit'
import type { HistoryStore } from '../history-store.js'
import type { Session } from '../replay/timeline.js'
import { appendRows, type JobRow } from './append-rows.js'
import { documentBatches, type HistoryJobOptions, type Stores } from './batches.js'

export interface BackfillResult {
  readonly checked: number
  /** How many documents got a baseline. */
  readonly added: number
}

async function baselineFor(store: HistoryStore, seen: Image | null, session: Session): Promise<JobRow | undefined> {
  const { target, tracked, format } = store
  if (!seen || seen.marks.includes(tracked.mark)) return undefined
  const [after, date] = [format.stateOf(seen.exact), new Date()]
  const image = await target.touch(seen, { session })
  if (!image?.epoch) return baselineFor(store, await target.image(seen.id, { session }), session)
  const { id, epoch, revision } = image
  return { image, draft: { id, epoch, revision, date, kind: 'baseline', intent: 'backfill', before: null, after } }
}

export async function backfill(stores: Stores, job: HistoryJobOptions<BackfillResult>): Promise<BackfillResult> {
  const { session } = job
  let [checked, added] = [0, 0]
  for await (const [store, images] of documentBatches(stores, job)) {
    const jobRows: JobRow[] = []
    await mapLimited(images, session, async (image) => {
      const jobRow = await baselineFor(store, image, session)
      if (jobRow) jobRows.push(jobRow)
    })
    await appendRows(store, jobRows, session)
    checked += images.length
    added += jobRows.length
    await job.onProgress?.({ checked, added })
  }
  return { checked, added }
}
