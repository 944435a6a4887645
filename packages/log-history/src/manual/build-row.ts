import { matchPaths } from '@goosetrail/core'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { contextFrom, type FieldLog, fieldLog } from '../field-log.js'
import type { ChangeType, LogHistoryEntry } from '../row.js'
import { contextValues, rootOf, trackedChanges } from '../tracked-changes.js'
import type { ContextFields, TrackedField } from '../tracked-field.js'
import { compressObject } from '../values/compression.js'
import { Mask, NO_SECRETS } from '../values/mask.js'
import { deepClone } from './values.js'

export interface BuildLogEntryParams {
  model_id: LogHistoryEntry['model_id']
  model_name: string
  change_type: ChangeType
  logs: FieldLog[]
  created_by?: unknown
  original_doc?: unknown
  updated_doc?: unknown
  context?: Record<string, unknown>
  saveWholeDoc?: boolean
  compressDocs?: boolean
}

type Positional = [
  model_id: LogHistoryEntry['model_id'],
  model_name: string,
  change_type: ChangeType,
  logs: FieldLog[],
  created_by?: unknown,
  original_doc?: unknown,
  updated_doc?: unknown,
  context?: Record<string, unknown>,
  saveWholeDoc?: boolean,
  compressDocs?: boolean,
]

// These functions are given no model, so they know of nothing to hide.
const unmasked = new Mask({ redact: matchPaths([]), target: NO_SECRETS })

const pairOf = (before: unknown, after: unknown) => ({
  before: rootOf(deepClone(before)),
  after: rootOf(deepClone(after)),
})

/** The `logs` for the differences between two documents. */
export function getTrackedChanges(
  original: unknown,
  updated: unknown,
  trackedFields: readonly TrackedField[],
): FieldLog[] {
  const changes = trackedChanges(deepClone(original), deepClone(updated), trackedFields ?? [])
  return changes.map((change, index) => fieldLog(change, index, unmasked))
}

/** The `context` that `contextFields` takes from two documents, and from two states of an array item. */
export function extractLogContext(
  contextFields: ContextFields | undefined,
  original: unknown,
  updated: unknown,
  itemBefore?: unknown,
  itemAfter?: unknown,
): Doc | undefined {
  const item = (itemBefore ?? itemAfter) ? pairOf(itemBefore, itemAfter) : undefined
  const values = contextValues(contextFields, pairOf(original, updated), item)
  return values && contextFrom(values, unmasked, [])
}

function named(args: Positional): BuildLogEntryParams {
  const [model_id, model_name, change_type, logs, created_by, original_doc, updated_doc, context, ...flags] = args
  const [saveWholeDoc, compressDocs] = flags
  return {
    model_id,
    model_name,
    change_type,
    logs,
    created_by,
    original_doc,
    updated_doc,
    context,
    saveWholeDoc,
    compressDocs,
  }
}

/** A row to store by hand through `getLogHistoryModel`. It is neither redacted nor encrypted. */
export function buildLogEntry(...args: [params: BuildLogEntryParams] | Positional): LogHistoryEntry {
  const params = isDoc(args[0]) && 'model_id' in args[0] ? (args[0] as BuildLogEntryParams) : named(args as Positional)
  const { model_name: model, model_id, change_type, logs, created_by, context, saveWholeDoc, compressDocs } = params
  const snapshot = (state: unknown) => (compressDocs ? compressObject(state) : deepClone(state) || null)
  return {
    model,
    model_id,
    change_type,
    logs,
    created_by,
    is_deleted: false,
    created_at: new Date(),
    ...(context && { context }),
    ...(saveWholeDoc && { original_doc: snapshot(params.original_doc), updated_doc: snapshot(params.updated_doc) }),
  }
}
