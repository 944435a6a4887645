import type { SchemaInternals } from './internals.js'
import { subdocumentsOf } from './walk-schema.js'

interface SubdocumentPrototype {
  readonly constructor: { readonly discriminators?: Record<string, { readonly prototype: SubdocumentPrototype }> }
  readonly $__schema: SchemaInternals
  $__setSchema(schema: SchemaInternals): void
}

const sizeOf = (schema: SchemaInternals) => Object.keys(schema.paths).length

/**
 * Runs `work`, and gives subdocuments the getters for any paths that it has added to their schemas.
 * Mongoose does that later by itself, but not for embedded discriminators, nor under `applyPluginsToChildSchemas: false`.
 */
export function recompilingSubdocuments<T>(schema: SchemaInternals, work: () => T): T {
  const places = [...subdocumentsOf(schema)].map((place) => ({ ...place, size: sizeOf(place.schema) }))
  const result = work()
  for (const { schema: child, prototype, size } of places) {
    if (!prototype || sizeOf(child) === size) continue
    const base = prototype as unknown as SubdocumentPrototype
    const variants = Object.values(base.constructor.discriminators ?? {}).map((variant) => variant.prototype)
    for (const each of [base, ...variants]) if (each.$__schema === child) each.$__setSchema(child)
  }
  return result
}
