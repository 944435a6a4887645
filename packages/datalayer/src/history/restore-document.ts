import { inCallersTransaction } from '@goosetrail/core/internal'
import { type Doc, type Image, is } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { type Id, idFrom } from '../ids.js'
import type { Annotation } from '../layers/call-options.js'
import { insertStamps, type Stored, type User, updateStamps } from '../layers/stamps.js'
import { annotate } from '../tracking/annotate.js'
import { type HistoryEntry, layoutIn } from '../tracking/entry.js'
import { currentLayout, type Layout, type TrackerOptions, trackerRules, trackingFor } from '../tracking/options.js'
import type { Rebuild } from '../tracking/protect-inline.js'
import { TrackedFields } from '../tracking/tracked-fields.js'
import { trackerFor } from '../tracking/tracker.js'
import { findEntry } from './find-entry.js'
import { readLatest } from './get-history.js'
import { checkUnknownId, type HistoryOptions, historyRules, openReader, type Reader } from './reader.js'

interface RestoreOptions extends HistoryOptions, TrackerOptions, Annotation {
  /** Whom the document's stamps and the new entry name. */
  user?: User | null | undefined
}

const rules = {
  ...trackerRules,
  ...historyRules,
  trail: is.object,
  user: { expects: 'an object with an id', accepts: (value: unknown) => typeof value === 'object' },
}

/** How a history goes on: as its newest entry was made. Entries of mongo-datalayer only show where they are. */
function continuing(current: Layout, { entry, summaries, inline }: Awaited<ReturnType<typeof readLatest>>): Layout {
  const known = layoutIn(entry)
  if (known) return known
  if (inline.field) return { ...current, storage: 'inline', historyField: inline.field }
  if (summaries.length === 0) return { ...current, storage: 'collection', archiveAfter: false }
  const sealed = summaries.findLast(({ archived }) => archived)
  return { ...current, storage: 'collection', archiveAfter: current.archiveAfter || (sealed?.count ?? 1000) }
}

function stamped(restored: Doc, current: Image | null, user: User | null | undefined): Doc {
  const { updatedBy, ...document } = restored
  if (!current) return { ...document, ...insertStamps(user), ...document, ...updateStamps(user) }
  // As in any update without a user, `updatedBy` stays as it is.
  const kept = !user && 'updatedBy' in current.exact && { updatedBy: current.exact.updatedBy }
  return { ...document, ...kept, ...updateStamps(user) }
}

async function restore(reader: Reader, id: Id, historyId: unknown, options: RestoreOptions): Promise<Doc | null> {
  const { name: collection } = reader
  const { session, stringIds, user, trail, ...chosen } = options
  const documentId = idFrom(collection, id, reader)
  const latest = await readLatest(reader, documentId)
  if (!latest.entry) await checkUnknownId(reader, documentId)
  const entry = await findEntry(reader, historyId, { id: documentId })

  const current = currentLayout(collection)
  const layout = continuing(current, latest)
  // A field that any of these keeps out of history may be a secret, and must not reach the restore's own entry.
  const ignoreFields = [...new Set([layout, current, chosen].flatMap((each) => each.ignoreFields ?? []))]
  const tracking = trackingFor(collection, { ...layout, ...chosen, ignoreFields })
  const inline = { storage: 'inline', historyField: latest.inline.field } as const
  const fields = new TrackedFields([tracking, layoutIn(entry) ?? {}, inline])
  // Snapshots of mongo-datalayer hold unwatched fields too, and a deleted document has no newer values to spare.
  const reviving = new TrackedFields([{ ...tracking, watchFields: [] }])

  // Core calls this with the document as it is, and again if another write gets in between.
  const rebuild: Rebuild = (image) => {
    const restored = (image ? fields : reviving).restored({ _id: null, ...entry.snapshot }, image?.exact)
    return [
      { $replaceWith: { $literal: stamped({ ...restored, _id: image ? image.id : entry.documentId }, image, user) } },
    ]
  }
  return trackerFor(collection, tracking).collection.findOneAndUpdate(
    { _id: { $eq: entry.documentId } },
    rebuild(null),
    {
      session,
      rebuild,
      upsert: true,
      returnDocument: 'after',
      trail: { ...annotate(tracking, user, { trail }), intent: 'restore' },
    },
  )
}

/**
 * Puts a document's tracked fields back as one of its entries has them, and returns the document. A deleted one is
 * revived. Fields that are ignored, or were when the entry was made, stay as they are. The restore is recorded.
 */
export async function restoreDocument<T = Document>(
  collection: string,
  id: Id,
  historyId: HistoryEntry['_id'],
  given?: RestoreOptions,
): Promise<Stored<T>> {
  const [reader, options] = openReader('restoreDocument', collection, given, rules)
  return (await inCallersTransaction(reader.session, () => restore(reader, id, historyId, options))) as Stored<T>
}
