import type { AnyModel } from '@goosetrail/core'
import type { PatchHistoryOptions } from './options.js'

const pascalCase = (name: string) =>
  name.replace(/(?:^[-_\s]*|[-_\s]+)(.?)/g, (_, letter: string) => letter.toUpperCase())

const snakeCase = (name: string) => name.replace(/(?<!^)[A-Z]/g, '_$&').toLowerCase()

/** A model that was pointed at another collection keeps its name, and must not share the original's history. */
function defaultName(model: AnyModel): string {
  const original = Object.getPrototypeOf(model) as Partial<AnyModel>
  const moved = original.modelName === model.modelName && original.collection?.name !== model.collection.name
  return `${moved ? model.collection.name : model.modelName}Patches`
}

/** Whether the collection is named after the model. Otherwise the model's name may serve several, one for each tenant. */
export const hasDefaultCollection = ({ base, baseModelName, modelName, collection }: AnyModel): boolean =>
  collection.name === (base.pluralize()?.(baseModelName ?? modelName) ?? baseModelName ?? modelName)

/** The names of the patch model and of its collection. */
export function namesFor(model: AnyModel, options: PatchHistoryOptions) {
  const { name = defaultName(model), transforms: [toModel, toCollection] = [pascalCase, snakeCase] } = options
  return { modelName: toModel(name), name: toCollection(name) }
}
