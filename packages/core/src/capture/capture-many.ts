import { batchesOf } from '../jobs/job.js'
import type { Engine } from '../target/engine.js'
import { runInParts } from '../transactions/run-in-parts.js'
import { runUnit } from '../transactions/run-unit.js'
import type { Doc } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { exactRead, fromServer } from '../values/exact-form.js'
import { captureBatch, type ManyWrite, sum } from './capture-batch.js'
import { captureOne } from './capture-one.js'
import { withPlainFields } from './server-errors.js'
import { NO_MATCH, type Outcome, Unit } from './unit.js'

interface Match {
  readonly _id: unknown
  readonly size: number
}

async function* matchesOf(engine: Engine, write: ManyWrite): AsyncGenerator<Match> {
  const session = write.options.session ?? undefined
  const cursor = await engine.raw.find(write.filter, {
    ...new Unit({ engine, session, atomic: false, at: undefined }).options('read', write.options),
    ...exactRead,
    projection: { _id: 1, size: { $bsonSize: '$$ROOT' } },
    // In any other order, the cursor could meet a document again after the update has moved it within an index.
    sort: { _id: 1 },
    allowDiskUse: true,
    batchSize: 2000,
    readPreference: 'primary',
  })
  let previous: Doc | undefined
  try {
    for await (const raw of cursor) {
      const match = fromServer(raw) as Doc
      if (!previous || !equal(previous._id, match._id)) yield match as unknown as Match
      previous = match
    }
  } catch (error) {
    throw withPlainFields(engine, error)
  }
}

/** Runs an `updateMany` or a `deleteMany` in batches, with flat memory. */
export async function captureMany(engine: Engine, write: ManyWrite): Promise<Outcome> {
  let total = NO_MATCH
  let late = false
  for await (const batch of batchesOf(matchesOf(engine, write), { sizeOf: (match) => match.size })) {
    await runInParts(engine, write, batch, {
      late,
      work: (unit, part) =>
        captureBatch(
          unit,
          write,
          part.map((match) => match._id),
        ),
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
