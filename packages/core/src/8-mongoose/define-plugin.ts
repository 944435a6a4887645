import type { Schema } from 'mongoose'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { checkOptions, is } from '../1-values/options/check-options.js'
import { sharedState } from '../1-values/shared-state.js'
import { attachOnInit, attachToHolders } from './attach-on-init.js'
import { type AnySchema, type SchemaInternals, schemaInternals } from './internals.js'
import type { MakeStages, ModelStages } from './model-target.js'
import { recompilingSubdocuments } from './recompile-subdocuments.js'
import { checkRepeat, getStatic, register, registrationsOf, SIDE_MODEL } from './registrations.js'

export interface PluginTraits<Options> {
  /** Tells apart applications that may stand side by side on one schema. Otherwise a second one must repeat the first. */
  distinguish?(options: Options, schema: Schema): string | undefined
  /**
   * Applied to a subdocument's schema, the plugin also runs on each model that holds such a subdocument.
   * Its stages are then made once for each place, with the path to it.
   */
  readonly lifts?: boolean
  /**
   * Mongoose gives a global plugin a base's schema alone. Where this returns true, its stages are also made for a
   * discriminator, to serve the paths that the discriminator adds.
   */
  spreadsTo?(options: Options, discriminator: Schema, base: Schema): boolean
}

export interface Application {
  /** Whether Mongoose applies the plugin to every schema, so that this one may lack what the options name. */
  readonly global: boolean
}

const stageRules = {
  ...Object.fromEntries(
    'ready scope rewrite encode encodeJoining watches shortcut presume amend record decode committed onRecordError attach visit'
      .split(' ')
      .map((name) => [name, is.function]),
  ),
  untracked: is.strings,
  secrets: is.anything,
  mark: is.either(is.string, is.function),
  accessor: is.anything,
  history: is.anything,
  jobs: is.object,
}

/** Schemas met as subdocuments while a global plugin was being applied. Mongoose visits a parent before its children. */
const subdocuments = sharedState('subdocuments', () => new WeakSet<SchemaInternals>())

function noteSubdocuments(schema: SchemaInternals): void {
  for (const { schema: child } of Object.values(schema.paths)) {
    if (!child || child === schema) continue
    const { discriminators = {} } = child as { discriminators?: Record<string, SchemaInternals> }
    for (const each of [child, ...Object.values(discriminators)]) subdocuments.add(each)
  }
}

/** A compiled model would go on without the plugin. A connection's own plugins are meant for its models alone. */
function refuseCompiled(name: string, schema: SchemaInternals): void {
  const { connections } = schema.base
  if (connections.some(({ plugins }) => plugins?.length)) return
  const models = connections.flatMap((connection) => Object.values(connection.models))
  const compiled = models.find((model) => schemaInternals(model.schema) === schema)
  if (!compiled) return
  throw new GoosetrailError(
    'INVALID_SCHEMA',
    `${name} was applied after the model ${compiled.modelName} was compiled, too late to take effect. Apply it before.`,
  )
}

/**
 * Makes a Mongoose plugin that runs on core's stages. `setUp` runs once per schema, and may add paths and methods.
 * It returns the stages, or a function that makes them for each compiled model.
 */
export function definePlugin<Options = undefined>(
  name: string,
  setUp: (schema: Schema, options: Options, application: Application) => ModelStages | MakeStages,
  { distinguish, lifts = false, spreadsTo }: PluginTraits<Options> = {},
): (schema: AnySchema, options?: Options) => void {
  if (!is.string.accepts(name) || typeof setUp !== 'function') {
    throw new GoosetrailError('INVALID_ARGUMENT', 'definePlugin takes a name and a function.')
  }
  const checked = (stages: ModelStages) => {
    if (typeof stages !== 'object' || stages === null) {
      throw new GoosetrailError('INVALID_ARGUMENT', `The plugin ${name} must return an object of stages.`)
    }
    checkOptions(`The stages of ${name}`, stages, stageRules)
    return stages
  }

  return (publicSchema, options) => {
    const schema = schemaInternals(publicSchema)
    if (getStatic(schema, SIDE_MODEL)) return
    const given = (options ?? {}) as Options
    const key = [name, distinguish?.(given, publicSchema)].filter(Boolean).join(':')
    const first = registrationsOf(schema).find((other) => other.key === key && other.stages)

    // Mongoose sets these just before it applies global plugins. The schema's own application then wins.
    const global = Boolean(schema.$globalPluginsApplied || schema.$connectionPluginsApplied)
    if (global) noteSubdocuments(schema)
    if (first) return global ? undefined : checkRepeat(first, options)

    if (global) refuseCompiled(name, schema)
    attachOnInit(publicSchema)
    if (global && subdocuments.has(schema)) return register(schema, { name, key, options, stages: undefined })
    const made = recompilingSubdocuments(schema, () => setUp(publicSchema, given, { global }))
    const stages: MakeStages | ModelStages =
      typeof made === 'function' ? (target, at) => checked(made(target, at)) : checked(made)
    const spreads = (child: object) => Boolean(global && spreadsTo?.(given, child as Schema, publicSchema))
    register(schema, { name, key, options, stages, lifts: lifts && !global, spreads })
    if (lifts && !global) attachToHolders(publicSchema)
  }
}
