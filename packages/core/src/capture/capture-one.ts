import { GoosetrailError, messageOf } from '../errors/goosetrail-error.js'
import type { Delete, Replace, UpdateWrite } from '../operations/operation.js'
import { needsServer, wantsAfter } from '../operations/projection.js'
import { reflection, settle } from '../stages/amend.js'
import { decodes, touchesSecret } from '../stages/decode.js'
import { checkReplaced } from '../stages/keep-kinds.js'
import { backOff } from '../transactions/back-off.js'
import type { Doc } from '../values/doc.js'
import { exactRead } from '../values/exact-form.js'
import { guardOf, narrow, pinOf } from './guard.js'
import type { Image } from './image.js'
import { isPredictable } from './predict.js'
import { predictImage } from './predict-image.js'
import { type Guess, guessFor, withFields } from './presume.js'
import { imageFrom, readImage } from './read-images.js'
import { firstRevision, newEpoch, nextRevision, type Revision, withNextRevision } from './revision.js'
import { DUPLICATE_KEY, foreignHiddenField, isServerError } from './server-errors.js'
import { isUnmodified, marksFor, NO_MATCH, type Outcome, type Unit } from './unit.js'

export type FilteredWrite = UpdateWrite | Replace | Delete

const RETRY_FOR_MS = 120_000
const returning = (returnDocument: 'before' | 'after') => ({ returnDocument, ...exactRead })

/** Whether the write could destroy a value that cannot be decoded. A document that is being saved has been decoded. */
function mustReadFirst({ engine, atomic }: Pick<Unit, 'engine' | 'atomic'>, write: FilteredWrite): boolean {
  if (atomic || !decodes(engine) || (write.source.document && !write.source.query)) return false
  if (write.kind !== 'update') return true
  return Object.values(write.update).some((paths) =>
    Object.keys(paths as Doc).some((path) => touchesSecret(engine, path)),
  )
}

/** Whether one `findAndModify` can choose the document, write it and return the image before. */
export function takesOneTrip(unit: Pick<Unit, 'engine' | 'atomic'>, write: FilteredWrite): boolean {
  // Before MongoDB 7.1, a sharded findAndModify needs the shard key.
  if (unit.engine.host.shardKey?.some((path) => !(path in write.filter))) return false
  if (needsServer(write.options.projection)) return false
  const plain = write.kind === 'delete' || (write.kind === 'update' && !write.derive && isPredictable(write.update))
  return plain && !mustReadFirst(unit, write)
}

async function conclude(
  unit: Unit,
  write: FilteredWrite,
  before: Image | null,
  stored: Image | null,
): Promise<Outcome> {
  unit.wrote = true
  const spareEpoch = stored || before?.hidden ? undefined : newEpoch(unit.engine)
  const [after = null] = await settle(unit, [{ write, at: unit.timeOf(write), before, after: stored, spareEpoch }])
  if (!before) return { matched: 0, modified: 0, before, after, upserted: true }
  return { matched: 1, modified: isUnmodified(before, stored, after) ? 0 : 1, before, after }
}

function decodeWritten({ engine }: Unit, before: Image): void {
  try {
    void before.exact
  } catch (cause) {
    const message = `${engine.name}: The write was stored, but it could not be recorded. ${messageOf(cause)}`
    throw new GoosetrailError('RECORD_FAILED', message, { cause, stored: true, rows: [] })
  }
}

async function updateInOneTrip(unit: Unit, write: UpdateWrite, options: Doc, guess?: Guess): Promise<Outcome> {
  const { engine } = unit
  const epoch = newEpoch(engine)
  const update = withFields(write.update as Doc, guess?.fields)
  const revised = withNextRevision(update, engine.revisionField, epoch)
  const before = await imageFrom(engine, engine.raw.findOneAndUpdate(guess?.filter ?? write.filter, revised, options))
  if (!before) return guess ? updateInOneTrip(unit, write, options) : NO_MATCH
  unit.wrote = true
  if (!unit.atomic) decodeWritten(unit, before)
  const after = await predictImage(unit, before, update, epoch)
  const reflect = guess && reflection(unit, { write }, guess.fields, after)
  if (reflect) unit.reflections.push(reflect)
  return conclude(unit, write, before, after)
}

async function inOneTrip(unit: Unit, write: FilteredWrite): Promise<Outcome> {
  const { engine } = unit
  const options = Object.assign(unit.options('both', write.options), returning('before'))
  if (write.kind === 'update') return updateInOneTrip(unit, write, options, guessFor(unit, write))
  const before = await imageFrom(engine, engine.raw.findOneAndDelete(write.filter, options))
  return before ? conclude(unit, write, before, null) : NO_MATCH
}

/** The write with the update that it has for this document, or for none. */
async function derived<Kind extends FilteredWrite>(write: Kind, before: Image | null): Promise<Kind> {
  return write.kind === 'update' && write.derive ? { ...write, update: await write.derive(before) } : write
}

