import { type AnyModel, GoosetrailError } from '@goosetrail/core'
import { type Doc, isDoc, narrow } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { SUMMARY_READ } from '../numbering/past.js'
import type { Store } from '../store.js'

/** The documents that a move is to take. */
export interface Selection {
  /** Streams their ids, and their sizes in bytes. */
  all(): AsyncIterable<{ readonly _id: unknown; readonly __bytes: number }>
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

function castFilter(model: AnyModel, filter: unknown): Doc {
  const refuse = (problem: string) =>
    new GoosetrailError('INVALID_ARGUMENT', `archiveOf(${model.modelName}).move ${problem} Nothing was moved.`)
  if (!isDoc(filter) || isEmpty(filter))
    throw refuse('needs a filter. To take everything, give { _id: { $exists: true } }.')
  if (hasUndefined(filter))
    throw refuse('got a filter with an undefined value in it. Leave that condition out, or use null.')
  // Under `strictQuery`, a misspelt path would be dropped, and the filter would take more than was meant.
  const query = model.find(filter, null, { strictQuery: false })
  const sanitizes = model.db.get('sanitizeFilter') ?? model.base.get('sanitizeFilter')
  if (sanitizes) model.base.sanitizeFilter(query.getFilter())
  return query.cast(model)
}

export function selectionOf({ target }: Store, model: AnyModel, given: unknown): Selection {
  const filter = castFilter(model, given)
  const collation = model.schema.get('collation')
  const reading = { ...SUMMARY_READ, ...(collation && { collation }), batchSize: 2000, trail: { unscoped: true } }
  return {
    all: () =>
      target.collection.find(filter, { ...reading, projection: { _id: 1, __bytes: { $bsonSize: '$$ROOT' } } }) as never,
    async among(ids, session) {
      const options = { ...reading, session, projection: { _id: 1 } }
      const found = await target.collection.find(narrow(filter, { _id: { $in: ids } }), options).toArray()
      return found.map(({ _id }) => _id)
    },
  }
}
