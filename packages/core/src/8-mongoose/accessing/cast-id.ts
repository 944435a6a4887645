import { exactForm } from '../../1-values/exact-form.js'
import { isQuery } from '../../1-values/id-forms.js'
import type { AnyModel } from '../internals/internals.js'

interface Casting {
  castForQuery(operator: null, value: unknown): unknown
}

/** A value as the model stores it at a path. Throws Mongoose's cast error. */
export function castAt(model: AnyModel, path: string, value: unknown): unknown {
  const type = model.schema.path(path) as unknown as Casting | undefined
  return type ? type.castForQuery(null, value) : value
}

/**
 * An id from the application as the model stores it, or undefined if it cannot be one.
 * Use it under `$eq`: with a Mixed `_id`, any object can be an id. `path` names another field that identifies a document.
 */
export function castId(model: AnyModel, id: unknown, path = '_id'): unknown {
  if (id === undefined || id === null || isQuery(id)) return undefined
  try {
    const cast = exactForm(castAt(model, path, id), model.base.mongo.BSON, { ignoreUndefined: true })
    return isQuery(cast) ? undefined : (cast ?? undefined)
  } catch {
    return undefined
  }
}
