import type { Doc } from '../1-values/doc.js'
import { fingerprint } from '../1-values/fingerprint.js'
import { mapLimited } from '../1-values/map-limited.js'
import { narrow } from '../1-values/narrow.js'
import { pathsOf } from '../1-values/update-paths.js'
import type { Captured } from '../2-contract/change.js'
import type { Image } from '../2-contract/image.js'
import type { ManyWrite, UpdateWrite } from '../2-contract/operation.js'
import { newEpoch, withNextRevision } from '../2-contract/revision.js'
import { fieldGuard, pinOf } from '../3-server/guard.js'
import { readImages } from '../3-server/read-images.js'
import { captureOne, writeImage } from './capture-one.js'
import { earlyAmendmentsFor, groupsFor, withFields } from './early-amendments.js'
import { guardedBatch } from './guarded-batch.js'
import { addOutcomes, isUnmodified, NO_MATCH, type Outcome } from './outcome.js'
import { isPredictable } from './predict.js'
import { predictImage } from './predict-image.js'
import type { UnitOfWork } from './unit-of-work.js'

const idsOf = (images: readonly Image[]) => ({ _id: { $in: images.map((image) => image.id) } })

/** The same write for one document alone. */
function forOne(unit: UnitOfWork, write: ManyWrite, image: Image): ManyWrite {
  const { hint, sort, upsert, ...options } = write.options
  return { ...write, many: false, options, filter: narrow(write.filter, pinOf(unit.store, image, options)) }
}

async function oneByOne(unit: UnitOfWork, write: ManyWrite, images: readonly Image[]): Promise<Outcome> {
  let total = NO_MATCH
  for (const image of images) {
    total = addOutcomes(
      total,
      (await writeImage(unit, write, image)) ?? (await captureOne(unit, forOne(unit, write, image))),
    )
  }
  return total
}

/** A bulk delete does not say which documents it was that it deleted, so each takes a command of its own. */
async function deleteEach(unit: UnitOfWork, write: ManyWrite, images: readonly Image[]): Promise<Outcome> {
  const outcomes = await mapLimited(images, unit.session, (image) => captureOne(unit, forOne(unit, write, image)))
  return outcomes.reduce(addOutcomes, NO_MATCH)
}

/** Amends and keeps what a batch has written, and counts it. */
async function afterBatchWrite(
  unit: UnitOfWork,
  write: ManyWrite,
  pairs: readonly Pick<Captured, 'before' | 'after'>[],
): Promise<Outcome> {
  unit.wrote = true
  const shared = { write, at: unit.timeOf(write), spareEpoch: newEpoch(unit.store.bson) }
  const finals = await unit.amend.afterWrite(
    unit,
    pairs.map(({ before, after }) => ({ before, after, ...shared })),
  )
  const modified = pairs.filter(
    ({ before, after }, index) => !isUnmodified(before as Image, after, finals[index]),
  ).length
  return { matched: pairs.length, modified }
}

/** In a transaction nobody else can change the images, so one statement, or a few, write them all. */
async function allAtOnce(unit: UnitOfWork, write: ManyWrite, images: readonly Image[]): Promise<Outcome> {
  const { store } = unit
  const options = unit.options('write', write.options)
  if (write.kind === 'delete') {
    await store.raw.deleteMany(narrow(write.filter, idsOf(images)), options)
    return afterBatchWrite(
      unit,
      write,
      images.map((before) => ({ before, after: null })),
    )
  }
  const epoch = newEpoch(store.bson)
  const updates = new Map<Image, Doc>()
  for (const { update, images: group } of groupsFor(unit, write, images)) {
    const revised = withNextRevision(
      update,
      store.revisionField,
      group.every(({ hidden }) => hidden) ? undefined : epoch,
    )
    await store.raw.updateMany(narrow(write.filter, idsOf(group)), revised, options)
    unit.wrote = true
    for (const image of group) updates.set(image, update)
  }
  const pairs = []
  if (isPredictable(write.update)) {
    for (const before of images)
      pairs.push({ before, after: await predictImage(unit, before, updates.get(before) as Doc, epoch) })
  } else {
    const afters = await readImages(store, idsOf(images), { session: unit.session, batchSize: images.length + 1 })
    const byId = new Map(afters.map((after) => [fingerprint(after.id), after]))
    for (const before of images) pairs.push({ before, after: byId.get(fingerprint(before.id)) as Image })
  }
  return afterBatchWrite(unit, write, pairs)
}

