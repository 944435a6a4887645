import { GoosetrailError, matchPaths, type PathOf, type PatternOf } from '@goosetrail/core'
import { checkOptions, type Doc, is, isDoc, type OptionRule } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { INDEXED_FILTERS, type IndexedFilter } from './row-schema.js'
import { contextPaths, type TrackedField, type TrackedFieldIn } from './tracked-field.js'

export interface SoftDeleteConfig<T = unknown> {
  field: PathOf<T>
  value: unknown
}

export interface Logger {
  error(error: unknown, message?: string): void
  warn(message: string): void
}

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface PluginOptions<T = unknown> {
  /** The name in rows and in the collection's name. Default: the model's, and each discriminator's own. */
  modelName?: string
  /** The path that identifies a document in rows. Default: `'_id'`. */
  modelKeyId?: PathOf<T>
  /** Default: every field. */
  trackedFields?: readonly TrackedFieldIn<T, T>[]
  /** Paths to copy into the rows of creates and deletes. */
  contextFields?: readonly PathOf<T>[]
  /** Paths whose changes are logged, and whose values never are. */
  redact?: readonly PatternOf<T>[]
  /** Logs a write that gives `field` this `value` as a delete. Not needed with `@goosetrail/soft-delete`. */
  softDelete?: SoftDeleteConfig<T> | null
  /** Keeps all models' rows in `log_histories`. Default: false. */
  singleCollection?: boolean
  /** Stores the document before and after each change. Default: false. */
  saveWholeDoc?: boolean
  /** Gzips those snapshots. Default: false. */
  compressDocs?: boolean
  /** The field that names the user of a write without a context's actor. False leaves that to the context alone. */
  userField?: PathOf<T> | false
  /** The most documents of one call to log. Default: no limit. */
  maxBatchLog?: number
  /** The most rows in one insert. Default: those of one batch of writes. */
  batchSize?: number
  /** Default: `console`. */
  logger?: Logger | null
  logConnection?: Connection
  /** The filters of `logsOf(Model).find` to keep an index for, besides `id`. Default: all four. */
  indexes?: readonly IndexedFilter[]
}

const isNull: OptionRule = { expects: 'null', accepts: (value) => value === null }

const dottedPath: OptionRule = {
  expects: 'a dotted path',
  accepts: (value) => typeof value === 'string' && !value.split('.').includes(''),
}

export const withMethods = (...names: string[]): OptionRule => ({
  expects: `an object with the methods ${names.join(', ')}`,
  accepts: (value) => names.every((name) => is.function.accepts(Object(value)[name])),
})

const listOfObjects: OptionRule = {
  expects: 'an array of objects',
  accepts: (value) => Array.isArray(value) && value.every(isDoc),
}

const fieldRules = {
  value: dottedPath,
  arrayType: is.oneOf('simple', 'custom-key'),
  arrayKey: dottedPath,
  valueField: dottedPath,
  contextFields: is.either(is.strings, is.object),
  trackedFields: listOfObjects,
}

const rules = {
  modelName: is.string,
  modelKeyId: dottedPath,
  trackedFields: listOfObjects,
  contextFields: is.strings,
  redact: is.strings,
  softDelete: is.either(isNull, {
    expects: 'an object with a `field` and a `value`',
    accepts: (value) => isDoc(value) && dottedPath.accepts(value.field) && value.value !== undefined,
  }),
  singleCollection: is.boolean,
  saveWholeDoc: is.boolean,
  compressDocs: is.boolean,
  userField: is.either(dottedPath, { expects: 'false', accepts: (value) => value === false }),
  maxBatchLog: is.count,
  batchSize: is.count,
  logger: is.either(withMethods('error', 'warn'), isNull),
  logConnection: is.connection,
  indexes: {
    expects: `an array of some of ${INDEXED_FILTERS.join(', ')}`,
    accepts: (value: unknown) => Array.isArray(value) && value.every((name) => INDEXED_FILTERS.includes(name)),
  },
}

function checkFields(owner: string, fields: readonly TrackedField[] = []): void {
  for (const [index, field] of fields.entries()) {
    const at = `${owner}.trackedFields[${index}]`
    checkOptions(at, field, fieldRules)
    const missing = field.value ? field.arrayType === 'custom-key' && !field.arrayKey && 'arrayKey' : 'value'
    if (missing) throw new GoosetrailError('INVALID_OPTION', `${at}: option \`${missing}\` is required.`)
    if (isDoc(field.contextFields as Doc)) {
      checkOptions(`${at}.contextFields`, field.contextFields, { doc: is.strings, item: is.strings })
    }
    checkFields(at, field.trackedFields)
  }
}

/** Every path of the document that `trackedFields` names. */
export function trackedPaths(fields: readonly TrackedField[] = [], prefix = ''): string[] {
  return fields.flatMap(({ value, arrayKey, valueField, contextFields, trackedFields }) => {
    const path = prefix + value
    const { doc = [], item = [] } = contextPaths(contextFields ?? {})
    // A field inside a keyed array takes `item` from the object that holds it.
    const ofItem = item.map((name) => (arrayKey ? `${path}.${name}` : prefix + name))
    const inner = [arrayKey, valueField].flatMap((name) => (name ? `${path}.${name}` : []))
    return [path, ...doc, ...ofItem, ...inner, ...trackedPaths(trackedFields, `${path}.`)]
  })
}

export function checkPluginOptions(owner: string, options: PluginOptions | undefined): void {
  checkOptions(owner, options, rules)
  checkFields(owner, options?.trackedFields)
  matchPaths(options?.redact ?? [])
}

/** Throws `INVALID_OPTION` for options that the plugin would refuse. */
export const validatePluginOptions = (options: PluginOptions): void =>
  checkPluginOptions('[mongoose-log-history] options', options)
