import { asDocument, withPlainDocuments } from '../../1-values/as-document.js'
import { type Doc, isDoc } from '../../1-values/doc.js'
import type { AnyModel } from '../internals/internals.js'

const hasUndefined = (value: unknown): boolean =>
  value === undefined || ((isDoc(value) || Array.isArray(value)) && Object.values(value).some(hasUndefined))

/** Whether a filter takes every document for want of a condition, as `{}` and `{ $and: [{}] }` do. */
const isEmpty = (filter: unknown): boolean =>
  isDoc(filter) &&
  Object.entries(filter).every(([key, parts]) => {
    if (!Array.isArray(parts) || (key !== '$and' && key !== '$or')) return key === '$comment'
    return parts.every(isEmpty) || (key === '$or' && parts.some(isEmpty))
  })

/** Casts the filter of a job that removes documents. It refuses one that would take more than its author meant. */
export function castJobFilter(model: AnyModel, given: unknown, refuse: (problem: string) => Error): Doc {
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
