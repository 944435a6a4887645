import { sharedState } from '../../1-values/shared-state.js'
import type { AnySchema, SchemaInternals } from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'
import { subdocumentsOf } from '../schemas/walk-schema.js'
import type { Level } from './applications.js'

// Mongoose calls a global plugin just as an application would, on models' schemas and on subdocuments' alike.
// This file tells those calls apart.

const state = sharedState('global-plugins', () => ({
  /** How many of Mongoose's passes over its global plugins are running. */
  passes: 0,
  embedded: new WeakSet<SchemaInternals>(),
  /** Schemas that are part of a compiled model. Mongoose's flags stay set on them. */
  compiled: new WeakSet<SchemaInternals>(),
}))

export const isEmbedded = (schema: SchemaInternals): boolean => state.embedded.has(schema)

export function noteSubdocuments(schema: SchemaInternals): void {
  for (const { schema: child } of subdocumentsOf(schema)) if (child !== schema) state.embedded.add(child)
}

export function noteCompiled(schema: SchemaInternals): void {
  state.compiled.add(schema)
  for (const { schema: child } of subdocumentsOf(schema)) state.compiled.add(child)
}

/** Mongoose gives global plugins the subdocuments of a discriminator without the discriminator itself. */
export function watchGlobalPlugins({ base }: SchemaInternals): void {
  wrapMethod<unknown, unknown>(Object.getPrototypeOf(base), '_applyPlugins', 'globals', (self, original, args) => {
    noteSubdocuments(args[0] as SchemaInternals)
    state.passes++
    try {
      return Reflect.apply(original, self, args)
    } finally {
      state.passes--
    }
  })
}

/** Whom the plugin that is now being applied to this schema was given to. */
export function levelOf(schema: SchemaInternals): Level {
  if (state.passes > 0) return 'mongoose'
  const { base, $globalPluginsApplied, $connectionPluginsApplied } = schema
  const running = schema.plugins.at(-1)
  const isRunning = ([fn, options]: readonly unknown[]) => fn === running?.fn && options === running?.opts
  if ($globalPluginsApplied && base.plugins.some(isRunning)) return 'mongoose'
  if ($connectionPluginsApplied && base.connections.some(({ plugins }) => plugins?.some(isRunning))) return 'connection'
  // What is left may be a global plugin of the application's that applies ours. A clone inherits Mongoose's flag.
  if (state.compiled.has(schema)) return 'schema'
  if ($globalPluginsApplied && schema.$originalSchemaId === undefined) return 'mongoose'
  return $connectionPluginsApplied ? 'connection' : 'schema'
}

type GlobalPlugins = { readonly plugins?: readonly (readonly [plugin: unknown, options?: unknown])[] }

/** The options of each application of a plugin: those that have reached a schema, and the global ones that may. */
export function applicationsOfPlugin(schema: AnySchema, plugin: unknown): { applied: unknown[]; global: unknown[] } {
  const { base, plugins } = schema as unknown as {
    base: GlobalPlugins & { connections: readonly GlobalPlugins[] }
    plugins: readonly { fn: unknown; opts: unknown }[]
  }
  const global = [base, ...base.connections].flatMap((holder) => holder.plugins ?? [])
  return {
    applied: plugins.filter(({ fn }) => fn === plugin).map(({ opts }) => opts),
    global: global.filter(([fn]) => fn === plugin).map(([, options]) => options),
  }
}
