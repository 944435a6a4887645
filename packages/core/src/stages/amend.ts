import { type Captured, CapturedChange } from '../capture/change.js'
import { pinOf, revisionGuard } from '../capture/guard.js'
import { guardedBatch } from '../capture/guarded-batch.js'
import type { Image } from '../capture/image.js'
import { withPath } from '../capture/predict.js'
import { readImage } from '../capture/read-images.js'
import { isTransient } from '../capture/server-errors.js'
import { concerns, type Unit } from '../capture/unit.js'
import { GoosetrailError, messageOf } from '../errors/goosetrail-error.js'
import type { Insert } from '../operations/operation.js'
import type { Amendment } from '../plugins/stages.js'
import { backOff } from '../transactions/back-off.js'
import { type Doc, setOwn } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { fingerprint } from '../values/fingerprint.js'

interface Amended {
  readonly captured: Captured
  readonly image: Image
  readonly amendment: Amendment
}

const hasAmenders = ({ engine }: Unit) => engine.plugins.some(({ stages }) => stages.amend)

async function amendmentFor(
  unit: Unit,
  captured: Captured,
  current: Image,
  stored: boolean,
): Promise<Amendment | undefined> {
  const { engine } = unit
  const change = new CapturedChange(engine, captured)
  const merged: Doc = {}
  for (const plugin of engine.plugins) {
    if (!plugin.stages.amend || !concerns(plugin, change)) continue
    try {
      const amendment = await plugin.stages.amend(change, { session: unit.transaction, current: current.plain })
      for (const [path, value] of Object.entries(amendment ?? {})) setOwn(merged, path, engine.exactForm(value))
    } catch (cause) {
      if (isTransient(cause)) throw cause
      const state = stored ? 'The write was stored without it' : 'Nothing was stored'
      const message = `${engine.name}: ${plugin.name} could not amend a write. ${state}. ${messageOf(cause)}`
      throw new GoosetrailError('AMEND_FAILED', message, { cause, stored })
    }
  }
  return Object.keys(merged).length > 0 ? merged : undefined
}

function applied(unit: Unit, image: Image, amendment: Amendment): Image {
  const paths = Object.keys(amendment).sort()
  return unit.engine.imageOf(
    paths.reduce((doc, path) => withPath(doc, path.split('.'), amendment[path]) as Doc, image.raw),
  )
}

function reflection({ engine }: Unit, { write }: Pick<Captured, 'write'>, amendment: Amendment, after: Image) {
  const { document } = write.source
  return document ? () => engine.host.reflect?.(document, amendment, after.plain) : undefined
}

function updateFor(amendment: Amendment): Doc {
  const entries = Object.entries(amendment)
  return {
    $set: Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
    $unset: Object.fromEntries(entries.filter(([, value]) => value === undefined).map(([path]) => [path, 1])),
  }
}

/** A new document is known before it is written, so its amendments go into the insert itself. */
export async function amendBeforeInsert(unit: Unit, write: Insert, image: Image) {
  const captured = { write, at: unit.timeOf(write), before: null, after: image }
  const amendment = hasAmenders(unit) ? await amendmentFor(unit, captured, image, false) : undefined
  if (!amendment) return { after: image, reflect: undefined }
  const after = applied(unit, image, amendment)
  return { after, reflect: reflection(unit, captured, amendment, after) }
}

async function storeInTransaction(unit: Unit, items: readonly Amended[], options: Doc): Promise<void> {
  const groups = new Map<string, { ids: unknown[]; amendment: Amendment }>()
  for (const { image, amendment } of items) {
    const key = items.length === 1 ? '' : fingerprint(updateFor(amendment))
    const group = groups.get(key) ?? { ids: [], amendment }
    group.ids.push(image.id)
    groups.set(key, group)
  }
  const operations = [...groups.values()].map(({ ids, amendment }) => ({
    updateMany: { filter: { _id: { $in: ids } } as Doc, update: updateFor(amendment) },
  }))
  await unit.engine.raw.bulkWrite(operations, options)
}

function guarded({ engine }: Unit, image: Image, amendment: Amendment) {
  return {
    filter: { ...pinOf(engine, image), ...revisionGuard(engine, image) },
    update: { ...updateFor(amendment), $inc: { [`${engine.revisionField}.a`]: 1 } },
  }
}

/** When another writer gets in first, the plugins are asked again about the document as it now is. */
async function storeAlone(unit: Unit, item: Amended, options: Doc): Promise<void> {
  const { engine } = unit
  let image: Image | null = item.image
  let amendment: Amendment | undefined = item.amendment
  for (let tries = 0; amendment; tries++) {
    const { filter, update } = guarded(unit, image, amendment)
    if ((await engine.raw.updateOne(filter, update, options)).matchedCount > 0) return
    await backOff(tries)
    image = await readImage(engine, pinOf(engine, image), { session: unit.session })
    if (!image || !equal(image.epoch, item.image.epoch)) return
    amendment = await amendmentFor(unit, item.captured, image, true)
  }
}

async function store(unit: Unit, items: readonly Amended[]): Promise<void> {
  const [first] = items
  if (!first) return
  const options = unit.options('own', first.captured.write.options)
  if (unit.atomic) return storeInTransaction(unit, items, options)
  for (let done = 0; done < items.length; done++) {
    if (done < items.length - 1) {
      const updates = items.slice(done).map(({ image, amendment }) => guarded(unit, image, amendment))
      done += (await guardedBatch(unit, updates, options)).applied
    }
    if (done < items.length) await storeAlone(unit, items[done] as Amended, options)
  }
}

/**
 * Takes what has just been written through the amend stage, keeps it for the recorders, and returns the final images.
 * Outside a transaction the write stands whatever happens here, so it is kept even if amending fails.
 */
export async function settle(unit: Unit, written: readonly Captured[]): Promise<(Image | null)[]> {
  const final = new Map<Captured, Image>()
  const failures: unknown[] = []
  const fail = (error: unknown): undefined => {
    if (unit.atomic) throw error
    failures.push(error)
  }

  if (hasAmenders(unit)) {
    const items: Amended[] = []
    for (const captured of written) {
      const image = captured.after
      const amendment = image && (await amendmentFor(unit, captured, image, !unit.atomic).catch(fail))
      if (amendment) items.push({ captured, image, amendment })
    }
    await store(unit, items).then(
      () => {
        for (const { captured, image, amendment } of items) {
          const after = applied(unit, image, amendment)
          const reflect = reflection(unit, captured, amendment, after)
          final.set(captured, after)
          if (reflect) unit.reflections.push(reflect)
        }
      },
      (cause) => fail(unit.atomic || cause instanceof GoosetrailError ? cause : notAmended(unit, cause)),
    )
  }

  const afters = written.map((captured) => {
    const after = final.get(captured) ?? captured.after
    unit.keep(after === captured.after ? captured : { ...captured, after })
    return after
  })
  if (failures.length > 0) throw failures[0]
  return afters
}

function notAmended({ engine }: Unit, cause: unknown): GoosetrailError {
  const message = `${engine.name}: the write was stored, but the fields that follow from it were not. ${messageOf(cause)}`
  return new GoosetrailError('AMEND_FAILED', message, { cause, stored: true })
}
