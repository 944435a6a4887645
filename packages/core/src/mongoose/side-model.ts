import type { Collection } from 'mongodb'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import { Side } from '../record/side-collection.js'
import type { Engine } from '../target/engine.js'
import { type AnyModel, modelInternals, schemaInternals } from './internals.js'
import { placeOf } from './model-host.js'
import type { SideModelOptions } from './model-target.js'
import { getStatic, SIDE_MODEL, setStatic } from './registrations.js'

export function sideModel(engine: Engine, source: AnyModel, options: SideModelOptions): Side & { model: AnyModel } {
  const { modelName, name, schema, connection = source.db } = options
  const taken = Object.hasOwn(connection.models, modelName) ? connection.models[modelName] : undefined
  if (taken && taken.collection.name !== name && !getStatic(schemaInternals(taken.schema), SIDE_MODEL)) {
    throw new GoosetrailError(
      'NAME_TAKEN',
      `${source.modelName} keeps rows in a model named ${modelName}, but the application has another of that name. Choose another name in the plugin's options.`,
    )
  }

  setStatic(schemaInternals(schema), SIDE_MODEL, true)
  for (const option of ['autoIndex', 'autoCreate', 'bufferCommands', 'bufferTimeoutMS'] as const) {
    const value = modelInternals(source).schema.options[option]
    if (value !== undefined && value !== null) schemaInternals(schema).options[option] = value
  }
  const model = connection.model(modelName, schema, name, { overwriteModels: true })
  const overflow = () => connection.collection(`${name}.overflow`) as unknown as Collection
  const side = new Side(engine, { ...placeOf(model), overflow, prepared: model.init() }, options)
  return Object.assign(side, { model })
}
