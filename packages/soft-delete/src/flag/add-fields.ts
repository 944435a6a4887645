import { callMethod, isUnsaved, preOnce } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import type { Flag } from './flag.js'

export interface FieldTraits {
  isIndexed(path: string): boolean
  readonly byType?: unknown
  readonly byRef?: string | undefined
}

/** Adds the flag and its stamps to a schema. */
export function addFields(schema: Schema, flag: Flag, { isIndexed, byType, byRef }: FieldTraits): void {
  const typeKey = schema.get('typeKey') ?? 'type'
  const add = (path: string | undefined, type: unknown, more?: Doc) => {
    if (path) schema.add({ [path]: { [typeKey]: type, index: isIndexed(path), ...more } })
  }
  add(flag.field, Boolean, flag.storesFalse ? { default: false } : undefined)
  add(flag.at, Date)
  add(flag.by, byType ?? 'ObjectId', byRef ? { ref: byRef } : undefined)
  add(flag.id, 'ObjectId')
  if (flag.storesFalse) preOnce(schema, 'save', keepDefaultUnsaved(flag.field), { builtIn: true })
}

const hooks = new Map<string, (this: Document) => void>()

/** Mongoose saves the defaults that it filled in on loading, which would undo a delete made since. */
function keepDefaultUnsaved(field: string): (this: Document) => void {
  function hook(this: Document) {
    if (!isUnsaved(this) && this.$isDefault(field)) callMethod(this, 'unmarkModified', field)
  }
  // One function for each field, by which a second set-up finds the hook of the first.
  if (!hooks.has(field)) hooks.set(field, hook)
  return hooks.get(field) as typeof hook
}

/** Names a field of the flag that the schema has given to something which cannot become a path. */
export function takenField(schema: Schema, { field, at, by, id }: Flag): string | undefined {
  const isLeaf = (path: string) => !['Mixed', 'Embedded', undefined].includes(schema.path(path)?.instance)
  return [field, at, by, id].find((path) => {
    if (!path) return false
    const parents = [...path.matchAll(/\./g)].map(({ index }) => path.slice(0, index))
    const isOther = ['nested', 'virtual'].includes(schema.pathType(path)) || Object.hasOwn(schema.methods, path)
    return isOther || parents.some(isLeaf)
  })
}
