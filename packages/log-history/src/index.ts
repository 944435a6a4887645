import { buildLogEntry, getTrackedChanges } from './manual/build-row.js'
import { getLogHistoryModel } from './manual/log-model.js'
import { pruneLogHistory } from './manual/prune-log-history.js'
import { changeLoggingPlugin } from './plugin.js'
import { decompressObject } from './values/compression.js'

export type { FieldChangeType, FieldLog } from './field-log.js'
export type { LogHistoryStatics } from './histories-by-id.js'
export { type LogFormat, type Logs, logsOf } from './logs-of.js'
export { type BuildLogEntryParams, buildLogEntry, extractLogContext, getTrackedChanges } from './manual/build-row.js'
export { ChangeLogPlugin } from './manual/change-log-plugin.js'
export {
  getLogHistoryModel,
  type LogHistoryDocument,
  type LogHistoryModel,
  logHistorySchema,
  logSchema,
} from './manual/log-model.js'
export { type PruneOptions, pruneLogHistory } from './manual/prune-log-history.js'
export {
  type ArrayDiff,
  areValuesEqual,
  arrayToKeyMap,
  deepClone,
  diffSimpleArray,
  isDate,
  isEqual,
  isIsoDateString,
  isObject,
  parseHumanTime,
} from './manual/values.js'
export { type Logger, type PluginOptions, type SoftDeleteConfig, validatePluginOptions } from './options.js'
export { changeLoggingPlugin, logHistory } from './plugin.js'
export type { LogChange, LogEntry } from './reading/entry.js'
export type { LogPage, LogQuery } from './reading/query.js'
export type { ChangeType, LogHistoryEntry } from './row.js'
export { exists } from './tracked-changes.js'
export type { ArrayType, ContextFields, TrackedField } from './tracked-field.js'
export { getValueByPath, setByPath } from './values/by-path.js'
export { compressObject, decompressObject } from './values/compression.js'
export { valueToString } from './values/text.js'

export default {
  changeLoggingPlugin,
  buildLogEntry,
  getTrackedChanges,
  getLogHistoryModel,
  pruneLogHistory,
  decompressObject,
}
