import type { Image } from '@goosetrail/core/kit'
import type { HistoryStore } from '../history-store.js'
import { appendRows, forEachLimited, type JobRow } from './append-rows.js'
import { documentBatches, type HistoryJobOptions } from './batches.js'

export interface BackfillResult {
  readonly checked: number
  /** How many documents got a baseline. */
  readonly added: number
}

export async function backfill(store: HistoryStore, job: HistoryJobOptions<BackfillResult>): Promise<BackfillResult> {
  const { target, tracked, format } = store
  const { session } = job

  async function baselineFor(seen: Image | null): Promise<JobRow | undefined> {
    if (!seen || seen.marks.includes(tracked.mark)) return undefined
    const [after, date] = [format.stateOf(seen.exact), new Date()]
    const image = await target.touch(seen, { session })
    if (!image?.epoch) return baselineFor(await target.image(seen.id, { session }))
    const { id, epoch, revision } = image
    return { image, draft: { id, epoch, revision, date, kind: 'baseline', intent: 'backfill', before: null, after } }
  }

  let [checked, added] = [0, 0]
  for await (const images of documentBatches(store, job)) {
    const jobRows: JobRow[] = []
    await forEachLimited(images, session, async (image) => {
      const jobRow = await baselineFor(image)
      if (jobRow) jobRows.push(jobRow)
    })
    await appendRows(store, jobRows, session)
    checked += images.length
    added += jobRows.length
    await job.onProgress?.({ checked, added })
  }
  return { checked, added }
}
