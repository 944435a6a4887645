import { isDeepStrictEqual } from 'node:util'
import type { Schema } from 'mongoose'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { checkOptions, is } from '../../1-values/options/check-options.js'
import { notePluginName } from '../../2-contract/plugin-names.js'
import { attachOnInit } from '../attaching/attach-on-init.js'
import type { MakeStages, ModelStages } from '../attaching/model-target.js'
import { type AnySchema, type SchemaInternals, schemaInternals } from '../internals/internals.js'
import { addApplication, type Definition, setUpPlugin } from './applications.js'
import { watchCompiler } from './before-compile.js'
import { isEmbedded, levelOf, noteSubdocuments } from './global-plugins.js'
import type { Application, PluginTraits } from './plugin-traits.js'
import { getStatic, registrationOf, SIDE_MODEL } from './registrations.js'

const stageRules = {
  ...Object.fromEntries(
    'ready scope rewrite encode encodeJoining watches shortcut presume amend record decode checkOpened committed onRecordError attach visit defers renumber'
      .split(' ')
      .map((name) => [name, is.function]),
  ),
  untracked: is.strings,
  secrets: is.anything,
  mark: is.either(is.string, is.function),
  accessor: is.anything,
  history: is.anything,
  trash: is.anything,
  jobs: is.object,
  purges: is.boolean,
}

/** A compiled model would go on without the plugin. */
function refuseCompiled(name: string, schema: SchemaInternals): void {
  const models = schema.base.connections.flatMap((connection) => Object.values(connection.models))
  const compiled = models.find((model) => schemaInternals(model.schema) === schema)
  if (!compiled) return
  throw new GoosetrailError(
    'INVALID_SCHEMA',
    `${name} was applied after the model ${compiled.modelName} was compiled, too late to take effect. Apply it before.`,
  )
}

/**
 * Makes a Mongoose plugin that runs on core's stages. `setUp` may add paths and methods to the schema. It returns the
 * stages, or a function that makes them for each compiled model. When the plugin reaches a schema again with other
 * options, `setUp` runs again with the options merged, and its stages replace the earlier ones.
 */
export function definePlugin<Options = undefined>(
  name: string,
  setUp: (schema: Schema, options: Options, application: Application) => ModelStages | MakeStages,
  traits: PluginTraits<Options> = {},
): (schema: AnySchema, options?: Options) => void {
  if (!is.string.accepts(name) || typeof setUp !== 'function') {
    throw new GoosetrailError('INVALID_ARGUMENT', 'definePlugin takes a name and a function.')
  }
  notePluginName(name)
  const checked = (stages: ModelStages) => {
    if (typeof stages !== 'object' || stages === null) {
      throw new GoosetrailError('INVALID_ARGUMENT', `The plugin ${name} must return an object of stages.`)
    }
    checkOptions(`The stages of ${name}`, stages, stageRules)
    return stages
  }

  const definition: Definition = {
    ...(traits as PluginTraits<unknown>),
    name,
    setUp(schema, options, application) {
      const made = setUp(schema, options as Options, application)
      return typeof made === 'function' ? (target, at) => checked(made(target, at)) : checked(made)
    },
  }

  return (publicSchema, options) => {
    const schema = schemaInternals(publicSchema)
    if (getStatic(schema, SIDE_MODEL)) return
    const key = [name, traits.distinguish?.((options ?? {}) as Options, publicSchema)].filter(Boolean).join(':')
    const level = levelOf(schema)
    const current = registrationOf(schema, key)
    const repeats = current && (options === undefined || isDeepStrictEqual(current.options, options))
    // A connection's plugins are meant for its own models, whatever another connection has compiled.
    if (level !== 'connection' && schema.$globalPluginsApplied && !repeats) refuseCompiled(name, schema)
    watchCompiler(schema)
    if (level !== 'schema') noteSubdocuments(schema)

    const takeBack = addApplication(schema, { definition, key, options, level })
    // If a subdocument's schema becomes a model's too, its global plugins are set up when that is compiled.
    if (level !== 'schema' && isEmbedded(schema)) return
    attachOnInit(publicSchema)
    try {
      setUpPlugin(schema, key, isEmbedded(schema) ? 'subdocument' : 'model')
    } catch (error) {
      takeBack()
      throw error
    }
  }
}
