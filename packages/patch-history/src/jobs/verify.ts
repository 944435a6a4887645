import { setTimeout as sleep } from 'node:timers/promises'
import { awaitFollower, idKey, mapLimited } from '@goosetrail/core/internal'
import { equal, fingerprint, plainNumbers } from '@goosetrail/core/kit'
import type { HistoryStore } from '../history-store.js'
import { Timeline } from '../replay/timeline.js'
import { documentBatches, type HistoryJobOptions, recordedIdBatches, type Stores } from './batches.js'
import { type Inspection, inspect, needingInspection } from './inspect.js'
import { repair } from './repair.js'

export interface VerifyOptions extends HistoryJobOptions<{ checked: number; drifted: number }> {
  /** Adds a row to each drifted history that leads to what is stored. Default: false. */
  readonly repair?: boolean
  /** How long a row may take to follow its write, where no transaction joins them. Default: 500. */
  readonly settleMs?: number
}

export interface VerifyResult {
  /** The stored documents, and the deleted ones that have a history. */
  readonly checked: number
  /** The ids whose history is broken, or does not lead to what is stored. */
  readonly drifted: unknown[]
}

/** A busy document changes between any two looks, so a fault counts once it has shown in this many rounds. */
const ROUNDS = 3

/** The histories that are still faulty once the rows of writes in progress have had time to land. */
async function confirmed(suspects: readonly Timeline[], job: VerifyOptions): Promise<Map<Timeline, Inspection>> {
  const findings = new Map<Timeline, Inspection>()
  let open = suspects
  for (let round = 1; open.length > 0 && round <= ROUNDS; round++) {
    const lastRows = new Map<Timeline, unknown>()
    await mapLimited(open, job.session, async (timeline) => {
      const { sound, last } = await inspect(timeline)
      if (!sound) lastRows.set(timeline, last?._id)
    })
    const faulty = open.filter((timeline) => lastRows.has(timeline))
    // A document that no captured write has touched has no row on its way.
    if (faulty.some(({ image }) => !image || image.epoch)) await sleep(job.settleMs ?? 500)
    job.signal?.throwIfAborted()
    const isFollowed = faulty[0] !== undefined && (await awaitFollower(faulty[0].store.target))

    const moved: Timeline[] = []
    for (const timeline of faulty) {
      const found = await inspect(timeline)
      if (found.sound) continue
      const [then, now] = [timeline.image, await Timeline.open(timeline.store, timeline.id, job.session)]
      const sameLife = Boolean(then) === Boolean(now.image) && equal(then?.epoch, now.image?.epoch)
      const still = then
        ? then.revision === now.image?.revision && (!isFollowed || equal(then.raw, now.image.raw))
        : equal(lastRows.get(timeline), found.last?._id)
      // The revision does not say which of another program's rows are later than the image, so only a break counts.
      const persists = then && round === ROUNDS && (!isFollowed || found.chain.breaks.size > 0)
      if (sameLife && (still || persists)) findings.set(timeline, found)
      // A document that was deleted or created meanwhile belongs to the other pass of `verify`.
      else if (Boolean(then) === Boolean(now.image)) moved.push(now)
    }
    open = moved
  }
  return findings
}

async function missing({ target }: HistoryStore, ids: readonly unknown[], job: VerifyOptions): Promise<unknown[]> {
  const present = new Set<string>()
  const options = { session: job.session, projection: { _id: 1 }, sort: { _id: 1 as const } }
  for await (const { _id } of target.scan({ _id: { $in: ids } }, options)) present.add(idKey(_id))
  return ids.filter((id) => !present.has(idKey(id)))
}

export async function verify(stores: Stores, job: VerifyOptions): Promise<VerifyResult> {
  const { session } = job
  const drifted = new Map<string, unknown>()
  let checked = 0

  async function check(store: HistoryStore, timelines: readonly Timeline[]): Promise<void> {
    for (const [timeline, found] of await confirmed(await needingInspection(store, timelines, session), job)) {
      drifted.set(fingerprint(timeline.id), plainNumbers(timeline.id))
      if (job.repair) await repair(timeline, found)
    }
    checked += timelines.length
    await job.onProgress?.({ checked, drifted: drifted.size })
  }

  for await (const [store, images] of documentBatches(stores, job)) {
    const timelines = images.map((image) => new Timeline(store, image.id, image, session))
    await check(store, timelines)
  }
  for await (const [store, recordedIds] of recordedIdBatches(stores, job)) {
    const ids = recordedIds.map(({ id }) => id)
    const gone = await missing(store, ids, job)
    const timelines = gone.map((id) => new Timeline(store, id, null, session))
    if (gone.length > 0) await check(store, timelines)
  }
  return { checked, drifted: [...drifted.values()] }
}
