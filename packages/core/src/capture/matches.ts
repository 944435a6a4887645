import { BATCH_BYTES, BATCH_SIZE } from '../jobs/job.js'
import type { Engine } from '../target/engine.js'
import { backOff } from '../transactions/back-off.js'
import type { Doc } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { exactRead, fromServer } from '../values/exact-form.js'
import type { ManyWrite } from './capture-batch.js'
import { metFormerPrimary, withPlainFields } from './server-errors.js'
import { Unit } from './unit.js'

export interface Match {
  readonly _id: unknown
  readonly size: number
  /** The document itself, if it was asked for and a whole batch of its size would fit. */
  readonly whole?: Doc
}

/** As long as the driver looks for a primary by default. */
const ELECTION_MS = 30_000

const size = { $bsonSize: '$$ROOT' }
const whole = { $cond: [{ $lte: [size, BATCH_BYTES / BATCH_SIZE] }, '$$ROOT', '$$REMOVE'] }

async function open(engine: Engine, write: ManyWrite, options: Doc) {
  const session = write.options.session ?? undefined
  return engine.raw.find(write.filter, {
    ...new Unit({ engine, session, atomic: false, at: undefined }).options('read', write.options),
    ...exactRead,
    // In any other order, the cursor could meet a document again after the update has moved it within an index.
    sort: { _id: 1 },
    allowDiskUse: true,
    batchSize: 2000,
    readPreference: 'primary',
    ...options,
  })
}

/** Streams the documents that meet a write's filter. */
export async function* matchesOf(engine: Engine, write: ManyWrite): AsyncGenerator<Match> {
  let previous: Match | undefined
  const deadline = Date.now() + ELECTION_MS
  for (let tries = 0; ; tries++) {
    try {
      for await (const raw of await open(engine, write, { projection: { _id: 1, size } })) {
        const match = fromServer(raw) as Match
        if (!previous || !equal(previous._id, match._id)) yield match
        previous = match
      }
      return
    } catch (error) {
      // This read is outside core's own transactions and their retries. It can start again until it has given a match.
      const isFresh = !previous && !write.options.session?.inTransaction() && Date.now() < deadline
      if (!isFresh || !metFormerPrimary(error)) throw withPlainFields(engine, error)
      await backOff(tries)
    }
  }
}

/** All matches, the small ones whole. Undefined if there are more than one batch can hold. */
export async function fewMatches(engine: Engine, write: ManyWrite): Promise<Match[] | undefined> {
  try {
    const cursor = await open(engine, write, { projection: { _id: 1, size, whole }, limit: BATCH_SIZE + 1 })
    const found = await cursor.toArray()
    if (found.length > BATCH_SIZE) return undefined
    return (fromServer(found) as Match[]).filter(({ _id }, index) => index === 0 || !equal(_id, found[index - 1]?._id))
  } catch (error) {
    throw withPlainFields(engine, error)
  }
}
