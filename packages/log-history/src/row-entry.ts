import { type Doc, plainNumbers } from '@goosetrail/core/kit'
import { actorOf, type LogEntry, trailFields } from './reading/entry.js'
import type { Layout } from './reading/log-collection.js'
import type { LogHistoryEntry } from './row.js'
import { HAS_LOGS } from './row-schema.js'
import { TRAIL_LAYOUT } from './trail.js'
import { decompressObject } from './values/compression.js'

export const LAYOUT: Layout = {
  ...TRAIL_LAYOUT,
  model: 'model',
  id: 'model_id',
  time: 'created_at',
  actor: 'created_by',
  prefersContext: true,
  changes: 'logs',
  field: 'field_name',
  positions: false,
  withFields: HAS_LOGS,
  visible: { is_deleted: false },
}

/** Decompresses the snapshots that a row has compressed, as `compressDocs` may have changed since it was written. */
export function decompressed(row: Doc): Doc {
  const result = { ...row }
  for (const field of ['original_doc', 'updated_doc']) if (row[field]) result[field] = decompressObject(row[field])
  return result
}

export function entryOf(opened: Doc): LogEntry {
  const row = decompressed(plainNumbers(opened) as Doc)
  const { model, model_id, change_type, created_at, created_by, logs } = row as unknown as LogHistoryEntry
  return {
    model,
    id: model_id,
    kind: change_type,
    at: created_at,
    actor: actorOf(row, created_by),
    changes: (logs ?? []).map((log) => ({
      field: log.field_name,
      kind: log.change_type,
      from: log.from_value,
      to: log.to_value,
    })),
    ...trailFields(row),
  }
}
