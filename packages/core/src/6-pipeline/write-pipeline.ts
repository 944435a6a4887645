import type { ClientSession } from 'mongodb'
import { type Doc, without } from '../1-values/doc.js'
import type { Captured } from '../2-contract/change.js'
import type { Write } from '../2-contract/operation.js'
import type { Task } from '../3-server/transactions/callers-transaction.js'
import { type Amender, UnitOfWork } from '../4-capture/unit-of-work.js'
import { amendAfterWrite, amendBeforeInsert } from '../5-stages/amend.js'
import { committed } from '../5-stages/committed.js'
import { decode } from '../5-stages/decode.js'
import { encode } from '../5-stages/encode.js'
import { type RecordPolicy, record } from '../5-stages/record.js'
import { rewrite } from '../5-stages/rewrite.js'
import { scope } from '../5-stages/scope.js'
import type { Engine } from './engine.js'
import { followerRoleIn, mayMeetFollower } from './follower-role.js'
import { matchFinder, type Plan, planFor } from './plan.js'
import { type RunOptions, runUnitOfWork } from './run-unit-of-work.js'
import type { RunningCall } from './running-call.js'

// The stages of a write, in their order. A write that no plugin watches skips `runCaptured`, and goes to the driver.
// So does one under `capture: 'stream'`, which a follower later takes through `recordDeferred`.

/** Scope, rewrite and encode: what to send. There is one plan, unless a discriminator's plugin splits the write. */
export async function planWrite(engine: Engine, write: Write, findMatch = matchFinder(engine)): Promise<Plan[]> {
  const { plugins } = engine
  const scoped = write.kind === 'insert' ? write : scope(plugins, write)
  const rewritten = await rewrite(plugins, scoped, findMatch)
  const follower = mayMeetFollower(engine, write) ? await followerRoleIn(engine, write) : undefined
  return rewritten.map((plain) => planFor(engine, plain, encode(plugins, plain), follower))
}

const amend: Amender = { beforeInsert: amendBeforeInsert, afterWrite: amendAfterWrite }

/** Capture, amend and record, which commit together, and then the `committed` hooks. */
export function runCaptured<T>(
  call: RunningCall,
  write: Write,
  capture: (unit: UnitOfWork) => Promise<T>,
  options: RunOptions = {},
): Promise<T> {
  return runUnitOfWork(call, write, options, {
    // Sends the write, and learns each document's image before and after it.
    capture: (unit) => capture(unit),
    // Capture calls this for each document that it writes, before it goes on to the next statement.
    amend,
    record: (unit, policy) => record(unit, policy),
    committed: (unit, remainingRecords) => committed(unit, remainingRecords),
  })
}

/** Record, for writes whose images a follower has from the change stream. Returns the `committed` hooks. */
export async function recordDeferred(
  engine: Engine,
  session: ClientSession,
  writes: readonly Captured[],
  policy: RecordPolicy,
): Promise<Task | undefined> {
  const { plugins } = engine
  const unit = new UnitOfWork({ store: engine, plugins, amend, session, atomic: true, at: undefined, deferred: true })
  for (const captured of writes) unit.keep(captured)
  return committed(unit, await record(unit, policy))
}

/** Decode: the document that a `findOneAnd…` returns, in plain form and without the hidden field. */
export function decodeReply({ plugins, revisionField }: Engine, stored: Doc, write: Write): unknown {
  return decode(plugins, plugins.captures ? without(stored, revisionField) : stored, write)
}
