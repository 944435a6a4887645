import { GoosetrailError } from '@goosetrail/core'
import type { Connection } from 'mongoose'
import { type Logger, type PluginOptions, type SoftDeleteConfig, validatePluginOptions } from '../options.js'
import { DEFAULT_USER_FIELD } from '../row-user.js'
import type { TrackedField } from '../tracked-field.js'
import { getLogHistoryModel, type LogHistoryModel } from './log-model.js'

function noHooks(): never {
  const message =
    'ChangeLogPlugin makes no hooks, as a hook cannot know what a write stores. Use schema.plugin(changeLoggingPlugin, options).'
  throw new GoosetrailError('UNSUPPORTED', message)
}

/** The plugin's options with their defaults, and the way to its log model. */
export class ChangeLogPlugin {
  readonly modelName: string
  readonly modelKeyId: string
  readonly trackedFields: readonly TrackedField[] | undefined
  readonly contextFields: readonly string[]
  readonly softDelete: SoftDeleteConfig | null
  readonly singleCollection: boolean
  readonly saveWholeDoc: boolean
  readonly compressDocs: boolean
  readonly maxBatchLog: number
  readonly batchSize: number
  readonly logger: Logger
  readonly userField: string | false
  readonly logConnection: Connection | undefined

  constructor(options: PluginOptions & { modelName: string }) {
    validatePluginOptions(options)
    this.modelName = options.modelName
    this.modelKeyId = options.modelKeyId ?? '_id'
    this.trackedFields = options.trackedFields
    this.contextFields = options.contextFields ?? []
    this.softDelete = options.softDelete ?? null
    this.singleCollection = options.singleCollection ?? false
    this.saveWholeDoc = options.saveWholeDoc ?? false
    this.compressDocs = options.compressDocs ?? false
    this.maxBatchLog = options.maxBatchLog ?? Number.POSITIVE_INFINITY
    this.batchSize = options.batchSize ?? Number.POSITIVE_INFINITY
    this.logger = options.logger ?? console
    this.userField = options.userField ?? DEFAULT_USER_FIELD
    this.logConnection = options.logConnection
  }

  getLogHistoryModelPlugin(): LogHistoryModel {
    return getLogHistoryModel(this.modelName, this.singleCollection, this.logConnection)
  }

  readonly createPreSaveHook = noHooks
  readonly createPreInsertManyHook = noHooks
  readonly createPreUpdateHook = noHooks
  readonly createPreUpdateManyHook = noHooks
  readonly createPreDeleteHook = noHooks
}
