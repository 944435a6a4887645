import type { SchemaInternals } from '../internals/internals.js'
import { type SubdocumentClass, subdocumentsOf } from '../schemas/walk-schema.js'

const sizeOf = (schema: SchemaInternals) => Object.keys(schema.paths).length

/**
 * Runs `work`, and gives subdocuments the getters for any paths that it has added to their schemas.
 * Mongoose does that later by itself, but not for embedded discriminators, nor under `applyPluginsToChildSchemas: false`.
 */
export function recompilingSubdocuments<T>(schema: SchemaInternals, work: () => T): T {
  const subdocuments = [...subdocumentsOf(schema)].map((each) => ({ ...each, size: sizeOf(each.schema) }))
  const result = work()
  for (const { schema: child, prototype, size } of subdocuments) {
    if (!prototype || sizeOf(child) === size) continue
    const base = prototype.constructor as unknown as SubdocumentClass
    for (const { prototype: each } of [base, ...Object.values(base.discriminators ?? {})])
      if (each.$__schema === child) each.$__setSchema(child)
  }
  return result
}
