import type { Doc } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import { asBuiltIn } from '../internals.js'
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
  if (!flag.storesFalse) return

  // Mongoose saves the defaults that it filled in on loading, which would undo a delete made since.
  function keepDefaultUnsaved(this: Document) {
    if (!this.isNew && this.$isDefault(flag.field)) this.unmarkModified(flag.field)
  }
  schema.pre('save', asBuiltIn(keepDefaultUnsaved))
}
