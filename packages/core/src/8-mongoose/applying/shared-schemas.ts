import type { Doc } from '../../1-values/doc.js'
import { sharedState } from '../../1-values/shared-state.js'
import type { SchemaInternals } from '../internals/internals.js'
import { type SubdocumentClass, subdocumentsOf, subdocumentTypesOf } from '../schemas/walk-schema.js'
import { setUpPlugins } from './applications.js'
import { hasGlobalChanges, withoutGlobalChanges } from './global-changes.js'

// A schema can be a model's and a subdocument's at once. Global plugins are for the model, which keeps the schema.

/** For each subdocument's schema, the schemas in compiled models that embed it. */
const holders = sharedState('holders', () => new WeakMap<SchemaInternals, Set<WeakRef<SchemaInternals>>>())
const listed = sharedState('listed-holders', () => new WeakSet<SchemaInternals>())
const copies = sharedState('subdocument-schemas', () => new WeakMap<SchemaInternals, SchemaInternals>())

function forSubdocuments(schema: SchemaInternals): SchemaInternals {
  if (!hasGlobalChanges(schema)) return schema
  const known = copies.get(schema)
  if (known) return known
  const copy = withoutGlobalChanges(schema)
  copies.set(schema, copy)
  if (schema.discriminators) {
    const variants = Object.entries(schema.discriminators).map(([name, each]) => [name, forSubdocuments(each)])
    Object.assign(copy, { discriminators: Object.fromEntries(variants) })
  }
  setUpPlugins(copy, 'subdocument')
  return copy
}

function rebind(subdocument: SubdocumentClass): void {
  const { prototype } = subdocument
  const [schema, copy] = [prototype.$__schema, forSubdocuments(prototype.$__schema)]
  for (const variant of Object.values(subdocument.discriminators ?? {})) rebind(variant)
  if (copy === schema) return
  for (const table of ['tree', 'methods'] as const) {
    for (const name of Object.keys(schema[table]))
      if (!(name in copy[table])) delete (prototype as unknown as Doc)[name]
  }
  subdocument.schema = copy
  prototype.$__setSchema(copy)
}

function separateIn(holder: SchemaInternals): void {
  for (const [key, type] of Object.entries(holder.paths)) {
    for (const { type: each, subdocument } of subdocumentTypesOf(type)) {
      if (subdocument) rebind(subdocument)
      const [schema, copy] = [each.schema, forSubdocuments(each.schema)]
      if (copy === schema) continue
      each.schema = copy
      for (const child of holder.childSchemas) if (child.schema === schema) child.schema = copy
      for (const path of Object.keys(schema.paths))
        if (!Object.hasOwn(copy.paths, path)) delete holder.singleNestedPaths[`${key}.${path}`]
    }
  }
}

/** Keeps global plugins out of a model's subdocuments, and out of other models' subdocuments that have its schema. */
export function separateSubdocuments(schema: SchemaInternals): void {
  for (const reference of (hasGlobalChanges(schema) && holders.get(schema)) || []) {
    const holder = reference.deref()
    if (holder) separateIn(holder)
  }
  const all = new Set([schema, ...[...subdocumentsOf(schema)].map((each) => each.schema)])
  for (const holder of all) {
    separateIn(holder)
    if (listed.has(holder)) continue
    listed.add(holder)
    for (const { type } of Object.values(holder.paths).flatMap(subdocumentTypesOf)) {
      holders.set(type.schema, (holders.get(type.schema) ?? new Set()).add(new WeakRef(holder)))
    }
  }
}
