import type { Connection } from 'mongoose'
import { sharedState } from '../../1-values/shared-state.js'
import type { AnyModel } from '../internals/internals.js'

const byConnection = sharedState('attached-models', () => new WeakMap<Connection, Map<string, WeakRef<AnyModel>>>())

const keyOf = (model: AnyModel) => JSON.stringify([model.modelName, model.collection.name])

export function noteAttached(model: AnyModel): void {
  const known = byConnection.get(model.db) ?? new Map()
  byConnection.set(model.db, known.set(keyOf(model), new WeakRef(model)))
}

/** A connection's models. Mongoose lists one for each name, and not those that it made for further collections. */
export function modelsOf(connection: Connection): AnyModel[] {
  const further = [...(byConnection.get(connection)?.values() ?? [])]
    .flatMap((reference) => reference.deref() ?? [])
    .filter((model) => model.db === connection && Object.hasOwn(connection.models, model.modelName))
  return [...new Map([...further, ...Object.values(connection.models)].map((model) => [keyOf(model), model])).values()]
}
