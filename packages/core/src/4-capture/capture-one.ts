import type { Doc } from '../1-values/doc.js'
import { GoosetrailError, messageOf } from '../1-values/errors/goosetrail-error.js'
import { exactRead } from '../1-values/exact-form.js'
import { narrow } from '../1-values/narrow.js'
import { needsServer, wantsAfter } from '../1-values/projection.js'
import type { Image } from '../2-contract/image.js'
import { type FilteredWrite, type Replace, type UpdateWrite, updateFor } from '../2-contract/operation.js'
import { firstRevision, newEpoch, nextRevision, type Revision, withNextRevision } from '../2-contract/revision.js'
import { backOff } from '../3-server/back-off.js'
import { guardOf, pinOf } from '../3-server/guard.js'
import { foreignHiddenField, hasForeignHiddenField } from '../3-server/hidden-field-errors.js'
import { readImage } from '../3-server/read-images.js'
import { latestRead } from '../3-server/reads.js'
import { DUPLICATE_KEY, isServerError } from '../3-server/server-errors.js'
import { deadlineOf } from '../3-server/transactions/own-transaction.js'
import { checkReplaced } from './discriminator-secrets.js'
import { type Guess, guessFor, withFields } from './early-amendments.js'
import { isUnmodified, NO_MATCH, type Outcome } from './outcome.js'
import { isPredictable } from './predict.js'
import { predictImage } from './predict-image.js'
import type { UnitOfWork } from './unit-of-work.js'
import { insertOnlyFilter, isSeeded, refuseUpsert } from './upsert.js'

const returning = (returnDocument: 'before' | 'after') => ({ returnDocument, ...exactRead })

/** Whether the write could destroy a value that cannot be decoded. A document that is being saved has been decoded. */
function endangersSecret({ plugins }: UnitOfWork, write: FilteredWrite): boolean {
  if (!plugins.decodes || (write.source.document && !write.source.query)) return false
  return write.kind !== 'update' || plugins.updatesSecret(write.update)
}

/** A reply with a write concern error loses BSON types, so where one is likely the image before is read first. */
function mayGoUnconfirmed({ writeConcern, store }: UnitOfWork): boolean {
  const { w = 1, wtimeout, wtimeoutMS = wtimeout } = (writeConcern ?? store.client.writeConcern ?? {}) as Doc
  return w !== 1 && (w !== 'majority' || Boolean(wtimeoutMS))
}

/** Whether one `findAndModify` can choose the document, write it and return the image before. */
export function takesOneTrip(unit: UnitOfWork, write: FilteredWrite): boolean {
  // Before MongoDB 7.1, a sharded findAndModify needs the shard key.
  if (unit.store.shardKey.some((path) => !(path in write.filter))) return false
  if (needsServer(write.options.projection)) return false
  const plain = write.kind === 'delete' || (write.kind === 'update' && !write.derive && isPredictable(write.update))
  return plain && (unit.atomic || !(endangersSecret(unit, write) || mayGoUnconfirmed(unit)))
}

/** Amends and keeps what has been written, and counts it. */
async function afterWrite(
  unit: UnitOfWork,
  write: FilteredWrite,
  before: Image | null,
  stored: Image | null,
): Promise<Outcome> {
  unit.wrote = true
  const spareEpoch = stored || before?.hidden ? undefined : newEpoch(unit.store.bson)
  const [after = null] = await unit.amend.afterWrite(unit, [
    { write, at: unit.timeOf(write), before, after: stored, spareEpoch },
  ])
  if (!before) return { matched: 0, modified: 0, before, after, upserted: true }
  return { matched: 1, modified: isUnmodified(before, stored, after) ? 0 : 1, before, after }
}

function decodeWritten({ store }: UnitOfWork, before: Image): void {
  try {
    void before.exact
  } catch (cause) {
    const message = `${store.name}: The write was stored, but it could not be recorded. ${messageOf(cause)}`
    throw new GoosetrailError('RECORD_FAILED', message, { cause, stored: true, rows: [] })
  }
}

async function updateInOneTrip(unit: UnitOfWork, write: UpdateWrite, options: Doc, guess?: Guess): Promise<Outcome> {
  const { store } = unit
  const epoch = newEpoch(store.bson)
  const update = withFields(write.update as Doc, guess?.fields)
  const revised = withNextRevision(update, store.revisionField, epoch)
  const before = await unit.imageFrom(store.raw.findOneAndUpdate(guess?.filter ?? write.filter, revised, options))
  if (!before) return guess ? updateInOneTrip(unit, write, options) : NO_MATCH
  unit.wrote = true
  if (!unit.atomic) decodeWritten(unit, before)
  const after = await predictImage(unit, before, update, epoch)
  if (guess) unit.syncDocument(write, guess.fields, after)
  return afterWrite(unit, write, before, after)
}

async function inOneTrip(unit: UnitOfWork, write: FilteredWrite): Promise<Outcome> {
  const { store } = unit
  const options = Object.assign(unit.options('both', write.options), returning('before'))
  if (write.kind === 'update') return updateInOneTrip(unit, write, options, guessFor(unit, write))
  const before = await unit.imageFrom(store.raw.findOneAndDelete(write.filter, options))
  return before ? afterWrite(unit, write, before, null) : NO_MATCH
}

