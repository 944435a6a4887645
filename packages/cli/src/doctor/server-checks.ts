import type { Libraries } from '../application/packages.js'
import { describeFailure } from '../output/failure.js'
import { formatName } from '../output/values.js'
import { type Check, NO_TRANSACTIONS, verdict } from './check.js'
import { compareWrites, REPORT_IT, reset, rowsLead, storedIn } from './compare-writes.js'
import { CHANGES, type Scratch, UNRECORDABLE } from './scratch.js'

const WRITERS = 8

async function problemsOf(look: () => Promise<readonly (string | false)[]>): Promise<string[]> {
  const found = await look().catch((error) => [`it fails with ${describeFailure(error)}`])
  return found.flatMap((problem) => problem || [])
}

async function checkRaces(scratch: Scratch): Promise<Check> {
  const { Recorded } = scratch
  const problems = await problemsOf(async () => {
    const before = await reset(scratch, Recorded)
    const writes = Array.from({ length: WRITERS }, () =>
      Recorded.updateMany({ total: { $gt: 0 } }, { $inc: { total: 1 } }).exec(),
    )
    // None may still be under way when the database is dropped.
    await Promise.allSettled(writes)
    await Promise.all(writes)
    const after = await storedIn(scratch, Recorded)
    return [
      after.some(({ total }, index) => Number(total) !== Number(before[index]?.total) + WRITERS) &&
        'an update was lost or doubled',
      !(await rowsLead(scratch, before, after)) && 'the records do not lead to what is stored',
    ]
  })
  return verdict(
    'races',
    problems,
    'Concurrent writes are each recorded once, in order.',
    'Concurrent writes went wrong.',
    REPORT_IT,
  )
}

async function checkTransactions(scratch: Scratch): Promise<Check> {
  const { connection, Recorded } = scratch
  const problems = await problemsOf(async () => {
    const before = await reset(scratch, Recorded)
    const isUntouched = async () =>
      (await scratch.read(CHANGES)).length === 0 && rowsLead(scratch, before, await storedIn(scratch, Recorded))
    const failure = await Recorded.updateOne({ _id: 1 }, { status: UNRECORDABLE }).catch((error: unknown) => error)
    if (failure.code !== 'RECORD_FAILED' && failure instanceof Error) throw failure
    if (!(failure instanceof Error) || !(await isUntouched())) return ['a write stands although its recorder failed']

    const options = { readPreference: 'primary' } as const
    return connection.getClient().withSession(async (session) => {
      const write = () => Recorded.updateOne({ _id: 1 }, { status: 'paid' }, { session })
      await session.withTransaction(() => write().then(() => session.abortTransaction()), options)
      if (!(await isUntouched())) return ['an aborted transaction left a write or a record']
      await session.withTransaction(async () => write(), options)
      const after = await storedIn(scratch, Recorded)
      return [
        !(after[0]?.status === 'paid' && (await rowsLead(scratch, before, after))) &&
          'a commit lost a write or a record',
      ]
    })
  })
  const ok = 'A write and its records commit together, or not at all.'
  return verdict('transactions', problems, ok, 'Transactions went wrong.', REPORT_IT)
}

async function checkHistory({ connection, Recorded }: Scratch, { core }: Libraries): Promise<Check[]> {
  const verify = core
    .registryOf(connection)
    .flatMap(({ jobs }) => jobs)
    .find(({ name }) => name === 'verify')
  if (!verify) return []
  const problems = await problemsOf(async () => {
    const { drifted } = (await verify.run(Recorded, { settleMs: 0 } as never)) as { drifted: unknown[] }
    return drifted.map((id) => `the history of document ${formatName(id)} is broken`)
  })
  return [
    verdict('history', problems, 'The patches of all those writes replay.', 'The patches do not replay.', REPORT_IT),
  ]
}

/** Proves Goosetrail's promises on the server of a scratch database. */
export async function* serverChecks(
  scratch: Scratch,
  libraries: Libraries,
  onStep: (done: number, total: number) => void,
): AsyncGenerator<Check> {
  const writes = await compareWrites(scratch, onStep)
  yield writes
  // The other checks build on single writes.
  if (writes.status === 'failed') return
  yield await checkRaces(scratch)
  const isStandalone = (await libraries.core.topologyOf(scratch.connection.getClient())) === 'standalone'
  yield isStandalone ? { ...NO_TRANSACTIONS, status: 'note' } : await checkTransactions(scratch)
  yield* await checkHistory(scratch, libraries)
}
