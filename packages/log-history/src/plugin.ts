import { definePlugin, type ModelStages, type ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { getHistoriesById } from './histories-by-id.js'
import { Ledger } from './ledger.js'
import { checkPluginOptions, type PluginOptions, trackedPaths } from './options.js'
import { BatchLimit, record } from './record.js'
import { NAME } from './trail.js'
import { warnOfPaths } from './unknown-paths.js'

/** `legacy` is set for `changeLoggingPlugin`. */
type Traits = { readonly global: boolean; readonly legacy: boolean }

function setUp(schema: Schema, options: PluginOptions, traits: Traits) {
  checkPluginOptions(traits.legacy ? '[mongoose-log-history] changeLoggingPlugin' : 'logHistory', options)
  if (!traits.global || !schema.statics.getHistoriesById) schema.static('getHistoriesById', getHistoriesById)
  return (target: ModelTarget) => stagesFor(target, options, traits)
}

function stagesFor(target: ModelTarget, options: PluginOptions, { global, legacy }: Traits): ModelStages {
  const { redact, contextFields, modelKeyId, softDelete, trackedFields } = options
  const paths = { contextFields, redact, modelKeyId: [modelKeyId], softDelete: [softDelete?.field] }
  if (!global) warnOfPaths(target, { trackedFields: trackedPaths(trackedFields), ...paths }, options.logger)
  const logger = options.logger ?? console
  const connection = options.logConnection ?? (legacy ? target.model.base.connection : target.model.db)
  const ledger = new Ledger(target, options, connection, legacy)
  const limit = options.maxBatchLog ? new BatchLimit(options.maxBatchLog) : undefined
  return {
    accessor: ledger,
    attach: (model) => ledger.attach(model),
    record: (changes, recording) => record(ledger, limit, changes, recording),
    ...(limit && { committed: (changes) => limit.warn(target.name, changes, logger) }),
    ...(legacy && { onRecordError: (error) => logger.error(error, error.message) }),
  }
}

/** Logs who changed which field, in a collection on the model's connection. A write that cannot be logged fails. */
export const logHistory = definePlugin<PluginOptions>(NAME, (schema, options, { global }) =>
  setUp(schema, options, { global, legacy: false }),
)

/**
 * `logHistory` with the habits of mongoose-log-history: rows go to the default connection, a row that cannot be stored
 * goes to `logger.error` while the write stands, and `created_by` is taken from the document before the context.
 */
export const changeLoggingPlugin = definePlugin<PluginOptions>(
  NAME,
  (schema, options, { global }) => setUp(schema, options, { global, legacy: true }),
  // In mongoose-log-history a base and its discriminator can each keep a log under a name of its own.
  { distinguish: ({ modelName }) => modelName && `as ${modelName}` },
)
