import { batchesOf } from '../1-values/batches.js'
import type { ManyWrite } from '../2-contract/operation.js'
import { opensTransactions } from '../3-server/transactions/support.js'
import { captureBatch, captureImages } from '../4-capture/capture-batch.js'
import { captureOne } from '../4-capture/capture-one.js'
import { fewMatches, type Match, matchesOf } from '../4-capture/matches.js'
import { addOutcomes, NO_MATCH, type Outcome } from '../4-capture/outcome.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'
import { runInParts } from './run-in-parts.js'
import type { RunningCall } from './running-call.js'
import { runCaptured } from './write-pipeline.js'

/** Without a transaction each write is guarded, so the read that found the documents can give the first batch's images. */
function captureMatches(
  unit: UnitOfWork,
  write: ManyWrite,
  matches: readonly Match[],
  late: boolean,
): Promise<Outcome> {
  const images = unit.atomic || late ? [] : matches.flatMap(({ whole }) => (whole ? unit.store.imageOf(whole) : []))
  if (images.length === matches.length) return captureImages(unit, write, images)
  const ids = matches.map(({ _id }) => _id)
  return captureBatch(unit, write, ids)
}

/** Runs an `updateMany` or a `deleteMany` in batches, with flat memory. */
export async function runMany(call: RunningCall, write: ManyWrite): Promise<Outcome> {
  const { engine } = call
  call.assertOpen()
  const atomic = call.transaction || (await opensTransactions(engine))
  const matches = (atomic ? undefined : await fewMatches(engine, write)) ?? matchesOf(engine, write)
  let total = NO_MATCH
  let late = false
  for await (const batch of batchesOf(matches, { sizeOf: (match) => match.size })) {
    await runInParts(call, write, batch, {
      late,
      work: (unit, part) => captureMatches(unit, write, part, late),
      done(outcome) {
        total = addOutcomes(total, outcome)
      },
    })
    late = true
  }
  if (total.matched > 0 || !write.options.upsert || write.kind === 'delete') return total
  const single = { ...write, many: false }
  return runCaptured(call, single, (unit) => captureOne(unit, single))
}
