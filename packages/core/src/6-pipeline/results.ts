import type { Doc } from '../1-values/doc.js'
import { project, wantsAfter } from '../1-values/projection.js'
import { traitsOf, type WriteMethod } from '../2-contract/methods.js'
import type { Write } from '../2-contract/operation.js'
import { asRead } from '../3-server/read-bson.js'
import type { Readable } from '../3-server/reads.js'
import type { Outcome } from '../4-capture/outcome.js'

/** What a method that returns counts would have returned. */
export function countsResult(source: Readable, method: WriteMethod, write: Write, outcome: Outcome): Doc {
  const { kind } = traitsOf(method)
  if (kind === 'delete') return { acknowledged: true, deletedCount: outcome.matched }
  return {
    acknowledged: true,
    modifiedCount: outcome.modified,
    upsertedId: outcome.upserted ? asRead(source, outcome.after?.id, write.options) : null,
    upsertedCount: outcome.upserted ? 1 : 0,
    matchedCount: outcome.matched,
  }
}

/** What a `findOneAnd…` would have returned with `includeResultMetadata`, still in stored form. */
export function documentResult(source: Readable, method: WriteMethod, { kind, options }: Write, outcome: Outcome): Doc {
  const image = kind !== 'delete' && wantsAfter(options) ? outcome.after : outcome.before
  const own = () => image && asRead(source, project(image.stored, options.projection), options)
  const lastErrorObject = {
    n: outcome.upserted ? 1 : outcome.matched,
    ...(traitsOf(method).kind !== 'delete' && { updatedExisting: outcome.matched > 0 }),
    ...(outcome.upserted && { upserted: asRead(source, outcome.after?.id, options) }),
  }
  return { lastErrorObject, value: (outcome.projected === undefined ? own() : outcome.projected) ?? null, ok: 1 }
}
