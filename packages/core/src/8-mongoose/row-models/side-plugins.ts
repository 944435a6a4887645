import type { Connection } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import { SIDE_MODEL, setStatic } from '../applying/registrations.js'
import type { MongooseInternals, PluginEntry, SchemaInternals } from '../internals/internals.js'

// Rows are stored through the driver. A path, an index or a hook from one of the application's global plugins would
// fail them or hide them, so a schema of rows tells Mongoose that it has had those plugins already.

export function markSideSchema(schema: SchemaInternals): void {
  setStatic(schema, SIDE_MODEL, true)
  schema.$globalPluginsApplied = true
  schema.$connectionPluginsApplied = true
}

const builtIns = new WeakMap<object, readonly PluginEntry[]>()

/** Mongoose keeps its own plugins, such as validation on save, in the same list as the application's. */
function builtInPluginsOf({ Mongoose }: MongooseInternals): readonly PluginEntry[] {
  if (!builtIns.has(Mongoose)) builtIns.set(Mongoose, new Mongoose().plugins)
  return builtIns.get(Mongoose) ?? []
}

function applyPlugins(mongoose: MongooseInternals, plugins: readonly PluginEntry[], schema: SchemaInternals): void {
  schema.$globalPluginsApplied = false
  mongoose._applyPlugins.call(Object.create(mongoose, { plugins: { value: plugins } }), schema)
}

function addNew(to: Doc, from: Doc, ...taken: object[]): void {
  for (const [name, value] of Object.entries(from)) if (![to, ...taken].some((each) => name in each)) to[name] = value
}

/** Gives a schema of rows Mongoose's own plugins, and of the application's only new methods, such as `paginate`. */
export function completeSideSchema(schema: SchemaInternals, connection: Connection, mongoose: MongooseInternals): void {
  const own = builtInPluginsOf(mongoose)
  applyPlugins(mongoose, own, schema)
  const all = [...((connection as { plugins?: unknown }).plugins as PluginEntry[]), ...mongoose.plugins]
  const others = all.filter(([plugin]) => !own.some(([builtIn]) => builtIn === plugin))
  if (others.length === 0) return
  const scratch = new mongoose.Schema({}, { pluginTags: schema.options.pluginTags })
  setStatic(scratch, SIDE_MODEL, true)
  applyPlugins(mongoose, others, scratch)
  addNew(schema.statics, scratch.statics, mongoose.Model)
  addNew(schema.methods, scratch.methods, mongoose.Model.prototype as object, schema.tree)
  addNew(schema.query, scratch.query, mongoose.Query.prototype)
}