/** Without a transaction, a predictable update goes out as one guarded statement per document. */
async function guardedUpdates(unit: UnitOfWork, write: UpdateWrite, images: readonly Image[]): Promise<Outcome> {
  const { store } = unit
  const { $setOnInsert, ...update } = write.update as Doc
  // The server's time goes with the number of conditions, so the hidden field is compared as one value.
  const fields = [...new Set([store.revisionField, ...pathsOf(update).map((path) => path.split('.')[0] as string)])]
  const epoch = newEpoch(store.bson)
  const earlyAmendments = earlyAmendmentsFor(unit, write)
  const options = unit.options('write', write.options)

  let total = NO_MATCH
  let size = images.length
  for (let done = 0; done < images.length; ) {
    const updates = []
    const own: Doc[] = []
    for (const image of images.slice(done, done + size)) {
      const unchanged = fieldGuard(image, fields)
      if (!unchanged) break
      const guard = narrow(pinOf(store, image, write.options), unchanged)
      const whole = withFields(update, earlyAmendments(image))
      own.push(whole)
      updates.push({
        filter: narrow(write.filter, guard),
        update: withNextRevision(whole, store.revisionField, image.hidden ? undefined : epoch),
      })
    }
    const { applied, refused } =
      updates.length > 0 ? await guardedBatch(unit, updates, options) : { applied: 0, refused: false }
    const pairs = []
    for (const [index, before] of images.slice(done, done + applied).entries())
      pairs.push({ before, after: await predictImage(unit, before, own[index] as Doc, epoch) })
    if (applied > 0) total = addOutcomes(total, await afterBatchWrite(unit, write, pairs))
    done += applied
    if (applied === size) {
      size *= 2
      continue
    }
    // On its own, a statement either succeeds or throws the error that the caller should see.
    const alone = images.slice(done, refused ? undefined : done + 1)
    total = addOutcomes(total, await oneByOne(unit, write, alone))
    done += alone.length
    size = Math.max(applied, 8)
  }
  return total
}

/** Runs a write on those of these ids that still meet its filter. */
export async function captureBatch(unit: UnitOfWork, write: ManyWrite, ids: readonly unknown[]): Promise<Outcome> {
  const { store } = unit
  const { hint, sort, ...options } = unit.options('read', write.options)
  const found = await readImages(store, narrow(write.filter, { _id: { $in: ids } }), {
    ...options,
    batchSize: ids.length + 1,
  })
  const byId = new Map(found.map((image) => [fingerprint(image.id), image]))
  return captureImages(
    unit,
    write,
    ids.flatMap((id) => byId.get(fingerprint(id)) ?? []),
  )
}

/** Runs a write on documents that have just been read: in the unit's transaction, if it has one. */
export async function captureImages(unit: UnitOfWork, write: ManyWrite, images: readonly Image[]): Promise<Outcome> {
  if (images.length === 0) return NO_MATCH
  // A collation can make `$in` match ids that belong to another batch.
  const loosened = Boolean(write.options.collation) && images.some(({ id }) => typeof id === 'string')
  // Decoded now, so that a document that cannot be read is never overwritten.
  for (const image of images) void image.exact

  const uniform = write.kind === 'delete' || (!write.derive && !Array.isArray(write.update))
  if (unit.atomic) return uniform && !loosened ? allAtOnce(unit, write, images) : oneByOne(unit, write, images)
  if (write.kind === 'delete') return deleteEach(unit, write, images)
  return uniform && isPredictable(write.update) ? guardedUpdates(unit, write, images) : oneByOne(unit, write, images)
}
