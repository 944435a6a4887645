import type { Outcome } from '../capture/unit.js'
import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'
import { traitsOf, type WriteMethod } from './methods.js'
import type { OperationOptions, Write } from './operation.js'
import { project, wantsAfter } from './projection.js'

const READ_OPTIONS = ['promoteValues', 'promoteLongs', 'promoteBuffers', 'useBigInt64', 'bsonRegExp'] as const

/** A fresh copy of an exact value, as the driver would have read it for this caller. */
export function asRead<T>(engine: Engine, value: T, options: OperationOptions): T {
  const inherited = engine.host.client().bsonOptions
  const reading = Object.fromEntries(READ_OPTIONS.map((name) => [name, options[name] ?? inherited[name]]))
  return engine.bson.deserialize(engine.bson.serialize({ value }), reading).value
}

/** What a method that returns counts would have returned. */
export function countsResult(engine: Engine, method: WriteMethod, write: Write, outcome: Outcome): Doc {
  const { kind } = traitsOf(method)
  if (kind === 'delete') return { acknowledged: true, deletedCount: outcome.matched }
  return {
    acknowledged: true,
    modifiedCount: outcome.modified,
    upsertedId: outcome.upserted ? asRead(engine, outcome.after?.id, write.options) : null,
    upsertedCount: outcome.upserted ? 1 : 0,
    matchedCount: outcome.matched,
  }
}

/** What a `findOneAnd…` would have returned with `includeResultMetadata`, still in stored form. */
export function documentResult(engine: Engine, method: WriteMethod, { kind, options }: Write, outcome: Outcome): Doc {
  const image = kind !== 'delete' && wantsAfter(options) ? outcome.after : outcome.before
  const own = () => image && asRead(engine, project(image.stored, options.projection), options)
  const lastErrorObject = {
    n: outcome.upserted ? 1 : outcome.matched,
    ...(traitsOf(method).kind !== 'delete' && { updatedExisting: outcome.matched > 0 }),
    ...(outcome.upserted && { upserted: asRead(engine, outcome.after?.id, options) }),
  }
  return { lastErrorObject, value: (outcome.projected === undefined ? own() : outcome.projected) ?? null, ok: 1 }
}
