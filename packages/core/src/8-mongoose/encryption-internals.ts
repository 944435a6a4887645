import type { Doc } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { AnyModel, AnySchema, DocumentInternals } from './internals.js'

// What encryption relies on and Mongoose does not promise. `checkEncryptionInternals` tests it.

type Index = [keys: Doc, options: Doc]

/** A document's own values, as no getter has seen them. */
export const valuesOf = (document: object): Doc => (document as DocumentInternals)._doc

export const isNestedIn = (document: object, path: string): boolean =>
  Object.hasOwn((document as DocumentInternals).$__schema.nested, path)

const indexMaps = new WeakMap<AnySchema, Map<string, (index: Index) => Index | undefined>>()

/**
 * Has Mongoose build, and compare with, what `map` makes of each index of a schema, and runs it once on all of them.
 * A schema may be compiled more than once, so a later `map` replaces an earlier one of the same name.
 */
export function mapIndexes(schema: AnySchema, name: string, map: (index: Index) => Index | undefined): void {
  const maps = (indexMaps.get(schema) ?? new Map()).set(name, map)
  indexMaps.set(schema, maps)
  const { indexes } = Object.getPrototypeOf(schema) as { indexes(): Index[] }
  function value(): Index[] {
    let all = indexes.call(schema)
    for (const each of maps.values()) all = all.map(each).filter(Boolean) as Index[]
    return all
  }
  Object.defineProperty(schema, 'indexes', { value, configurable: true, writable: true })
  value()
}

/** Mongoose finds the message of `unique: [true, message]` by the key that the server names in its error. */
export function copyDuplicateKeyMessage(schema: AnySchema, path: string, key: string): void {
  const { _duplicateKeyErrorMessagesByPath: messages = {} } = schema as { _duplicateKeyErrorMessagesByPath?: Doc }
  if (Object.hasOwn(messages, path)) messages[key] = messages[path]
}

function flawOf({ Document, Query, Schema }: AnyModel['base']): string | undefined {
  const sourceOf = (holder: object, name: string) => String((holder as Doc)[name])
  const missing = ['isInit', 'isSelected', 'isModified', 'markModified', 'toObject'].find(
    (name) => !(name in Document.prototype),
  )
  if (!Array.isArray(Object(new Schema()).plugins)) return 'schemas do not list their plugins'
  if (missing) return `documents have no ${missing}`
  if (!sourceOf(Document.prototype, '$__getValue').includes('_doc')) return 'documents do not keep their values in _doc'
  if (!sourceOf(Document.prototype, '$__setSchema').includes('$__schema')) return 'documents have no $__schema'
  if (!/\bexec\b/.test(sourceOf(Query.prototype, 'then'))) return 'awaiting a query does not call exec'
  // Releases without `unique: [true, message]` lack the method too.
  if (
    '_transformDuplicateKeyError' in Schema.prototype &&
    !sourceOf(Schema.prototype, '_transformDuplicateKeyError').includes('_duplicateKeyErrorMessagesByPath')
  )
    return 'it keeps the messages of unique indexes elsewhere'
  return undefined
}

/** Throws unless this model's Mongoose has all that the functions above, and the checks of row models, rely on. */
export function checkEncryptionInternals({ base, modelName }: AnyModel): void {
  const flaw = flawOf(base)
  if (!flaw) return
  throw new GoosetrailError(
    'UNSUPPORTED_MONGOOSE',
    `Goosetrail cannot encrypt ${modelName} on Mongoose ${base.version}: ${flaw}. Use a current release of Mongoose 8 or 9.`,
  )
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
