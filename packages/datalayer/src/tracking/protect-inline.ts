import { withoutWritesTo } from '@goosetrail/core/internal'
import { type Doc, type Image, type Stages, valueAt } from '@goosetrail/core/kit'

/** Makes an update's pipeline from the document as it is, or from null for an upsert's insert. */
export type Rebuild = (current: Image | null) => Doc[]

/** Stages that keep writes from dropping or overwriting inline history, such as a save of a stale copy. */
export function protectInline(field: string): Pick<Stages, 'rewrite' | 'encode'> {
  const kept = (current: Image | null) => {
    const history = valueAt(current?.exact, [field])
    return history === undefined ? { $unset: field } : { $set: { [field]: { $literal: history } } }
  }
  return {
    rewrite(write) {
      if (write.kind !== 'replace') return undefined
      const { document, ...rest } = write
      const $replaceWith = { $mergeObjects: [{ _id: '$_id' }, { $literal: document }] }
      return { ...rest, kind: 'update', update: [{ $replaceWith }] }
    },
    encode(write) {
      if (write.kind !== 'update') return undefined
      const { update } = write
      if (Array.isArray(update)) {
        const rebuild = (write.options.rebuild as Rebuild | undefined) ?? (() => update)
        return { ...write, derive: (current) => [...rebuild(current), kept(current)] }
      }
      return { ...write, update: withoutWritesTo(update, field) }
    },
  }
}
