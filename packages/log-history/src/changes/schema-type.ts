import type { AnySchema } from '@goosetrail/core'
import type { Doc, Path } from '@goosetrail/core/kit'

interface Level {
  readonly paths: Readonly<Record<string, DeclaredType>>
  readonly nested: Doc
  readonly discriminators?: Readonly<Record<string, Level>>
}

export interface DeclaredType {
  readonly instance: string
  readonly options: Doc
  readonly schema?: Level
  /** An array's elements, in Mongoose 9 and in Mongoose 8. */
  readonly embeddedSchemaType?: DeclaredType
  readonly caster?: DeclaredType
  /** A map's values. */
  readonly $__schemaType?: DeclaredType
}

const NESTED: DeclaredType = { instance: 'Nested', options: {} }
const FREE_FORM: DeclaredType = { instance: 'Mixed', options: {} }

const isPosition = (key: string | number | undefined) => typeof key === 'number' || /^\d+$/.test(key ?? '')

function within(type: DeclaredType, rest: Path): DeclaredType | undefined {
  if (rest.length === 0) return type
  if (type.instance === 'Mixed') return FREE_FORM
  if (type.instance === 'Map') return within(type.$__schemaType ?? FREE_FORM, rest.slice(1))
  if (type.instance !== 'Array') return type.schema && inLevel(type.schema, rest)
  const inner = isPosition(rest[0]) ? rest.slice(1) : rest
  if (type.schema) return inner.length === 0 ? NESTED : inLevel(type.schema, inner)
  const element = within(type.embeddedSchemaType ?? type.caster ?? FREE_FORM, inner)
  // `{ type: [ObjectId], ref, _label_ }` speaks for its elements.
  return element && inner.length === 0 ? { ...element, options: { ...type.options, ...element.options } } : element
}

function inLevel(level: Level, path: Path): DeclaredType | undefined {
  let name = ''
  for (const [depth, key] of path.entries()) {
    name += depth === 0 ? key : `.${key}`
    if (Object.hasOwn(level.paths, name)) return within(level.paths[name] as DeclaredType, path.slice(depth + 1))
    if (!Object.hasOwn(level.nested, name)) break
    if (depth === path.length - 1) return NESTED
  }
  for (const variant of Object.values(level.discriminators ?? {})) {
    const type = inLevel(variant, path)
    if (type) return type
  }
  return undefined
}

/**
 * What a schema or one of its discriminators declares at a path, or undefined. Whatever lies inside a Mixed value
 * counts as declared. `schema.path` would cache every position that it is asked about.
 */
export const schemaTypeAt = (schema: AnySchema, path: Path): DeclaredType | undefined =>
  inLevel(schema as unknown as Level, path)
