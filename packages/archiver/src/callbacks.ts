import type { Change } from '@goosetrail/core'
import { type Doc, equal, isDoc, mapChildren, setOwn, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { mapDocument, type Row } from './row.js'
import type { Store } from './store.js'

const AS_STORED = { depopulate: true, flattenMaps: true, getters: false, virtuals: false, transform: false }

/** `original` with the edits that led from `before` to `after`. Casting loses types and fields, so the rest is kept. */
function withEdits(original: unknown, before: unknown, after: unknown): unknown {
  if (equal(before, after)) return original
  if (Array.isArray(original) && Array.isArray(before) && Array.isArray(after) && before.length === after.length)
    return after.map((element, index) => withEdits(original[index], before[index], element))
  if (!isDoc(original) || !isDoc(before) || !isDoc(after)) return after
  const edited = { ...original }
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    setOwn(edited, key, withEdits(valueAt(original, [key]), valueAt(before, [key]), valueAt(after, [key])))
  }
  return edited
}

function withoutExcluded(store: Store, update: unknown): unknown {
  return mapChildren(update, (value, key) =>
    typeof key === 'number' || key.startsWith('$')
      ? withoutExcluded(store, value)
      : store.excluded.omitAt(value, key.split('.')),
  )
}

/** A copy of the update. Mongoose has moved bare fields into `$set`, but callbacks may still read them on top. */
function updateOf(store: Store, { write, source, after }: Change): unknown {
  const asked = (source.query as { getUpdate?(): unknown } | undefined)?.getUpdate?.()
  const update = withoutExcluded(
    store,
    store.target.exactForm(asked ?? (write.kind === 'update' ? write.update : after)),
  )
  if (!isDoc(update) || !isDoc(update.$set)) return update
  for (const [path, value] of Object.entries(update.$set)) {
    if (!Object.hasOwn(update, path)) Object.defineProperty(update, path, { value, writable: true, configurable: true })
  }
  return update
}

/** Shows a plain row to the application's callback. Returns it as the callback left it, in stored form. */
export async function throughCallback(store: Store, change: Change, row: Row, failures: unknown[]): Promise<Doc> {
  const { target, side, options } = store
  // Hydrating runs no setter and marks nothing, and the copy keeps edits off the values that all plugins share.
  const document: Document = side.model.hydrate(target.exactForm(row))
  const own = new Set(Object.keys(document))
  // A field of the document may be named `toObject`.
  const { toObject } = side.model.base.Document.prototype
  const stateOf = () => target.exactForm(Reflect.apply(toObject, document, [{ ...AS_STORED, minimize: true }])) as Doc
  const before = stateOf()
  try {
    await (change.after ? options.onUpdate?.(document, updateOf(store, change)) : options.onDelete?.(document))
  } catch (error) {
    failures.push(error)
  }
  const assigned = Object.entries(document).filter(([key]) => !own.has(key) && !key.startsWith('$'))
  const edited = withEdits(row, before, { ...stateOf(), ...(target.exactForm(Object.fromEntries(assigned)) as Doc) })
  return mapDocument(edited as Row, (plain) => target.seal(store.excluded.omit(plain), []))
}
