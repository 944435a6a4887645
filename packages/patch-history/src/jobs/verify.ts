import { setTimeout as sleep } from 'node:timers/promises'
import { idKey } from '@goosetrail/core/internal'
import { equal, fingerprint, plainNumbers } from '@goosetrail/core/kit'
import type { Ledger } from '../ledger.js'
import { Timeline } from '../replay/timeline.js'
import { forEach } from './append-rows.js'
import { doubtful, type Inspection, inspect } from './inspect.js'
import { repair } from './repair.js'
import { documentBatches, type HistoryJobOptions, subjectBatches } from './subjects.js'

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

interface Finding {
  readonly timeline: Timeline
  readonly found: Inspection
}

/** A busy document never stands still, so a fault that shows this often counts even though it has moved on. */
const ROUNDS = 3

/** The timelines whose faults outlast the writes that are under way. */
async function confirmed(suspects: readonly Timeline[], job: VerifyOptions): Promise<Finding[]> {
  const findings: Finding[] = []
  let open = suspects
  for (let round = 1; open.length > 0 && round <= ROUNDS; round++) {
    const lastRows = new Map<Timeline, unknown>()
    await forEach(open, job.session, async (timeline) => {
      const { sound, last } = await inspect(timeline)
      if (!sound) lastRows.set(timeline, last?._id)
    })
    const faulty = open.filter((timeline) => lastRows.has(timeline))
    // A document that no captured write has touched has no row on its way.
    if (faulty.some(({ image }) => !image || image.epoch)) await sleep(job.settleMs ?? 500)
    job.signal?.throwIfAborted()

    const moved: Timeline[] = []
    for (const timeline of faulty) {
      const found = await inspect(timeline)
      if (found.sound) continue
      const [then, now] = [timeline.image, await Timeline.open(timeline.ledger, timeline.id, job.session)]
      const sameLife = Boolean(then) === Boolean(now.image) && equal(then?.epoch, now.image?.epoch)
      const still = then ? then.revision === now.image?.revision : equal(lastRows.get(timeline), found.last?._id)
      if (sameLife && (still || (then && round === ROUNDS))) findings.push({ timeline, found })
      // The second pass is for the documents that are gone, and only for them.
      else if (Boolean(then) === Boolean(now.image)) moved.push(now)
    }
    open = moved
  }
  return findings
}

async function missing({ target }: Ledger, ids: readonly unknown[], job: VerifyOptions): Promise<unknown[]> {
  const present = new Set<string>()
  const options = { session: job.session, projection: { _id: 1 }, sort: { _id: 1 as const } }
  for await (const { _id } of target.scan({ _id: { $in: ids } }, options)) present.add(idKey(_id))
  return ids.filter((id) => !present.has(idKey(id)))
}

export async function verify(ledger: Ledger, job: VerifyOptions): Promise<VerifyResult> {
  const { session } = job
  const drifted = new Map<string, unknown>()
  let checked = 0

  async function check(timelines: readonly Timeline[]): Promise<void> {
    for (const { timeline, found } of await confirmed(await doubtful(ledger, timelines, session), job)) {
      drifted.set(fingerprint(timeline.id), plainNumbers(timeline.id))
      if (job.repair) await repair(timeline, found)
    }
    checked += timelines.length
    await job.onProgress?.({ checked, drifted: drifted.size })
  }

  for await (const images of documentBatches(ledger, job)) {
    await check(images.map((image) => new Timeline(ledger, image.id, image, session)))
  }
  for await (const subjects of subjectBatches(ledger, job)) {
    const ids = subjects.map(({ id }) => id)
    const gone = await missing(ledger, ids, job)
    if (gone.length > 0) await check(gone.map((id) => new Timeline(ledger, id, null, session)))
  }
  return { checked, drifted: [...drifted.values()] }
}
