import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { attachmentOf } from '../attaching/attach.js'
import type { AnyModel } from '../internals/internals.js'

export const isModel = (value: unknown): value is AnyModel =>
  typeof value === 'function' && 'modelName' in value && 'schema' in value

/** The `accessor` of each application of the named plugin to this model. Throws `PLUGIN_MISSING` if there is none. */
export function accessorsOf<Accessor>(model: AnyModel, name: string): [Accessor, ...Accessor[]] {
  if (!isModel(model)) throw new GoosetrailError('INVALID_ARGUMENT', `The accessor of ${name} takes a Mongoose model.`)
  const [first, ...rest] = (attachmentOf(model)?.plugins ?? []).filter((plugin) => plugin.name === name)
  if (first) return [first, ...rest].map(({ stages }) => stages.accessor) as [Accessor, ...Accessor[]]
  throw new GoosetrailError(
    'PLUGIN_MISSING',
    `${model.modelName} does not have the ${name} plugin. Apply it to the schema before the model is compiled.`,
  )
}
