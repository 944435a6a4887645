import type { DeleteResult, UpdateResult } from 'mongodb'
import { sum } from '../capture/capture-batch.js'
import { captureInserts } from '../capture/capture-inserts.js'
import { captureMany } from '../capture/capture-many.js'
import { captureOne } from '../capture/capture-one.js'
import { asStatementError, explainHiddenField } from '../capture/server-errors.js'
import { NO_MATCH, type Outcome } from '../capture/unit.js'
import { decode } from '../stages/decode.js'
import { type Plan, planWrite } from '../stages/plan-write.js'
import type { Engine } from '../target/engine.js'
import { runUnit } from '../transactions/run-unit.js'
import { type Doc, without } from '../values/doc.js'
import { beginCall, driverOptions, isWellFormed, type Statement, toWrite } from './call.js'
import { methodFor, traitsOf, type WriteMethod } from './methods.js'
import type { Source, Write } from './operation.js'
import { passThrough, statementOf } from './pass-through.js'
import { countsResult, documentResult } from './results.js'
import { tryShortcut } from './try-shortcut.js'

export async function capture(engine: Engine, write: Write): Promise<Outcome> {
  if (write.kind === 'insert')
    return runUnit(engine, write, (unit) => captureInserts(unit, [write], true).then(() => NO_MATCH))
  if (write.many && write.kind !== 'replace') return captureMany(engine, write)
  return runUnit(engine, write, (unit) => captureOne(unit, write))
}

const send = (engine: Engine, write: Write, findsDocument = false) =>
  passThrough(engine, methodFor(write, findsDocument), statementOf(write), driverOptions(write.options))

async function outcomeOf(engine: Engine, plan: Plan): Promise<Outcome> {
  if (plan.captured) return capture(engine, plan.write)
  const {
    deletedCount = 0,
    matchedCount,
    modifiedCount,
  } = (await send(engine, plan.write)) as Partial<UpdateResult & DeleteResult>
  return { matched: matchedCount ?? deletedCount, modified: modifiedCount ?? deletedCount }
}

async function forCounts(engine: Engine, method: WriteMethod, plans: readonly Plan[]): Promise<unknown> {
  const [first, ...rest] = plans as [Plan, ...Plan[]]
  const { write } = first
  const sameResult = (write.kind === 'delete') === (traitsOf(method).kind === 'delete')
  if (!first.captured && rest.length === 0 && (sameResult || write.options.explain)) return send(engine, write)

  let outcome = await outcomeOf(engine, first)
  for (const plan of rest) outcome = sum(outcome, await outcomeOf(engine, plan))
  return write.kind === 'insert'
    ? { acknowledged: true, insertedId: write.document._id }
    : countsResult(engine, method, write, outcome)
}

async function forDocument(engine: Engine, method: WriteMethod, { write, captured }: Plan): Promise<unknown> {
  const withMetadata = () => ({ ...write, options: { ...write.options, includeResultMetadata: true } })
  const reply = captured
    ? documentResult(engine, method, write, await capture(engine, write))
    : ((await send(engine, withMetadata(), true)) as Doc)
  if (write.options.explain) return reply
  if (traitsOf(method).kind === 'delete') delete (reply.lastErrorObject as Doc | undefined)?.updatedExisting
  const stored = reply.value as Doc | null
  const value = stored && decode(engine, engine.captures ? without(stored, engine.revisionField) : stored, write)
  return write.options.includeResultMetadata ? { ...reply, value } : value
}

/** Takes one call of a write method through every stage, and returns what the driver's method would. */
export async function runWrite(
  engine: Engine,
  method: WriteMethod,
  statement: Statement,
  options: Doc | undefined,
  source: Source | undefined,
): Promise<unknown> {
  if (!isWellFormed(method, statement)) return passThrough(engine, method, statement, options)
  const call = beginCall(engine, method, options, source)
  const pending = engine.pending(method)
  if (pending) await pending
  const plans = await planWrite(engine, toWrite(engine, call, method, statement))
  const { findsDocument } = traitsOf(method)
  const first = plans[0] as Plan
  const run = (...each: Plan[]) =>
    findsDocument ? forDocument(engine, method, each[0] as Plan) : forCounts(engine, method, each)
  try {
    return await (first.attempt && plans.length === 1 ? tryShortcut(engine, first, run) : run(...plans))
  } catch (error) {
    throw explainHiddenField(engine, findsDocument ? error : asStatementError(engine, error))
  }
}
