import type { AnyModel } from '@goosetrail/core'
import { type Doc, without } from '@goosetrail/core/kit'
import { describeFailure } from '../output/failure.js'
import { formatValue } from '../output/values.js'
import { type Check, verdict } from './check.js'
import { CHANGES, REVISION_FIELD, type Scratch } from './scratch.js'
import { ACCEPTED, order, REFUSED } from './write-paths.js'

const DUPLICATE_KEY = '11000'
const COUNTS = ['inserted', 'matched', 'modified', 'upserted', 'deleted'].map((kind) => `${kind}Count`)

export const REPORT_IT =
  'If the cause is not in the server or its options, report this as a bug. Do not rely on Goosetrail here until it passes.'

function describeResult(result: unknown): unknown {
  if (Array.isArray(result)) return result.map(describeResult)
  const fields = Object(result)
  if (typeof fields.toObject === 'function') return fields.toObject()
  const names = [...COUNTS, 'upsertedId'].filter((name) => name in fields)
  return names.length > 0 ? Object.fromEntries(names.map((name) => [name, fields[name]])) : result
}

/** How a write ends, as text that is the same for both models if they agree. */
async function outcomeOf(write: () => PromiseLike<unknown>): Promise<string> {
  try {
    return `returns ${formatValue(describeResult(await write()))}`
  } catch (error) {
    return `fails with ${String(Object(error).code) === DUPLICATE_KEY ? DUPLICATE_KEY : describeFailure(error)}`
  }
}

/** A value with its keys in order. The server promises no order for the fields that one update adds. */
const canonical = (value: unknown): string =>
  JSON.stringify(JSON.parse(JSON.stringify(value ?? null)), (_, inner) =>
    inner?.constructor === Object ? Object.fromEntries(Object.entries(inner).sort()) : inner,
  )

export const storedIn = async ({ read }: Scratch, model: AnyModel): Promise<Doc[]> =>
  (await read(model.collection.name)).map((document) => without(document, REVISION_FIELD))

/** Whether the doctor's rows lead, step by step, from the documents before to those after. */
export async function rowsLead(scratch: Scratch, before: readonly Doc[], after: readonly Doc[]): Promise<boolean> {
  const states = new Map<unknown, unknown>(before.map((document) => [String(document._id), document]))
  const rows = (await scratch.read(CHANGES)).sort((a, b) => Number(a.revision) - Number(b.revision))
  for (const row of rows) {
    const [from, to] = [canonical(row.before), canonical(row.after)]
    if (from === to || from !== canonical(states.get(String(row.id)))) return false
    if (row.after) states.set(String(row.id), row.after)
    else states.delete(String(row.id))
  }
  return (
    states.size === after.length && after.every((each) => canonical(states.get(String(each._id))) === canonical(each))
  )
}

/** Stores orders 1 to 3 afresh, and returns them. It goes through the model, so that its histories stay whole. */
export async function reset(scratch: Scratch, model: AnyModel): Promise<Doc[]> {
  await model.deleteMany({})
  await model.insertMany([1, 2, 3].map((id) => order(id)))
  await scratch.connection.collection(CHANGES).deleteMany({})
  return storedIn(scratch, model)
}

async function problemWith(scratch: Scratch, name: string): Promise<string | undefined> {
  const { Plain, Recorded } = scratch
  const write = ACCEPTED[name] ?? REFUSED[name]
  await reset(scratch, Plain)
  const expected = await outcomeOf(async () => write?.(Plain))
  if (!expected.startsWith(name in ACCEPTED ? 'returns' : `fails with ${DUPLICATE_KEY}`))
    return `even without Goosetrail it ${expected}`
  const before = await reset(scratch, Recorded)
  const outcome = await outcomeOf(async () => write?.(Recorded))
  if (outcome !== expected) return `it ${outcome}, where plain Mongoose ${expected}`
  const after = await storedIn(scratch, Recorded)
  if (canonical(after) !== canonical(await storedIn(scratch, Plain)))
    return 'it stores other documents than plain Mongoose'
  return (await rowsLead(scratch, before, after)) ? undefined : 'its records do not lead to what is stored'
}

/** Runs each write path on both models. They must agree, and the records must say what was stored. */
export async function compareWrites(scratch: Scratch, onStep: (done: number, total: number) => void): Promise<Check> {
  const names = Object.keys({ ...ACCEPTED, ...REFUSED })
  const problems: string[] = []
  for (const [index, name] of names.entries()) {
    try {
      const problem = await problemWith(scratch, name)
      if (problem) problems.push(`${name}: ${problem}`)
    } catch (error) {
      // Each further path would fail in the same way, and could first wait a minute for a lock or for the server.
      const details = [...problems, `storing the documents for ${name} fails with ${describeFailure(error)}`]
      return {
        name: 'writes',
        status: 'failed',
        message: 'The write paths could not be run to the end.',
        details,
        fix: REPORT_IT,
      }
    }
    onStep(index + 1, names.length)
  }
  const ok = `All ${names.length} write paths act as in plain Mongoose, and are recorded exactly.`
  return verdict('writes', problems, ok, `${problems.length} of ${names.length} write paths went wrong.`, REPORT_IT)
}
