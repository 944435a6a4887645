import { batchesOf } from '../jobs/job.js'
import type { Engine } from '../target/engine.js'
import { runInParts } from '../transactions/run-in-parts.js'
import { runUnit } from '../transactions/run-unit.js'
import { opensTransactions } from '../transactions/support.js'
import { captureBatch, captureImages, type ManyWrite, sum } from './capture-batch.js'
import { captureOne } from './capture-one.js'
import { fewMatches, type Match, matchesOf } from './matches.js'
import { NO_MATCH, type Outcome, type Unit } from './unit.js'

/** Without a transaction each write is guarded, so the read that found the documents can give the first batch's images. */
function captureMatches(unit: Unit, write: ManyWrite, matches: readonly Match[], late: boolean): Promise<Outcome> {
  const images = unit.atomic || late ? [] : matches.flatMap(({ whole }) => (whole ? unit.engine.imageOf(whole) : []))
  if (images.length === matches.length) return captureImages(unit, write, images)
  const ids = matches.map(({ _id }) => _id)
  return captureBatch(unit, write, ids)
}

/** Runs an `updateMany` or a `deleteMany` in batches, with flat memory. */
export async function captureMany(engine: Engine, write: ManyWrite): Promise<Outcome> {
  const atomic = write.options.session?.inTransaction() || (await opensTransactions(engine))
  const matches = (atomic ? undefined : await fewMatches(engine, write)) ?? matchesOf(engine, write)
  let total = NO_MATCH
  let late = false
  for await (const batch of batchesOf(matches, { sizeOf: (match) => match.size })) {
    await runInParts(engine, write, batch, {
      late,
      work: (unit, part) => captureMatches(unit, write, part, late),
      done(outcome) {
        total = sum(total, outcome)
      },
    })
    late = true
  }
  if (total.matched > 0 || !write.options.upsert || write.kind === 'delete') return total
  const single = { ...write, many: false }
  return runUnit(engine, single, (unit) => captureOne(unit, single))
}
