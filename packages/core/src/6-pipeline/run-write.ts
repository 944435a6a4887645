import type { DeleteResult, UpdateResult } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { methodFor, traitsOf, type WriteMethod } from '../2-contract/methods.js'
import type { Source, Write } from '../2-contract/operation.js'
import { explainHiddenField } from '../3-server/hidden-field-errors.js'
import { asStatementError } from '../3-server/server-errors.js'
import { writeConcernError } from '../3-server/write-concern.js'
import { captureInserts } from '../4-capture/capture-inserts.js'
import { captureOne } from '../4-capture/capture-one.js'
import { addOutcomes, NO_MATCH, type Outcome } from '../4-capture/outcome.js'
import { beginCall, driverOptions, isWellFormed, type Statement, toWrite } from './call.js'
import type { Engine } from './engine.js'
import { passThrough, statementOf } from './pass-through.js'
import type { Plan } from './plan.js'
import { countsResult, documentResult } from './results.js'
import { runMany } from './run-many.js'
import { type RunningCall, runCall } from './running-call.js'
import { tryShortcut } from './try-shortcut.js'
import { decodeReply, planWrite, runCaptured } from './write-pipeline.js'

/** Runs a write that a plugin watches. */
export async function runWatched(call: RunningCall, write: Write): Promise<Outcome> {
  if (write.kind === 'insert')
    return runCaptured(call, write, (unit) => captureInserts(unit, [write], true).then(() => NO_MATCH))
  if (write.many && write.kind !== 'replace') return runMany(call, write)
  return runCaptured(call, write, (unit) => captureOne(unit, write))
}

const send = (engine: Engine, write: Write, findsDocument = false) =>
  passThrough(engine, methodFor(write, findsDocument), statementOf(write), driverOptions(write.options))

async function outcomeOf(call: RunningCall, plan: Plan): Promise<Outcome> {
  if (plan.captured) return runWatched(call, plan.write)
  const {
    deletedCount = 0,
    matchedCount,
    modifiedCount,
  } = (await send(call.engine, plan.stamped ?? plan.write)) as Partial<UpdateResult & DeleteResult>
  return { matched: Number(matchedCount ?? deletedCount), modified: Number(modifiedCount ?? deletedCount) }
}

async function forCounts(call: RunningCall, method: WriteMethod, plans: readonly Plan[]): Promise<unknown> {
  const { engine } = call
  const [first, ...rest] = plans as [Plan, ...Plan[]]
  const { write } = first
  const sameResult = (write.kind === 'delete') === (traitsOf(method).kind === 'delete')
  if (!first.captured && rest.length === 0 && (sameResult || write.options.explain))
    return send(engine, first.stamped ?? write)

  let outcome = await outcomeOf(call, first)
  for (const plan of rest) outcome = addOutcomes(outcome, await outcomeOf(call, plan))
  return write.kind === 'insert'
    ? { acknowledged: true, insertedId: write.document._id }
    : countsResult(engine, method, write, outcome)
}

async function forDocument(call: RunningCall, method: WriteMethod, plan: Plan): Promise<unknown> {
  const { engine } = call
  const { write, captured, stamped = write } = plan
  const withMetadata = () => ({ ...stamped, options: { ...write.options, includeResultMetadata: true } })
  const reply = captured
    ? documentResult(engine, method, write, await runWatched(call, write))
    : ((await send(engine, withMetadata(), true)) as Doc)
  if (write.options.explain) return reply
  if (traitsOf(method).kind === 'delete') delete (reply.lastErrorObject as Doc | undefined)?.updatedExisting
  const value = reply.value && decodeReply(engine, reply.value as Doc, write)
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
  const given = beginCall(engine, method, options, source)
  return runCall(engine, given, async (call) => {
    const plans = await planWrite(engine, toWrite(engine, given, method, statement))
    const { findsDocument } = traitsOf(method)
    const first = plans[0] as Plan
    const run = (...each: Plan[]) =>
      findsDocument ? forDocument(call, method, each[0] as Plan) : forCounts(call, method, each)
    call.assertOpen()
    let result: unknown
    try {
      result = await (first.attempt && plans.length === 1 ? tryShortcut(engine, first, run) : run(...plans))
    } catch (error) {
      throw explainHiddenField(engine, findsDocument ? error : asStatementError(engine.driver, error))
    }
    if (call.unconfirmed) throw writeConcernError(engine.driver, call.unconfirmed)
    return result
  })
}