/** The write with the update that it has for this document, or for none. */
async function derived<Given extends FilteredWrite>(write: Given, before: Image | null): Promise<Given> {
  return write.kind === 'update' && write.derive ? { ...write, update: await updateFor(write, before) } : write
}

/** Sends an update or a replacement for one document, or for none if `before` is null, and returns the image after. */
async function send(
  unit: UnitOfWork,
  write: UpdateWrite | Replace,
  filter: Doc,
  before: Image | null,
): Promise<Image | null> {
  const { store } = unit
  const field = store.revisionField
  const hidden: Revision = before
    ? nextRevision(before.hidden, newEpoch(store.bson))
    : firstRevision(store.bson, unit.plugins.marksFor(write))
  const options = { upsert: !before, ...unit.options('write', write.options), ...returning('after') }
  if (write.kind === 'replace') {
    return unit.imageFrom(store.raw.findOneAndReplace(filter, { ...write.document, [field]: hidden }, options))
  }
  const given = write.update
  let update: Doc | Doc[]
  if (Array.isArray(given)) update = [{ $unset: field }, ...given, { $set: { [field]: { $literal: hidden } } }]
  else if (before) update = withNextRevision(given, field, hidden.e[0])
  else update = { ...given, $setOnInsert: { ...(given.$setOnInsert as Doc), [field]: hidden } }
  return unit.imageFrom(store.raw.findOneAndUpdate(filter, update, options))
}

async function readProjected(unit: UnitOfWork, write: FilteredWrite, filter: Doc): Promise<Doc | null> {
  const { hint, sort, ...options } = unit.options('read', write.options)
  return unit.store.raw.findOne(filter, {
    ...options,
    projection: write.options.projection,
    ...latestRead(unit.session),
  })
}

async function withProjectedAfter(unit: UnitOfWork, write: FilteredWrite, outcome: Outcome): Promise<Outcome> {
  if (!outcome.after || !needsServer(write.options.projection) || !wantsAfter(write.options)) return outcome
  return { ...outcome, projected: await readProjected(unit, write, pinOf(unit.store, outcome.after, write.options)) }
}

/** Writes the document of an image. Undefined if it has changed since, which cannot happen in a transaction. */
export async function writeImage(unit: UnitOfWork, write: FilteredWrite, before: Image): Promise<Outcome | undefined> {
  const { store } = unit
  if (hasForeignHiddenField(store, before)) throw foreignHiddenField(store)
  // Decoded now, so that a document that cannot be read is never overwritten.
  void before.exact
  if (write.kind === 'replace') checkReplaced(unit, write, before.stored)
  const sent = await derived(write, before)
  const filter = narrow(write.filter, unit.atomic ? pinOf(store, before, write.options) : guardOf(store, before, sent))
  // Also when the caller wants the document after: a projection that the server refuses must stop the write.
  const projected = needsServer(write.options.projection) ? await readProjected(unit, write, filter) : undefined
  if (projected === null) return undefined

  if (sent.kind === 'delete') {
    const { deletedCount } = await unit.stored(store.raw.deleteOne(filter, unit.options('write', write.options)))
    return deletedCount === 0 ? undefined : { ...(await afterWrite(unit, write, before, null)), projected }
  }
  const after = await send(unit, sent, filter, before)
  if (!after) return undefined
  return withProjectedAfter(unit, write, { ...(await afterWrite(unit, write, before, after)), projected })
}

/** Undefined if another writer has just inserted a match. */
async function insertForUpsert(unit: UnitOfWork, write: UpdateWrite | Replace): Promise<Outcome | undefined> {
  try {
    const sent = await derived(write, null)
    const stored = (await send(unit, sent, insertOnlyFilter(unit.store, write.filter), null)) as Image
    if (!isSeeded(sent, stored))
      await refuseUpsert(unit, pinOf(unit.store, stored), 'did not build a new document from the filter of an upsert')
    return withProjectedAfter(unit, write, await afterWrite(unit, write, null, stored))
  } catch (error) {
    const raced = !unit.atomic && isServerError(error) && error.code === DUPLICATE_KEY
    if (raced && (await readImage(unit.store, write.filter, unit.options('read', write.options)))) return undefined
    throw error
  }
}

async function attempt(unit: UnitOfWork, write: FilteredWrite): Promise<Outcome | undefined> {
  if (takesOneTrip(unit, write)) {
    const outcome = await inOneTrip(unit, write)
    if (outcome.matched > 0) return outcome
  } else {
    const before = await readImage(unit.store, write.filter, unit.options('read', write.options))
    if (before) return writeImage(unit, write, before)
  }
  return write.kind !== 'delete' && write.options.upsert ? insertForUpsert(unit, write) : NO_MATCH
}

/** Runs a write to at most one document, and learns its images. */
export async function captureOne(unit: UnitOfWork, write: FilteredWrite): Promise<Outcome> {
  const deadline = deadlineOf(unit.store, write.options)
  for (let tries = 0; ; tries++) {
    const outcome = await attempt(unit, write)
    if (outcome) return outcome
    if (Date.now() > deadline) {
      const problem = 'kept changing between being read and being written, so nothing was written. Try again.'
      throw new GoosetrailError('CONTENTION', `A document of ${unit.store.name} ${problem}`)
    }
    await backOff(tries)
    unit.resetTime()
  }
}
