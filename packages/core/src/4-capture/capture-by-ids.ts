import type { AnyBulkWriteOperation } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { flagConditionsOf, meetsFlags } from '../1-values/flag-conditions.js'
import { equalityIn, idKey, isSimpleId } from '../1-values/id-forms.js'
import type { Image } from '../2-contract/image.js'
import type { UpdateWrite, Write } from '../2-contract/operation.js'
import { newEpoch, withNextRevision } from '../2-contract/revision.js'
import { pinOf } from '../3-server/guard.js'
import { hasForeignHiddenField } from '../3-server/hidden-field-errors.js'
import { readImages } from '../3-server/read-images.js'
import { isWriteError } from '../3-server/server-errors.js'
import { earlyAmendmentsFor, withFields } from './early-amendments.js'
import { isUnmodified, type Outcome } from './outcome.js'
import { decimalPaths, isPredictable } from './predict.js'
import { predictImage } from './predict-image.js'
import type { UnitOfWork } from './unit-of-work.js'

// In a transaction, predictable updates to different documents take two commands between them, a read and a write.

/** The options that `bulkWrite` takes for each write, and not for the call. */
export const ITEM_OPTIONS = ['upsert', 'arrayFilters', 'collation', 'hint', 'sort']

/** A write, and the one document that it matches. */
export interface MatchedUpdate {
  readonly write: UpdateWrite
  readonly before: Image
}

function isUpdateById(write: Write): write is UpdateWrite {
  if (write.kind !== 'update' || write.derive || !isPredictable(write.update)) return false
  const { _id } = write.filter
  const isPinned = isSimpleId(_id) || (isSimpleId(equalityIn(_id)) && Object.keys(_id as Doc).length === 1)
  return isPinned && flagConditionsOf(write.filter) !== undefined && !ITEM_OPTIONS.some((name) => write.options[name])
}

/** Reads the document of each write. Undefined unless each is certain to match one of its own, with a known result. */
export async function matchByIds(unit: UnitOfWork, writes: readonly Write[]): Promise<MatchedUpdate[] | undefined> {
  const { store } = unit
  if (!unit.atomic || writes.length < 3 || store.shardKey.length > 0 || !writes.every(isUpdateById)) return undefined
  const ids = writes.map(({ filter }) => equalityIn(filter._id))
  if (new Set(ids.map(idKey)).size < ids.length) return undefined
  const options = { ...unit.options('read', (writes[0] as Write).options), batchSize: ids.length + 1 }
  const images = await readImages(store, { _id: { $in: ids } }, options)
  const byId = new Map(images.map((image) => [idKey(image.id), image]))
  const matched = writes.flatMap((write, index) => {
    const before = byId.get(idKey(ids[index]))
    if (!before || !meetsFlags(before.raw, flagConditionsOf(write.filter) ?? [])) return []
    if (hasForeignHiddenField(store, before)) return []
    return decimalPaths(before.raw, write.update as Doc).length > 0 ? [] : { write, before }
  })
  return matched.length === writes.length && images.length === writes.length ? matched : undefined
}

/** Sends the updates in one command. `report` gets the outcome of each that the server took, also if it then refused one. */
export async function captureByIds(
  unit: UnitOfWork,
  matched: readonly MatchedUpdate[],
  report: (outcome: Outcome) => void,
): Promise<void> {
  const { store } = unit
  const operations: AnyBulkWriteOperation[] = []
  const written = []
  for (const { write, before } of matched) {
    const fields = earlyAmendmentsFor(unit, write)(before)
    const [update, epoch] = [withFields(write.update as Doc, fields), newEpoch(store.bson)]
    const revised = withNextRevision(update, store.revisionField, before.hidden ? undefined : epoch)
    operations.push({ updateOne: { filter: pinOf(store, before), update: revised } })
    const after = await predictImage(unit, before, update, epoch)
    if (fields) unit.syncDocument(write, fields, after)
    written.push({ write, at: unit.timeOf(write), before, after })
  }
  const outcomeOf = (before: Image, after: Image, amended?: Image | null) => ({
    matched: 1,
    modified: isUnmodified(before, after, amended ?? after) ? 0 : 1,
  })
  try {
    const options = unit.options('write', (matched[0] as MatchedUpdate).write.options)
    await store.raw.bulkWrite(operations, { ...options, ordered: true })
  } catch (error) {
    const taken = isWriteError(error) ? written.slice(0, error.writeErrors[0].index) : []
    unit.wrote ||= taken.length > 0
    for (const { before, after } of taken) report(outcomeOf(before, after))
    throw error
  }
  unit.wrote = true
  const amended = await unit.amend.afterWrite(unit, written)
  for (const [index, { before, after }] of written.entries()) report(outcomeOf(before, after, amended[index]))
}
