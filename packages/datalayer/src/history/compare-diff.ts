import { is } from '@goosetrail/core/kit'
import { type Id, idFrom } from '../ids.js'
import { changesBetween, type HistoryEntry, layoutIn } from '../tracking/entry.js'
import { TrackedFields } from '../tracking/tracked-fields.js'
import { findEntry } from './find-entry.js'
import { asResult, type HistoryOptions, historyRules, openReader } from './reader.js'

/** A top-level field that differs between two snapshots. An absent value is null. */
export interface Difference {
  field: string
  version1: unknown
  version2: unknown
}

interface CompareOptions extends HistoryOptions {
  /** The document that both entries must belong to. With inline storage it saves a scan of the collection. */
  documentId?: Id | undefined
}

const rules = { ...historyRules, documentId: is.anything }

/** What differs between the snapshots of two entries, among the fields that both were tracking. */
export async function compareDiff(
  collection: string,
  historyId1: HistoryEntry['_id'],
  historyId2: HistoryEntry['_id'],
  options?: CompareOptions,
): Promise<Difference[]> {
  const [reader] = openReader('compareDiff', collection, options, rules)
  const documentId = options?.documentId ?? undefined
  const owner = documentId === undefined ? undefined : { id: idFrom(collection, documentId, reader) }
  const first = await findEntry(reader, historyId1, owner)
  const second = await findEntry(reader, historyId2, owner)
  const fields = new TrackedFields([first, second].flatMap((entry) => layoutIn(entry) ?? []))
  const changes = changesBetween(fields.of(first.snapshot), fields.of(second.snapshot))
  return asResult(changes.map(({ field, from, to }) => ({ field, version1: from, version2: to })))
}