/** Sends an update or a replacement for one document, or for none if `before` is null, and returns the image after. */
async function send(
  unit: Unit,
  write: UpdateWrite | Replace,
  filter: Doc,
  before: Image | null,
): Promise<Image | null> {
  const { engine } = unit
  const field = engine.revisionField
  const hidden: Revision = before
    ? nextRevision(before.hidden, newEpoch(engine))
    : firstRevision(engine, marksFor(engine, write))
  const options = { upsert: !before, ...unit.options('write', write.options), ...returning('after') }
  if (write.kind === 'replace') {
    return imageFrom(engine, engine.raw.findOneAndReplace(filter, { ...write.document, [field]: hidden }, options))
  }
  const given = write.update
  let update: Doc | Doc[]
  if (Array.isArray(given)) update = [{ $unset: field }, ...given, { $set: { [field]: { $literal: hidden } } }]
  else if (before) update = withNextRevision(given, field, hidden.e[0])
  else update = { ...given, $setOnInsert: { ...(given.$setOnInsert as Doc), [field]: hidden } }
  return imageFrom(engine, engine.raw.findOneAndUpdate(filter, update, options))
}

async function project(unit: Unit, write: FilteredWrite, filter: Doc): Promise<Doc | null> {
  const { hint, sort, ...options } = unit.options('read', write.options)
  return unit.engine.raw.findOne(filter, {
    ...options,
    projection: write.options.projection,
    readPreference: 'primary',
  })
}

async function withProjectedAfter(unit: Unit, write: FilteredWrite, outcome: Outcome): Promise<Outcome> {
  if (!outcome.after || !needsServer(write.options.projection) || !wantsAfter(write.options)) return outcome
  return { ...outcome, projected: await project(unit, write, pinOf(unit.engine, outcome.after, write.options)) }
}

/** Writes the document of an image. Undefined if it has changed since, which cannot happen in a transaction. */
export async function writeImage(unit: Unit, write: FilteredWrite, before: Image): Promise<Outcome | undefined> {
  const { engine } = unit
  if (!before.hidden && Object.hasOwn(before.raw, engine.revisionField)) throw foreignHiddenField(engine)
  // Decoded now, so that a document that cannot be read is never overwritten.
  void before.exact
  if (write.kind === 'replace') checkReplaced(engine, write, before.stored)
  const sent = await derived(write, before)
  const filter = narrow(
    write.filter,
    unit.atomic ? pinOf(engine, before, write.options) : guardOf(engine, before, sent),
  )
  // Also when the caller wants the document after: a projection that the server refuses must stop the write.
  const projected = needsServer(write.options.projection) ? await project(unit, write, filter) : undefined
  if (projected === null) return undefined

  if (sent.kind === 'delete') {
    const { deletedCount } = await engine.raw.deleteOne(filter, unit.options('write', write.options))
    return deletedCount === 0 ? undefined : { ...(await conclude(unit, write, before, null)), projected }
  }
  const after = await send(unit, sent, filter, before)
  if (!after) return undefined
  return withProjectedAfter(unit, write, { ...(await conclude(unit, write, before, after)), projected })
}

/** Undefined if another writer has just inserted a match. */
async function insertForUpsert(unit: Unit, write: UpdateWrite | Replace): Promise<Outcome | undefined> {
  // Matching nothing makes the server build the document, and keeps it from updating one that core has not read.
  const nothing = { ...write.filter, $and: [...((write.filter.$and as Doc[]) ?? []), { _id: { $in: [] } }] }
  try {
    const stored = await send(unit, await derived(write, null), nothing, null)
    return withProjectedAfter(unit, write, await conclude(unit, write, null, stored))
  } catch (error) {
    const raced = !unit.atomic && isServerError(error) && error.code === DUPLICATE_KEY
    if (raced && (await readImage(unit.engine, write.filter, unit.options('read', write.options)))) return undefined
    throw error
  }
}

async function attempt(unit: Unit, write: FilteredWrite): Promise<Outcome | undefined> {
  if (takesOneTrip(unit, write)) {
    const outcome = await inOneTrip(unit, write)
    if (outcome.matched > 0) return outcome
  } else {
    const before = await readImage(unit.engine, write.filter, unit.options('read', write.options))
    if (before) return writeImage(unit, write, before)
  }
  return write.kind !== 'delete' && write.options.upsert ? insertForUpsert(unit, write) : NO_MATCH
}

/** Runs a write to at most one document, and learns its images. */
export async function captureOne(unit: Unit, write: FilteredWrite): Promise<Outcome> {
  const deadline = Date.now() + (Number(write.options.maxTimeMS) || RETRY_FOR_MS)
  for (let tries = 0; ; tries++) {
    const outcome = await attempt(unit, write)
    if (outcome) return outcome
    if (Date.now() > deadline) {
      const problem = 'kept changing between being read and being written, so nothing was written. Try again.'
      throw new GoosetrailError('CONTENTION', `A document of ${unit.engine.name} ${problem}`)
    }
    await backOff(tries)
    unit.restamp()
  }
}
