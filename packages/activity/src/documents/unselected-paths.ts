import {
  elementOf,
  fieldsOf,
  mapValueOf,
  type SchemaInternals,
  subschemasOf,
  variantsOf,
} from '@goosetrail/core/internal'
import type { Doc, Path } from '@goosetrail/core/kit'
import type { SchemaType } from 'mongoose'

/** Where a path lies in relation to some others: at or inside one, above one, or apart from all. */
export type Relation = 'inside' | 'above' | 'apart'

export const closest = (all: readonly Relation[]): Relation =>
  all.includes('inside') ? 'inside' : all.includes('above') ? 'above' : 'apart'

function isUnselected(type: SchemaType | undefined): boolean {
  if (!type) return false
  const { selected, schemaOptions } = type as { selected?: boolean; schemaOptions?: Doc }
  return [selected, type.options?.select, schemaOptions?.select].includes(false) || isUnselected(elementOf(type))
}

const holdsUnselected = (schema: SchemaInternals) => [...fieldsOf(schema)].some(({ type }) => isUnselected(type))

function within(type: SchemaType | undefined, rest: Path): Relation {
  if (!type) return 'apart'
  if (isUnselected(type)) return 'inside'
  const element = elementOf(type)
  if (type.instance === 'Map') {
    const relation = within(mapValueOf(type), rest.slice(1))
    return rest.length === 0 && relation === 'inside' ? 'above' : relation
  }
  const first = rest.findIndex((key) => !/^\d+$/.test(String(key)))
  const inner = first === -1 ? [] : rest.slice(first)
  if (element?.instance === 'Map' || (element?.instance === 'Array' && !type.schema))
    return closest([within(element, rest.slice(1)), within(element, rest)])
  // A key of digits is a position in an array, and may be a field's name anywhere else.
  const paths = inner.length === rest.length ? [rest] : [inner, rest]
  return closest(subschemasOf(type).flatMap((schema) => paths.map((path) => declaredIn(schema, path))))
}

function declaredIn(schema: SchemaInternals, path: Path): Relation {
  if (path.length === 0) return holdsUnselected(schema) ? 'above' : 'apart'
  let key = ''
  for (const [depth, part] of path.entries()) {
    key += depth === 0 ? part : `.${part}`
    if (Object.hasOwn(schema.paths, key)) return within(schema.paths[key], path.slice(depth + 1))
    if (!Object.hasOwn(schema.nested, key)) return 'apart'
  }
  const below = Object.entries(schema.paths).filter(([name]) => name.startsWith(`${key}.`))
  return below.some(([, type]) => within(type, []) !== 'apart') ? 'above' : 'apart'
}

/** How a path lies to those with `select: false`, in a schema or any of its discriminators, at any depth. */
export const relationToUnselected = (schema: SchemaInternals, path: Path): Relation =>
  closest(variantsOf(schema).map((variant) => declaredIn(variant, path)))
