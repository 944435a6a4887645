import { createHash } from 'node:crypto'
import { type Doc, fingerprint, isDoc } from '@goosetrail/core/kit'
import { ObjectId } from 'mongodb'

// mongo-datalayer stored paged and inline entries without an `_id`. They are known by their holder and their content,
// which stay the same when `maxHistory` shifts an array.

/** The id of an entry in a page or in a document, whose `_id` is `holder`. */
export function entryId(entry: Doc, holder: unknown): ObjectId | string {
  if (entry.__trail) return entry._id as ObjectId
  return `${holder}-${createHash('sha256').update(fingerprint(entry)).digest('hex').slice(0, 16)}`
}

/** The page or the document that an old entry's id names. Undefined for any other value. */
export function holderOf(id: unknown): ObjectId | undefined {
  return typeof id === 'string' && /^[0-9a-f]{24}-[0-9a-f]{16}$/.test(id) ? new ObjectId(id.slice(0, 24)) : undefined
}

/** An entry without fields that are not its document's own. Old inline snapshots hold all the history before them. */
export function withoutFields(entry: Doc, fields: readonly string[]): Doc {
  const { snapshot, changes } = entry
  if (!isDoc(snapshot) || !fields.some((field) => Object.hasOwn(snapshot, field))) return entry
  return {
    ...entry,
    changes: Array.isArray(changes) ? changes.filter((change) => !fields.includes(change?.field)) : changes,
    snapshot: Object.fromEntries(Object.entries(snapshot).filter(([field]) => !fields.includes(field))),
  }
}
