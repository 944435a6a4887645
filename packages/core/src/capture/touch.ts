import type { Engine } from '../target/engine.js'
import type { ReadOptions } from '../target/target.js'
import { guardOf } from './guard.js'
import type { Image } from './image.js'
import { newEpoch, nextRevision } from './revision.js'
import { foreignHiddenField } from './server-errors.js'

export interface TouchOptions extends ReadOptions {
  readonly mark?: string | undefined
  /** The revision to take in place of the next: a later one, or the present one to add only the mark. Never lowers it. */
  readonly revision?: number | undefined
}

export async function touch(engine: Engine, image: Image, options: TouchOptions): Promise<Image | null> {
  const field = engine.revisionField
  if (!image.hidden && Object.hasOwn(image.raw, field)) throw foreignHiddenField(engine)
  const next = nextRevision(image.hidden, newEpoch(engine))
  const n = Math.max(options.revision ?? next.n, image.revision, 1)
  const marks = [...new Set([...image.marks, ...(options.mark ? [options.mark] : [])])]
  const $set = { [field]: { ...next, n, ...(marks.length > 0 && { m: marks }) } }
  const { matchedCount } = await engine.raw.updateOne(
    guardOf(engine, image),
    { $set },
    { session: options.session ?? undefined },
  )
  return matchedCount === 0 ? null : engine.imageOf({ ...image.raw, ...$set })
}
