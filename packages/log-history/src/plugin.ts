import { type AnySchema, definePlugin, type ModelStages, type ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { isAbsent } from './changes/field-changes.js'
import { getHistoriesById } from './histories-by-id.js'
import { ModelLog } from './model-log.js'
import { checkPluginOptions, type PluginOptions, trackedPaths } from './options.js'
import { BatchLimit, record } from './record.js'
import { namedUser } from './row-user.js'
import { NAME } from './trail.js'
import { warnOfPaths } from './unknown-paths.js'

/** `own` has the options that this schema was given itself, and `legacy` is set for `changeLoggingPlugin`. */
function setUp(schema: Schema, options: PluginOptions, own: PluginOptions | undefined, legacy: boolean) {
  checkPluginOptions(legacy ? '[mongoose-log-history] changeLoggingPlugin' : 'logHistory', options)
  if (own || !schema.statics.getHistoriesById) schema.static('getHistoriesById', getHistoriesById)
  const { redact, contextFields, modelKeyId, softDelete, trackedFields } = own ?? {}
  const paths = { contextFields, redact, modelKeyId: [modelKeyId], softDelete: [softDelete?.field] }
  const logger = options.logger ?? console

  return (target: ModelTarget): ModelStages => {
    warnOfPaths(target, { trackedFields: trackedPaths(trackedFields), ...paths }, options.logger)
    const log = new ModelLog(target, options, legacy)
    const limit = options.maxBatchLog ? new BatchLimit(options.maxBatchLog) : undefined
    return {
      ...log.declarations,
      attach: (model) => log.attach(model),
      record: (changes, recording) => record(log, limit, changes, recording),
      // `maxBatchLog` counts the documents of one call, which the change stream does not tell apart.
      defers: ({ source }) => !limit && isAbsent(namedUser(log.userRules, source)),
      ...(limit && { committed: (changes) => limit.warn(target.name, changes, logger) }),
      ...(legacy && { onRecordError: (error) => logger.error(error, error.message) }),
    }
  }
}

/** Logs who changed which field, in a collection on the model's connection. A write that cannot be logged fails. */
export const logHistory: <T = unknown>(schema: AnySchema, options?: PluginOptions<T>) => void =
  definePlugin<PluginOptions>(NAME, (schema, options, { own }) => setUp(schema, options, own as PluginOptions, false))

/**
 * `logHistory` with the habits of mongoose-log-history: rows go to the default connection, a row that cannot be stored
 * goes to `logger.error` while the write stands, and `created_by` is taken from the document before the context.
 */
export const changeLoggingPlugin: <T = unknown>(schema: AnySchema, options?: PluginOptions<T>) => void =
  definePlugin<PluginOptions>(
    NAME,
    (schema, options, { own }) => setUp(schema, options, own as PluginOptions, true),
    // In mongoose-log-history a base and its discriminator can each keep a log under a name of its own.
    { distinguish: ({ modelName }) => modelName && `as ${modelName}` },
  )
