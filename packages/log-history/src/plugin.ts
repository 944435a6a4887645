import { definePlugin, type ModelStages, type ModelTarget } from '@goosetrail/core'
import type { Connection, Schema } from 'mongoose'
import { getHistoriesById } from './histories-by-id.js'
import { Ledger } from './ledger.js'
import { missingPaths } from './missing-paths.js'
import { checkPluginOptions, type PluginOptions } from './options.js'
import { BatchLimit, record } from './record.js'
import { NAME } from './trail.js'

function setUp(owner: string, schema: Schema, options: PluginOptions): void {
  checkPluginOptions(owner, options)
  schema.static('getHistoriesById', getHistoriesById)
}

function stagesFor(target: ModelTarget, options: PluginOptions, connection: Connection): ModelStages {
  const logger = options.logger ?? console
  const missing = missingPaths(target.model.schema, options)
  if (missing.length > 0) {
    logger.warn(`${target.name}: the log's options name paths that the schema does not have: ${missing.join(', ')}.`)
  }
  const ledger = new Ledger(target, options, options.logConnection ?? connection)
  const limit = options.maxBatchLog ? new BatchLimit(options.maxBatchLog) : undefined
  return {
    accessor: ledger,
    attach: (model) => ledger.attach(model),
    record: (changes, recording) => record(ledger, limit, changes, recording),
    ...(limit && { committed: (changes) => limit.warn(target.name, changes, logger) }),
  }
}

/** Logs who changed which field, in a collection on the model's connection. A write that cannot be logged fails. */
export const logHistory = definePlugin<PluginOptions>(NAME, (schema, options) => {
  setUp('logHistory', schema, options)
  return (target) => stagesFor(target, options, target.model.db)
})

/**
 * `logHistory` with two habits of mongoose-log-history: rows go to the default connection, and a row that cannot be
 * stored goes to `logger.error` while the write stands.
 */
export const changeLoggingPlugin = definePlugin<PluginOptions>(
  NAME,
  (schema, options) => {
    setUp('[mongoose-log-history] changeLoggingPlugin', schema, options)
    return (target) => ({
      ...stagesFor(target, options, target.model.base.connection),
      onRecordError: (error) => (options.logger ?? console).error(error, error.message),
    })
  },
  // There a base and its discriminator can each keep a log under a name of its own.
  { distinguish: ({ modelName }) => modelName && `as ${modelName}` },
)
