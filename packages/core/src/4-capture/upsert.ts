import { bsonType, type Doc, isDoc, overlap, valueAt } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { equalityIn } from '../1-values/id-forms.js'
import { narrow } from '../1-values/narrow.js'
import type { Image } from '../2-contract/image.js'
import type { Replace, UpdateWrite } from '../2-contract/operation.js'
import { newEpoch } from '../2-contract/revision.js'
import type { Store } from '../3-server/store.js'
import type { UnitOfWork } from './unit-of-work.js'

// The server builds an upsert's new document from the equality conditions of its filter. Core lets it, since only the
// server knows the result exactly, and then checks that it did.

/**
 * A filter with the same equality conditions that no stored document meets, so that the upsert cannot update one that
 * core has not read. It asks for an epoch that is new. A condition that can never hold would not do: MongoDB 8 reduces
 * such a filter to false before it builds the document. A range adds nothing to that document, as the manual says.
 */
export function insertOnlyFilter(store: Store, filter: Doc): Doc {
  const unused = newEpoch(store.bson)
  return narrow(filter, { [`${store.revisionField}.e`]: { $gte: unused, $lte: unused } })
}

/** The paths that a filter gives a value, which the manual says an upsert copies. */
function seededPaths(filter: unknown): string[] {
  if (!isDoc(filter)) return []
  return Object.entries(filter).flatMap(([path, condition]) => {
    if (path === '$and' && Array.isArray(condition)) return condition.flatMap(seededPaths)
    return equalityIn(condition) !== undefined && !path.startsWith('$') ? path : []
  })
}

/** The paths that an update may take away again. Undefined if it may take any but `_id`. */
function writtenPaths(write: UpdateWrite | Replace): string[] | undefined {
  if (write.kind === 'replace') return undefined
  const steps = Array.isArray(write.update) ? write.update.flatMap(Object.entries) : Object.entries(write.update)
  if (Array.isArray(write.update) && steps.some(([name]) => name !== '$set' && name !== '$addFields')) return undefined
  return steps.flatMap(([name, paths]) => [
    ...Object.keys(paths),
    ...(name === '$rename' ? Object.values<string>(paths) : []),
  ])
}

/** Whether a new document has what its filter should have given it. */
export function isSeeded(write: UpdateWrite | Replace, { raw }: Image): boolean {
  const id = equalityIn(write.filter._id)
  // A server that drops the filter's `_id` makes an ObjectId in its place.
  if (id !== undefined && bsonType(raw._id) === 'ObjectId' && !equal(id, raw._id)) return false
  const written = writtenPaths(write)
  const kept = written ? seededPaths(write.filter).filter((path) => !written.some((other) => overlap(path, other))) : []
  return kept.every((path) => valueAt(raw, path.split('.')) !== undefined)
}

/** Throws for a server that has inserted a wrong document. Without a transaction to abort, it removes that first. */
export async function refuseUpsert(unit: UnitOfWork, inserted: Doc, problem: string): Promise<never> {
  const { store } = unit
  if (unit.atomic) unit.wrote = true
  else await unit.stored(store.raw.deleteMany(inserted, unit.options('own', {})))
  const message = `${store.name}: this server ${problem}, as MongoDB does. The document was not kept.`
  throw new GoosetrailError('UNSUPPORTED_SERVER', message)
}
