import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Document } from 'mongoose'

/** Whether the schema has no field, virtual or method of this name. */
export const isFree = (schema: AnySchema, name: string): boolean =>
  schema.pathType(name) === 'adhocOrUndefined' && !schema.methods[name]

/**
 * Gives a model's documents a member, unless the schema uses its name. It is no virtual or schema method, as those
 * show in `toJSON`, run on lean results and subdocuments, and clash with a discriminator's field of the same name.
 */
export function addMember(model: AnyModel, name: string, get: (this: Document) => unknown): void {
  if (!isFree(model.schema, name)) return
  function set(this: Document, value: unknown) {
    Object.defineProperty(this, name, { value, configurable: true, enumerable: true, writable: true })
  }
  Object.defineProperty(model.prototype, name, { get, set, configurable: true })
}
