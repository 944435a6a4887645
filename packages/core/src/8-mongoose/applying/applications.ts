import { isDeepStrictEqual } from 'node:util'
import type { Schema } from 'mongoose'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { sharedState } from '../../1-values/shared-state.js'
import type { MakeStages, ModelStages } from '../attaching/model-target.js'
import type { SchemaInternals } from '../internals/internals.js'
import { notingGlobalChanges } from './global-changes.js'
import { mergeOptions, PROTECTING_LISTS, pickOptions } from './merge-options.js'
import type { Application, PluginTraits } from './plugin-traits.js'
import { recompilingSubdocuments } from './recompile-subdocuments.js'
import { register, registrationOf, setStatic, staticsFrom } from './registrations.js'

// A plugin can reach one schema several times: from Mongoose, from a connection, from a base, or by further calls.
// Each application is kept, and the plugin is set up with their options merged.

const APPLICATION = '$goosetrailApplication:'

/** Whom a plugin was given to. A later one's options are laid over an earlier one's. */
const LEVELS = ['mongoose', 'connection', 'schema'] as const
export type Level = (typeof LEVELS)[number]

export interface Definition extends PluginTraits<unknown> {
  readonly name: string
  setUp(schema: Schema, options: unknown, application: Application): ModelStages | MakeStages
}

/** One call of a plugin on a schema. */
export interface Applied {
  readonly definition: Definition
  readonly key: string
  readonly options: unknown
  readonly level: Level
  readonly sequence: number
}

const counter = sharedState('applications', () => ({ count: 0 }))
const isOwn = ({ level }: Applied) => level === 'schema'
const listsOf = ({ additive = [] }: Definition) => [...PROTECTING_LISTS, ...additive]

export const applicationsOf = (schema: SchemaInternals) => staticsFrom<Applied>(schema, APPLICATION)

/** Keeps an application on the schema, and returns a function that takes it back. */
export function addApplication(schema: SchemaInternals, applied: Omit<Applied, 'sequence'>): () => void {
  const sequence = ++counter.count
  setStatic(schema, APPLICATION + sequence, { ...applied, sequence })
  return () => void delete schema.statics[APPLICATION + sequence]
}

/** Another entry point of the same plugin has other options, so only its protecting lists carry over. */
function optionsOf(applications: readonly Applied[], definition: Definition): unknown {
  const lists = listsOf(definition)
  const layers = applications.map((each) =>
    each.definition === definition ? each.options : pickOptions(each.options, lists),
  )
  return layers.reduce((merged, layer) => mergeOptions(merged, layer, lists), undefined) ?? {}
}

function refuseMixedEntryPoints([first, ...rest]: readonly Applied[]): void {
  const differs = ({ definition, options }: Applied) =>
    definition !== first?.definition && options !== undefined && !isDeepStrictEqual(options, first?.options ?? {})
  if (!first || !rest.some(differs)) return
  const message = `Two entry points of ${first.definition.name} are applied to one schema with different options. Apply one of them.`
  throw new GoosetrailError('PLUGIN_CONFLICT', message)
}

const isSameIndex = (a: unknown) => (b: unknown) => isDeepStrictEqual(a, b)

function run(
  schema: SchemaInternals,
  { definition, key }: Pick<Applied, 'definition' | 'key'>,
  options: unknown,
  application: Application,
): void {
  const publicSchema = schema as unknown as Schema
  const earlier = registrationOf(schema, key)
  const [declared, before] = [schema._indexes.length, publicSchema.indexes()]
  const methods = { ...schema.methods }
  const stages = recompilingSubdocuments(schema, () => definition.setUp(publicSchema, options, application))
  // Mongoose 8 fills in the options of an index when it lists it, so this comes before any are compared.
  const added = publicSchema.indexes().filter((index) => !before.some(isSameIndex(index)))
  // A second set-up declares the indexes of the first once more.
  if (earlier) {
    schema._indexes = schema._indexes.filter(
      (index, at, all) => at < declared || all.findIndex(isSameIndex(index)) === at,
    )
  }
  register(schema, {
    name: definition.name,
    key,
    options,
    global: application.global,
    stages,
    indexes: [...(earlier?.indexes ?? []), ...added] as never,
    methods: [...(earlier?.methods ?? []), ...Object.keys(schema.methods).filter((name) => !(name in methods))],
    runsOnHolders: Boolean(definition.lifts) && application.own !== undefined,
    spreads: (child) => Boolean(application.global && definition.spreadsTo?.(options, child as never, publicSchema)),
  })
}

/**
 * A plugin that serves single paths, as encryption does, must store a base's paths alike in all documents. So the
 * base's registration stays, and the discriminator gets a second one for the paths that only it names.
 */
function setUpBesideBase(schema: SchemaInternals, added: readonly Applied[], baseOptions: unknown): void {
  const { definition, key } = added.at(-1) as Applied
  const lists = listsOf(definition)
  const shared = pickOptions(baseOptions, lists, false)
  const options = { ...(mergeOptions(shared, optionsOf(added, definition), lists) as object) } as Record<
    string,
    unknown
  >
  // With other settings, a path that both name is left in, for the plugin to refuse.
  if (isDeepStrictEqual(pickOptions(options, lists, false), shared)) {
    for (const [name, list] of Object.entries(pickOptions(baseOptions, lists))) {
      if (options[name]) options[name] = [options[name]].flat().filter((path) => ![list].flat().includes(path))
    }
  }
  run(schema, { definition, key: `${key}+` }, options, { global: false, own: options })
}

/** Sets a plugin up on a schema, unless it already is with these options. A subdocument's takes no global ones. */
export function setUpPlugin(schema: SchemaInternals, key: string, role: 'model' | 'subdocument'): void {
  const base = role === 'model' ? schema._baseSchema : undefined
  const inherited = base ? applicationsOf(base) : []
  const rank = (each: Applied) => LEVELS.indexOf(each.level) * 2 + Number(!inherited.includes(each))
  const applications = applicationsOf(schema)
    .filter((each) => each.key === key && (role === 'model' || isOwn(each)))
    .sort((a, b) => rank(a) - rank(b) || a.sequence - b.sequence)
  const last = applications.at(-1)
  if (!last) return
  const own = applications.filter(isOwn)
  refuseMixedEntryPoints(own)
  const options = optionsOf(applications, last.definition)
  const global = own.length < applications.length

  const ofBase = base && registrationOf(base, key)
  const added = own.filter((each) => !inherited.includes(each))
  if (ofBase) {
    const isSame = added.length === 0 || isDeepStrictEqual(ofBase.options, options)
    if (isSame || last.definition.lifts) register(schema, ofBase)
    if (!isSame && last.definition.lifts) setUpBesideBase(schema, added, ofBase.options)
    if (isSame || last.definition.lifts) return
  }
  const current = registrationOf(schema, key)
  const isCurrent = current && isDeepStrictEqual(current.options, options)
  if (isCurrent && !ofBase && (current.runsOnHolders || !last.definition.lifts || own.length === 0)) return
  const application = { global, ...(own.length > 0 && { own: optionsOf(own, last.definition) }) }
  if (global) notingGlobalChanges(schema, () => run(schema, last, options, application))
  else run(schema, last, options, application)
}

/** Sets up what is outstanding: applications that came from a base or another schema, or that were put off. */
export function setUpPlugins(schema: SchemaInternals, role: 'model' | 'subdocument'): void {
  const applications = applicationsOf(schema).sort((a, b) => a.sequence - b.sequence)
  for (const key of new Set(applications.map((each) => each.key))) setUpPlugin(schema, key, role)
}
