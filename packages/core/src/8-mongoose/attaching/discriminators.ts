import { equal } from '../../1-values/equal.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import type { Plugin } from '../../2-contract/plugin.js'
import type { PluginSet } from '../../2-contract/plugin-set.js'
import { allRegistrationsOf } from '../applying/nested-registrations.js'
import { isSameRegistration } from '../applying/registrations.js'
import { type AnyModel, type AnySchema, modelInternals, schemaInternals } from '../internals/internals.js'

/** The model that a discriminator was made from, on the same collection. */
export function baseOf(model: AnyModel): AnyModel | undefined {
  const { schema, prototype } = modelInternals(model)
  if (!schema._baseSchema) return undefined
  const parent = Object.getPrototypeOf(prototype).constructor as AnyModel
  return [parent, ...Object.values(model.db.models)].find(
    (other) => modelInternals(other).schema === schema._baseSchema && other.collection === model.collection,
  )
}

/**
 * Whether a discriminator is not linked to its base model yet. One that is declared with `schema.discriminator` is
 * compiled before its base is registered. Mongoose then links the two and assigns the statics again, so a setter on
 * `init` learns of it, and calls `linked`.
 */
export function awaitsBase(model: AnyModel, linked: () => void): boolean {
  if (Object.getOwnPropertyDescriptor(model, 'init')?.set) return true
  const declared = modelInternals(model).schema._baseSchema?._applyDiscriminators?.has(model.modelName)
  if (!declared || model.baseModelName || baseOf(model)) return false
  const { init } = model
  const set = (value: unknown) => {
    Object.defineProperty(model, 'init', { value, writable: true })
    linked()
  }
  Object.defineProperty(model, 'init', { get: () => init, set, enumerable: true, configurable: true })
  return true
}

/**
 * A base schema keeps its discriminators when it is compiled on another connection, but their plugins only run once
 * their models are compiled there too. Until then, this plugin refuses to go round them.
 */
export function missingDiscriminators(model: AnyModel, plugins: PluginSet): Plugin | undefined {
  const { schema } = modelInternals(model)
  if (schema._baseSchema) return undefined
  const own = allRegistrationsOf(schema)
  let missing = Object.entries(schema.discriminators ?? {}).filter(([, child]) =>
    allRegistrationsOf(child).some((each) => !own.some((other) => isSameRegistration(each, other))),
  )
  if (missing.length === 0) return undefined

  function ready(): Promise<never> | undefined {
    if (missing.length === 0) return undefined
    missing = missing.filter(
      ([, { discriminatorMapping }]) =>
        !plugins.all.some(({ only }) => only && equal(only.value, discriminatorMapping?.value)),
    )
    const [name] = missing[0] ?? []
    if (!name) return undefined
    const advice = `Call ${model.modelName}.discriminator('${name}', schema) on this connection too, or apply them to the base schema.`
    const message = `${model.modelName} cannot run the plugins of its discriminator ${name}, which is not compiled here. ${advice}`
    return Promise.reject(new GoosetrailError('PLUGIN_MISSING', message))
  }
  return { name: 'discriminators', stages: { ready } }
}

/** The schemas of a base and of its discriminators, except that of `own`. They need not be compiled. */
export function relatedSchemas(base: AnySchema, own: AnySchema): AnySchema[] {
  const { value } = schemaInternals(own).discriminatorMapping ?? {}
  const siblings = Object.values(base.discriminators ?? {}) as AnySchema[]
  return [base, ...siblings.filter((each) => !equal(schemaInternals(each).discriminatorMapping?.value, value))]
}
