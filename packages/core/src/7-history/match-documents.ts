import { withPlainDocuments } from '../1-values/as-document.js'
import { batchesOf } from '../1-values/batches.js'
import type { Doc } from '../1-values/doc.js'
import { sizeBound } from '../1-values/measure.js'
import type { Insert, Query } from '../2-contract/operation.js'
import type { Target } from '../2-contract/target.js'
import { type Readable, streamAggregate } from '../3-server/reads.js'
import { encode } from '../5-stages/encode.js'
import type { EngineTarget } from '../6-pipeline/engine-target.js'

// For documents that are in no collection, such as the last state of a deleted one. Only the server judges a filter
// exactly, so they are sent to it, in stored form.

const CALL = { method: 'find', options: {}, source: { options: {} } }

/** A plain document as the collection would store it. */
export function encodeDocument(target: Target, document: Doc): Doc {
  const write: Insert = { ...CALL, kind: 'insert', document, at: new Date(), context: { id: '' }, skip: [] }
  return encode((target as EngineTarget).plugins, write).document
}

/** A cast filter with its values in stored form. */
export function encodeFilter(target: Target, filter: Doc): Doc {
  return encode<Query>((target as EngineTarget).plugins, { ...CALL, kind: 'find', filter: withPlainDocuments(filter) })
    .filter
}

/** Whether each document meets a filter. Both are in stored form. */
export async function matchDocuments(
  target: Target,
  dbName: string,
  documents: readonly Doc[],
  filter: Doc,
  collation?: unknown,
): Promise<boolean[]> {
  const { client, bson } = target as EngineTarget
  const database = { client, bson, raw: client.db(dbName) as unknown as Readable['raw'] }
  const matches: boolean[] = []
  for await (const batch of batchesOf(documents, { sizeOf: (document) => sizeBound(document) })) {
    const numbered = batch.map((document, position) => ({ ...document, __position: position }))
    const pipeline = [{ $documents: { $literal: numbered } }, { $match: filter }, { $project: { __position: 1 } }]
    const found = new Set<unknown>()
    for await (const { __position } of streamAggregate(database, pipeline, collation ? { collation } : {}))
      found.add(__position)
    matches.push(...batch.map((_, position) => found.has(position)))
  }
  return matches
}
