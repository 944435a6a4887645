import type { Operation } from '../../2-contract/operation.js'
import { covers, type Discriminator, type Plugin } from '../../2-contract/plugin.js'
import { type PluginSet, withoutSharedSecrets } from '../../2-contract/plugin-set.js'
import type { Settings } from '../../2-contract/settings.js'
import type { VisitRow } from '../../2-contract/target.js'
import { foreignHiddenField } from '../../3-server/hidden-field-errors.js'
import { readBson } from '../../3-server/read-bson.js'
import { ownedBy } from '../../3-server/side/side-collection.js'
import type { Engine } from '../../6-pipeline/engine.js'
import { EngineTarget } from '../../6-pipeline/engine-target.js'
import { allRegistrationsOf } from '../applying/nested-registrations.js'
import { isSameRegistration, type Registration } from '../applying/registrations.js'
import { checkSeam } from '../internals/check-seam.js'
import { type AnyModel, modelInternals } from '../internals/internals.js'
import { sideModel } from '../row-models/side-model.js'
import { warnOfHiddenPaths } from '../schemas/warn-of-hidden-paths.js'
import { noteAttached } from './attached-models.js'
import { baseOf, missingDiscriminators } from './discriminators.js'
import { load } from './load-values.js'
import { modelHost } from './model-host.js'
import type { ModelStages, ModelTarget, SideModelOptions } from './model-target.js'
import { redactErrors } from './redact-errors.js'
import { installSeam } from './seam.js'
import { watchStartUp } from './start-up.js'
import { supersede } from './superseded.js'

export interface BoundPlugin extends Plugin {
  readonly stages: ModelStages
  readonly registration: Registration
  readonly visit: VisitRow | undefined
}

/** What core keeps for one model on one collection. */
export interface Attachment {
  readonly target: EngineTarget & ModelTarget
  /** The plugins that the model's own schema has. Its engine also runs those of its discriminators. */
  readonly plugins: BoundPlugin[]
  readonly collection: unknown
  settings?: Settings
}

const attached = Symbol.for('goosetrail.attachment')

type Attached = AnyModel & { [attached]?: Attachment }

function bind(attachment: Attachment, registration: Registration): BoundPlugin {
  const { name, stages, at = '' } = registration
  const made = typeof stages === 'function' ? stages(attachment.target, at) : stages
  return { name, registration, stages: made, visit: ownedBy(attachment.target, made.visit?.bind(made)) }
}

/** Writes through the base model reach a discriminator's documents too. */
function addToBase(plugins: PluginSet, plugin: BoundPlugin, only: Discriminator): void {
  const old = plugins.all.find(
    (each) => !each.only && (each as BoundPlugin).registration?.key === plugin.registration.key,
  )
  if (old) supersede(plugins, old, { ...plugin, only })
  else plugins.add({ ...withoutSharedSecrets(plugins, plugin), only })
}

function attach(model: Attached): Attachment {
  const internals = modelInternals(model)
  checkSeam(internals)
  const baseModel = baseOf(model)
  const base = baseModel && (attachmentOf(baseModel) ?? attach(baseModel))
  const previous = model[attached]

  const settings = () => attachment.settings ?? base?.settings
  const discriminator = base && { own: internals.schema.discriminatorMapping as Discriminator, base: base.target }
  const engine = new EngineTarget(modelHost(model, { settings, engineOf, discriminator }))
  const target = Object.assign(engine, {
    model,
    base: base?.target,
    load,
    visit: ((stored, map) =>
      engine.plugins.all.reduce(
        (visited, plugin) => (covers(plugin, stored) && (plugin as BoundPlugin).visit?.(visited, map)) || visited,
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
    const inherited = base?.plugins.find((plugin) => isSameRegistration(plugin.registration, registration))
    const plugin = inherited ?? bind(attachment, registration)
    attachment.plugins.push(plugin)
    engine.plugins.add(withoutSharedSecrets(engine.plugins, plugin))
    if (base && discriminator && !inherited) addToBase(base.target.plugins, plugin, discriminator.own)
  }
  const refusal = missingDiscriminators(model, engine.plugins)
  if (refusal) engine.plugins.add(refusal)
  const field = engine.revisionField
  if (engine.plugins.captures && (internals.schema.paths[field] || internals.schema.nested[field]))
    throw foreignHiddenField(engine)

  Object.defineProperty(model, attached, { value: attachment, configurable: true })
  installSeam(model, engineOf)
  watchStartUp(model, engineOf)
  noteAttached(model)
  if (engine.hasSecrets) redactErrors(model, engine.plugins)
  if (base?.target.hasSecrets) redactErrors(base.target.model, base.target.plugins)
  for (const { stages } of attachment.plugins) stages.attach?.(model)
  warnOfHiddenPaths(
    target,
    attachment.plugins.flatMap(({ stages }) => stages.history ?? []),
  )
  engine.sides.push(...(base?.target.sides.filter((side) => !engine.sides.includes(side)) ?? []))
  if (hasSiblingWithSecrets(model)) {
    // An update through the base reads each document to learn its discriminator, and so gives any of them the hidden field.
    const siblings = Object.values(baseModel?.discriminators ?? {}).map(engineOf)
    for (const each of [engine, ...siblings]) if (each) each.plugins.captures = true
  }
  return attachment
}

/** A discriminator with no plugin of its own must still be kept from writing a sibling's secrets. */
function hasSiblingWithSecrets(model: AnyModel): boolean {
  const base = (baseOf(model) as Attached | undefined)?.[attached]
  return base !== undefined && base.target.plugins.secretDiscriminators.length > 0
}

/** Undefined for a model with no plugin. A model that has moved to another collection is attached anew. */
export function attachmentOf(model: Attached): Attachment | undefined {
  const current = model[attached]
  if (current && current.collection === model.collection) return current
  const { schema } = modelInternals(model)
  const schemas = [schema, ...Object.values((!schema._baseSchema && schema.discriminators) || {})]
  const hasPlugins = schemas.some((each) => allRegistrationsOf(each).length > 0)
  return current || hasPlugins || hasSiblingWithSecrets(model) ? attach(model) : undefined
}

export const engineOf = (model: AnyModel): Engine | undefined => attachmentOf(model)?.target
