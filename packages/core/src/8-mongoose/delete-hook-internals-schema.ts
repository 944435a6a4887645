import type { Doc } from '../1-values/doc.js'
import { type AnyModel, type AnySchema, schemaInternals } from './internals.js'
import { wrapMethod } from './wrap-method.js'

/**
 * Adds a `pre` hook, unless the schema has it from an earlier set-up of the plugin. Hooks are told apart by identity.
 * `middleware: false` does not skip one that is `builtIn`.
 */
export function preOnce(schema: AnySchema, name: string, hook: (this: never) => void, { builtIn = false } = {}): void {
  const known = schemaInternals(schema).s.hooks._pres.get(name)
  if (known?.some(({ fn }) => fn === hook)) return
  if (builtIn) Object.assign(hook, { [Symbol.for('mongoose:built-in-middleware')]: true })
  schema.pre(name as 'save', hook as () => void)
}

/** The `updatedAt` that Mongoose would add to an update with this `timestamps` option. */
export function updatedAtOf(model: AnyModel, timestamps: unknown): { path: string; value: unknown } | undefined {
  const path = schemaInternals(model.schema).$timestamps?.updatedAt
  if (!path || timestamps === false || (timestamps as Doc | undefined)?.updatedAt === false) return undefined
  const { currentTime } = model.schema.get('timestamps') as { currentTime?: () => unknown }
  return { path, value: currentTime ? currentTime() : model.base.now() }
}

/**
 * Building an index creates its collection. Under `autoCreate: false` the application may be about to create that
 * itself, with options. So if all of a model's indexes are a plugin's, they wait until the collection exists.
 */
export function deferIndexes(model: AnyModel, owner: string, isPlugins: (fields: Doc, options: Doc) => boolean): void {
  const autoCreates = ({ schema, db, base }: AnyModel) =>
    schema.get('autoCreate') ?? (db.config as Doc).autoCreate ?? base.get('autoCreate') ?? true
  let waits: Promise<boolean> | undefined
  wrapMethod<AnyModel, unknown>(model, 'ensureIndexes', owner, (self, original, args) => {
    const options = args[0] as Doc | undefined
    if (self !== model || !options?._automatic || autoCreates(self)) return original.apply(self, args)
    if (!self.schema.indexes().every(([fields, more]) => isPlugins(fields, more as Doc)))
      return original.apply(self, args)
    waits = lacksCollection(self)
    return waits.then((lacks) => original.call(self, lacks ? { ...options, toCreate: [] } : options))
  })
  wrapMethod<AnyModel, unknown>(model, 'createCollection', owner, async (self, original, args) => {
    const collection = await original.apply(self, args)
    // In a transaction the new collection is not visible yet, and its indexes wait for the next start.
    if (self === model && !(args[0] as Doc | undefined)?.session && (await waits)) await self.ensureIndexes()
    return collection
  })
}

/** False where the server does not say, so that the indexes are then built as usual. */
async function lacksCollection({ db, collection }: AnyModel): Promise<boolean> {
  await (db as { _waitForConnect?(noTimeout: boolean): Promise<void> })._waitForConnect?.(true)
  const options = { nameOnly: true, authorizedCollections: true }
  const found = db.db?.listCollections({ name: collection.name }, options).toArray()
  return (await found?.catch(() => undefined))?.length === 0
}
