import type { Doc } from '../1-values/doc.js'
import { equal, identical } from '../1-values/equal.js'
import { fingerprint } from '../1-values/fingerprint.js'
import { narrow } from '../1-values/narrow.js'
import type { Captured } from '../2-contract/change.js'
import type { Image } from '../2-contract/image.js'
import type { Amendment } from '../2-contract/stages.js'
import { backOff } from '../3-server/back-off.js'
import { fieldGuard, pinOf, revisionGuard } from '../3-server/guard.js'
import { readImage } from '../3-server/read-images.js'
import { guardedBatch } from '../4-capture/guarded-batch.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'

export interface Amended {
  readonly captured: Captured
  readonly image: Image
  readonly amendment: Amendment
}

/** Asks the plugins for a write's amendment to the document as it now is. */
type Again = (captured: Captured, current: Image) => Promise<Amendment | undefined>

function toUpdate(amendment: Amendment): Doc {
  const entries = Object.entries(amendment)
  const removed = entries.filter(([, value]) => value === undefined)
  if (removed.length === 0) return { $set: amendment }
  return {
    $set: Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
    $unset: Object.fromEntries(removed.map(([path]) => [path, 1])),
  }
}

function storeAtomically({ store }: UnitOfWork, items: readonly Amended[], options: Doc): Promise<unknown> {
  const [{ image, amendment }] = items as [Amended]
  if (items.length === 1) return store.raw.updateOne(pinOf(store, image), toUpdate(amendment), options)
  const groups = new Map<string, { ids: unknown[]; update: Doc }>()
  for (const { image, amendment } of items) {
    const update = toUpdate(amendment)
    const key = fingerprint(update)
    if (!groups.get(key)?.ids.push(image.id)) groups.set(key, { ids: [image.id], update })
  }
  const operations = [...groups.values()].map(({ ids, update }) => ({
    updateMany: { filter: { _id: { $in: ids } } as Doc, update },
  }))
  return store.raw.bulkWrite(operations, options)
}

/**
 * A write that nobody watches leaves the revision alone. It can still shift an array under a position in the
 * amendment, remove an object that the amendment would bring back, or store a later date of its own.
 */
function fieldsAtRisk(amendment: Amendment): string[] {
  const paths = Object.keys(amendment).filter((path) => path.includes('.') || amendment[path] instanceof Date)
  return paths.map((path) => path.split('.', 1)[0] as string)
}

function guarded({ store }: UnitOfWork, image: Image, amendment: Amendment, fields = fieldsAtRisk(amendment)) {
  return {
    filter: narrow({ ...pinOf(store, image), ...revisionGuard(store, image) }, fieldGuard(image, fields) ?? {}),
    update: { ...toUpdate(amendment), $inc: { [`${store.revisionField}.a`]: 1 } },
  }
}

/** When another writer gets in first, the plugins are asked again about the document as it now is. */
async function storeAlone(unit: UnitOfWork, item: Amended, options: Doc, again: Again): Promise<void> {
  const { store } = unit
  let image = item.image
  let amendment: Amendment | undefined = item.amendment
  let fields: string[] | undefined
  for (let tries = 0; amendment; tries++) {
    const { filter, update } = guarded(unit, image, amendment, fields)
    if ((await unit.stored(store.raw.updateOne(filter, update, options))).matchedCount > 0) return
    await backOff(tries)
    const current = await readImage(store, pinOf(store, image), { session: unit.session })
    if (!current || !equal(current.epoch, item.image.epoch)) return
    // A value that does not match itself once it has been read would be tried for ever.
    fields = identical(current.raw, image.raw) ? [] : undefined
    image = current
    amendment = await again(item.captured, image)
  }
}

/** Stores the amendments of documents that have just been written. */
export async function storeAmendments(unit: UnitOfWork, items: readonly Amended[], again: Again): Promise<unknown> {
  const [first] = items
  if (!first) return
  const options = unit.options('own', first.captured.write.options)
  if (unit.atomic) return storeAtomically(unit, items, options)
  const updates = items.length > 1 ? items.map(({ image, amendment }) => guarded(unit, image, amendment)) : []
  for (let done = 0; done < items.length; done++) {
    if (done < items.length - 1) done += (await guardedBatch(unit, updates.slice(done), options)).applied
    if (done < items.length) await storeAlone(unit, items[done] as Amended, options, again)
  }
}
