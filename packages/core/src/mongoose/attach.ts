import { foreignHiddenField } from '../capture/server-errors.js'
import { covers } from '../capture/unit.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import type { Operation } from '../operations/operation.js'
import type { Settings } from '../options/settings.js'
import type { Plugin } from '../plugins/stages.js'
import type { Side, VisitRow } from '../record/side-collection.js'
import { hasSecrets, yieldingTo } from '../stages/secrets.js'
import { Engine } from '../target/engine.js'
import { readBson } from '../values/read-bson.js'
import { checkSeam } from './check-seam.js'
import { type AnyModel, type AnySchema, modelInternals, schemaInternals } from './internals.js'
import { allRegistrationsOf, liftedFrom } from './lift.js'
import { load } from './load-values.js'
import { modelHost } from './model-host.js'
import type { ModelStages, ModelTarget, SideModelOptions } from './model-target.js'
import { redactErrors } from './redact-errors.js'
import { checkRepeat, type Registration } from './registrations.js'
import { installSeam } from './seam.js'
import { sideModel } from './side-model.js'

export interface BoundPlugin extends Plugin {
  readonly stages: ModelStages
  readonly registration: Registration
}

/** What core keeps for one model on one collection. */
export interface Attachment {
  readonly target: Engine & ModelTarget
  /** The plugins that the model's own schema has. Its engine also runs those of its discriminators. */
  readonly plugins: BoundPlugin[]
  readonly collection: unknown
  settings?: Settings
  /** What `Model.init()` returns. */
  initialised?: Promise<unknown>
}

const attached = Symbol.for('goosetrail.attachment')
const attaches = Symbol.for('goosetrail.attaches')

type Attached = AnyModel & { [attached]?: Attachment }

/** The model that a discriminator was made from, on the same collection. */
function baseOf(model: AnyModel): AnyModel | undefined {
  const { _baseSchema } = modelInternals(model).schema
  if (!_baseSchema) return undefined
  return Object.values(model.db.models).find(
    (other) => modelInternals(other).schema === _baseSchema && other.collection === model.collection,
  )
}

function bind(attachment: Attachment, registration: Registration): BoundPlugin {
  const { name, stages, at = '' } = registration
  if (!stages) {
    throw new GoosetrailError(
      'PLUGIN_CONFLICT',
      `The global plugin ${name} passed over the schema of ${attachment.target.name}, which is also a subdocument's. ` +
        'Give the model a clone of the schema, made before any model is compiled.',
    )
  }
  return { name, registration, stages: typeof stages === 'function' ? stages(attachment.target, at) : stages }
}

function attach(model: Attached): Attachment {
  const internals = modelInternals(model)
  checkSeam(internals)
  const baseModel = baseOf(model)
  const base = baseModel && (attachmentOf(baseModel) ?? attach(baseModel))
  const previous = model[attached]

  const settings = () => attachment.settings ?? base?.settings
  const engine = new Engine(modelHost(model, { settings, targetOf: engineOf }))
  const target = Object.assign(engine, {
    model,
    load,
    visit: ((stored, map) =>
      engine.plugins.reduce(
        (visited, plugin) => (covers(plugin, stored) && plugin.stages.visit?.(visited, map)) || visited,
        stored,
      )) satisfies VisitRow,
    deserialize: (bytes: Uint8Array, operation?: Operation) => readBson(engine, bytes, operation?.options),
    sideCollection(options: SideModelOptions) {
      const side = sideModel(engine, model, options)
      for (const each of [engine, base?.target]) each?.sides.push(side)
      return side
    },
  })
  const attachment: Attachment = { target, plugins: [], collection: model.collection, settings: previous?.settings }

  for (const registration of allRegistrationsOf(internals.schema)) {
    const inherited = base?.plugins.find((plugin) => plugin.registration.key === registration.key)
    if (inherited) checkRepeat(inherited.registration, registration.options)
    const plugin = inherited ?? bind(attachment, registration)
    attachment.plugins.push(plugin)
    engine.add(yieldingTo(engine, plugin))
    // Writes through the base model reach this discriminator's documents too.
    if (!inherited)
      base?.target.add({ ...yieldingTo(base.target, plugin), only: internals.schema.discriminatorMapping })
  }
  const field = engine.revisionField
  if (engine.captures && (internals.schema.paths[field] || internals.schema.nested[field]))
    throw foreignHiddenField(engine)

  Object.defineProperty(model, attached, { value: attachment, configurable: true })
  installSeam(model, engineOf)
  if (hasSecrets(engine)) redactErrors(model, engine)
  if (base && hasSecrets(base.target)) redactErrors(base.target.model, base.target)
  for (const { stages } of attachment.plugins) stages.attach?.(model)
  engine.sides.push(...(base?.target.sides.filter((side) => !engine.sides.includes(side)) ?? []))
  return attachment
}

/** Undefined for a model with no plugin. A model that has moved to another collection is attached anew. */
export function attachmentOf(model: Attached): Attachment | undefined {
  const current = model[attached]
  if (current && current.collection === model.collection) return current
  return current || allRegistrationsOf(modelInternals(model).schema).length > 0 ? attach(model) : undefined
}

const engineOf = (model: AnyModel): Engine | undefined => attachmentOf(model)?.target

/** Has every model that is compiled from this schema attach, before it can be used. */
export function attachOnInit(schema: AnySchema): void {
  const { statics } = schemaInternals(schema)
  const own = statics.init as AnyModel['init'] | undefined
  if (own && attaches in own) return

  function init(this: AnyModel, ...args: []) {
    const attachment = attachmentOf(this)
    const initialised = (own ?? this.base.Model.init).apply(this, args)
    if (!attachment || attachment.target.sides.length === 0) return initialised
    const sides = attachment.target.sides as (Side & { model: AnyModel })[]
    // A side collection on another connection may open much later, or never.
    const near = sides.filter((side) => side.model.db === this.db).map((side) => side.model.init())
    attachment.initialised ??= Promise.all([initialised, ...near]).then(([result]) => result)
    attachment.initialised.catch(() => {})
    return attachment.initialised
  }
  statics.init = Object.assign(init, { [attaches]: true })
  // For a schema whose `init` static is replaced later. Subdocument classes emit this too.
  schema.on('init', (model: AnyModel) => void (model.modelName && model.collection && attachmentOf(model)))
}

/**
 * A schema cannot tell which models will hold it as a subdocument's, and those may have no plugin of their own.
 * So Mongoose's compiler is made to look at each schema first.
 */
export function attachToHolders(schema: AnySchema): void {
  const { Model } = schemaInternals(schema).base
  const { compile } = Model
  if (typeof compile !== 'function') {
    throw new GoosetrailError('UNSUPPORTED_MONGOOSE', 'Goosetrail cannot see models being compiled on this Mongoose.')
  }
  if (attaches in compile) return
  function compileAttached(this: unknown, ...args: [name: unknown, schema: AnySchema]) {
    if (liftedFrom(schemaInternals(args[1])).length > 0) attachOnInit(args[1])
    return Reflect.apply(compile as () => unknown, this, args)
  }
  Model.compile = Object.assign(compileAttached, { [attaches]: true })
}
