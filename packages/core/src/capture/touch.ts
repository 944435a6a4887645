import type { Engine } from '../target/engine.js'
import type { ReadOptions } from '../target/target.js'
import { guardOf } from './guard.js'
import type { Image } from './image.js'
import { newEpoch, nextRevision } from './revision.js'

export async function touch(
  engine: Engine,
  image: Image,
  options: ReadOptions & { mark?: string },
): Promise<Image | null> {
  const marks = [...new Set([...image.marks, ...(options.mark ? [options.mark] : [])])]
  const hidden = { ...nextRevision(image.hidden, newEpoch(engine)), ...(marks.length > 0 && { m: marks }) }
  const $set = { [engine.revisionField]: hidden }
  const { matchedCount } = await engine.raw.updateOne(
    guardOf(engine, image),
    { $set },
    { session: options.session ?? undefined },
  )
  return matchedCount === 0 ? null : engine.imageOf({ ...image.raw, ...$set })
}
