import type { Image } from '@goosetrail/core/kit'
import type { Ledger } from '../ledger.js'
import { type Appendix, appendRows, forEach } from './append-rows.js'
import { documentBatches, type HistoryJobOptions } from './subjects.js'

export interface BackfillResult {
  readonly checked: number
  /** How many documents got a baseline. */
  readonly added: number
}

export async function backfill(ledger: Ledger, job: HistoryJobOptions<BackfillResult>): Promise<BackfillResult> {
  const { target, tracked, format } = ledger
  const { session } = job

  async function baselineFor(first: Image): Promise<Appendix | undefined> {
    let seen: Image | null = first
    while (seen && !seen.marks.includes(tracked.mark)) {
      const after = format.stateOf(seen.exact)
      const date = new Date()
      const image = await target.touch(seen, { session })
      if (image?.epoch) {
        const { id, epoch, revision } = image
        return {
          image,
          draft: { id, epoch, revision, date, kind: 'baseline', intent: 'backfill', before: null, after },
        }
      }
      seen = await target.image(first.id, { session })
    }
    return undefined
  }

  let [checked, added] = [0, 0]
  for await (const images of documentBatches(ledger, job)) {
    const appendices: Appendix[] = []
    await forEach(images, session, async (image) => {
      const appendix = await baselineFor(image)
      if (appendix) appendices.push(appendix)
    })
    await appendRows(ledger, appendices, session)
    checked += images.length
    added += appendices.length
    await job.onProgress?.({ checked, added })
  }
  return { checked, added }
}
