import { plainReply } from '../1-values/exact-form.js'
import type { Image } from '../2-contract/image.js'
import { newEpoch, nextRevision, storedMark } from '../2-contract/revision.js'
import type { TouchOptions } from '../2-contract/target.js'
import { guardOf } from './guard.js'
import { foreignHiddenField, hasForeignHiddenField } from './hidden-field-errors.js'
import type { Store } from './store.js'
import { acknowledged } from './write-concern.js'

/** See `Target.touch`. */
export async function touch(store: Store, image: Image, options: TouchOptions): Promise<Image | null> {
  const field = store.revisionField
  if (hasForeignHiddenField(store, image)) throw foreignHiddenField(store)
  const next = nextRevision(image.hidden, newEpoch(store.bson))
  const n = Math.max(options.revision ?? next.n, image.revision, 1)
  const marks = [...new Set([...image.marks, ...(options.mark ? [options.mark] : [])])]
  const $set = {
    [field]: { ...next, n, ...(marks.length > 0 && { m: marks.map((mark) => storedMark(store.bson, mark)) }) },
  }
  const { matchedCount } = await store.raw.updateOne(
    guardOf(store, image),
    { $set },
    { ...plainReply, session: options.session ?? undefined, ...acknowledged(store, options.session) },
  )
  return matchedCount === 0 ? null : store.imageOf({ ...image.raw, ...$set })
}
