import { type AnyModel, GoosetrailError } from '@goosetrail/core'
import { asDocument, idKey, latestRead, plainReply, withPlainDocuments } from '@goosetrail/core/internal'
import { type Doc, isDoc, narrow } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { Store } from '../store.js'

type Match = { readonly _id: unknown; readonly __bytes: number }

/** The documents that a move is to take. */
export interface Selection {
  /** Streams their ids, and their sizes in bytes. */
  all(): AsyncIterable<Match>
  /** Those of these ids that are among them now. */
  among(ids: readonly unknown[], session?: ClientSession): Promise<unknown[]>
}

const hasUndefined = (value: unknown): boolean =>
  value === undefined || ((isDoc(value) || Array.isArray(value)) && Object.values(value).some(hasUndefined))

/** Whether a filter takes every document for want of a condition, as `{}` and `{ $and: [{}] }` do. */
const isEmpty = (filter: unknown): boolean =>
  isDoc(filter) &&
  Object.entries(filter).every(([key, parts]) => {
    if (!Array.isArray(parts) || (key !== '$and' && key !== '$or')) return key === '$comment'
    return parts.every(isEmpty) || (key === '$or' && parts.some(isEmpty))
  })

function castFilter(model: AnyModel, given: unknown): Doc {
  const refuse = (problem: string) =>
    new GoosetrailError('INVALID_ARGUMENT', `archiveOf(${model.modelName}).move ${problem} Nothing was moved.`)
  const filter = given instanceof model.base.Query ? undefined : asDocument(given)
  const plain = withPlainDocuments(filter)
  if (!filter || isEmpty(plain)) throw refuse('needs a filter. To take everything, give { _id: { $exists: true } }.')
  if (hasUndefined(plain))
    throw refuse('got a filter with an undefined value in it. Leave that condition out, or use null.')
  // Under `strictQuery`, a misspelt path would be dropped, and the filter would take more than was meant.
  const query = model.find(filter, null, { strictQuery: false })
  const sanitizes = model.db.get('sanitizeFilter') ?? model.base.get('sanitizeFilter')
  if (sanitizes) model.base.sanitizeFilter(query.getFilter())
  return query.cast(model)
}

/** How many ids a collation may take for one and the same. */
const MOST_TIES = 1000

// These reads go through the plugins, and not `target.scan`, as a filter on an encrypted field has to be encoded.
export function selectionOf({ target }: Store, model: AnyModel, given: unknown): Selection {
  const filter = castFilter(model, given)
  const collation = model.schema.get('collation')
  const reading = { ...plainReply, promoteBuffers: false, ...(collation && { collation }), trail: { unscoped: true } }
  const find = (condition: Doc, options: Doc, session?: ClientSession) =>
    target.collection.find(narrow(filter, condition), { ...reading, ...latestRead(session), ...options, session })

  // A cursor can be lost, or outlive the client's `timeoutMS`. A read that has made progress then goes on from its
  // last id. Under a collation other ids can tie with that one, so it starts at it, and passes over those it has met.
  async function* all() {
    const projection = { _id: 1, __bytes: { $bsonSize: '$$ROOT' } }
    const recent = new Set<string>()
    for (let last: Doc | undefined; ; ) {
      const start = last
      const rest = start ? { $expr: { $gte: ['$_id', { $literal: start._id }] } } : {}
      try {
        for await (const found of find(rest, { projection, sort: { _id: 1 }, allowDiskUse: true, batchSize: 2000 })) {
          const key = idKey(found._id)
          if (recent.has(key)) continue
          if (recent.add(key).size > MOST_TIES) recent.delete(recent.values().next().value as string)
          last = found
          yield found as Match
        }
        return
      } catch (error) {
        if (last === start) throw error
      }
    }
  }

  async function among(ids: readonly unknown[], session?: ClientSession) {
    const options = { projection: { _id: 1 }, batchSize: ids.length + 1 }
    return (await find({ _id: { $in: ids } }, options, session).toArray()).map(({ _id }) => _id)
  }
  return { all, among }
}
