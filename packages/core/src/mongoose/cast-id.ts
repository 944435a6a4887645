import { isDoc } from '../values/doc.js'
import { exactForm } from '../values/exact-form.js'
import type { AnyModel } from './internals.js'

/**
 * An id from the application as the model stores it, or undefined if it cannot be one.
 * Use it under `$eq`: with a Mixed `_id`, any object can be an id.
 */
export function castId(model: AnyModel, id: unknown): unknown {
  if (id === undefined || id === null) return undefined
  if (isDoc(id) && Object.keys(id).some((key) => key.startsWith('$'))) return undefined
  const type = model.schema.path('_id') as unknown as
    | { castForQuery(operator: null, value: unknown): unknown }
    | undefined
  try {
    return type ? exactForm(type.castForQuery(null, id), model.base.mongo.BSON, { ignoreUndefined: true }) : id
  } catch {
    return undefined
  }
}
