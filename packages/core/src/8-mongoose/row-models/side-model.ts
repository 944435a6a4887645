import type { Collection } from 'mongodb'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { ownedBy, Side } from '../../3-server/side/side-collection.js'
import type { EngineTarget } from '../../6-pipeline/engine-target.js'
import { handleOf } from '../attaching/model-host.js'
import type { SideModelOptions } from '../attaching/model-target.js'
import { type AnyModel, modelInternals, schemaInternals } from '../internals/internals.js'
import { giveWayToApplication, isNameTaken } from './side-names.js'
import { markSideSchema } from './side-plugins.js'
import { keepToolIndexes } from './tool-indexes.js'

export function sideModel(
  target: EngineTarget,
  source: AnyModel,
  options: SideModelOptions,
): Side & { model: AnyModel } {
  const { modelName, name, schema, connection = source.db, givesWay } = options
  if (!givesWay && isNameTaken(connection, modelName, name)) {
    throw new GoosetrailError(
      'NAME_TAKEN',
      `${source.modelName} keeps rows in a model named ${modelName}, but the application has another of that name. Choose another name in the plugin's options.`,
    )
  }

  markSideSchema(schemaInternals(schema))
  for (const option of ['autoIndex', 'autoCreate', 'bufferCommands', 'bufferTimeoutMS'] as const) {
    const value = modelInternals(source).schema.options[option]
    if (value !== undefined && value !== null) schemaInternals(schema).options[option] = value
  }
  const model = connection.model(modelName, schema, name, { overwriteModels: true })
  if (givesWay) giveWayToApplication(model, source)
  keepToolIndexes(model)
  const overflow = () => connection.collection(`${name}.overflow`) as unknown as Collection
  const handle = { ...handleOf(model), overflow, dbName: () => connection.name }
  const side = new Side(target, handle, { filter: options.filter, visit: ownedBy(target, options.visit) })
  side.preparation.track(model.init())
  return Object.assign(side, { model })
}
