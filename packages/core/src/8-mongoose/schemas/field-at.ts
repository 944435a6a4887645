import type { SchemaType } from 'mongoose'
import { type Doc, isWithin, type Path } from '../../1-values/doc.js'
import { type AnySchema, type SchemaInternals, schemaInternals } from '../internals/internals.js'
import { elementOf, mapValueOf, subschemasOf, variantsOf } from './walk-schema.js'

/** What a schema declares at one path of a document. */
export interface Declaration {
  /** Mongoose's name for the type, or `'Nested'` for a plain object of declared paths. */
  readonly instance: string
  readonly options: Doc
  /** The innermost schema, and the path within it. */
  readonly owner: SchemaInternals
  readonly key: string
}

const isPosition = (key: string | number | undefined) =>
  typeof key === 'number' || /^(\d+|\$|\$\[\w*\])$/.test(key ?? '')

function within(
  type: SchemaType | undefined,
  rest: Path,
  at: Pick<Declaration, 'owner' | 'key'>,
): Declaration | undefined {
  if (type && rest.length === 0) return { instance: type.instance, options: type.options, ...at }
  if (!type || type.instance === 'Mixed') return { instance: 'Mixed', options: {}, ...at }
  if (type.instance === 'Map') return within(mapValueOf(type), rest.slice(1), at)
  const inner = type.instance === 'Array' && isPosition(rest[0]) ? rest.slice(1) : rest
  if (type.instance === 'Array' && !type.schema) {
    const element = within(elementOf(type), inner, at)
    // The options in `{ type: [ObjectId], ref }` speak for its elements.
    return element && inner.length === 0 ? { ...element, options: { ...type.options, ...element.options } } : element
  }
  if (inner.length === 0) return { instance: 'Nested', options: {}, ...at }
  return subschemasOf(type)
    .map((schema) => declaredIn(schema, inner))
    .find(Boolean)
}

function declaredIn(owner: SchemaInternals, path: Path): Declaration | undefined {
  let key = ''
  for (const [depth, part] of path.entries()) {
    key += depth === 0 ? part : `.${part}`
    if (Object.hasOwn(owner.paths, key)) return within(owner.paths[key], path.slice(depth + 1), { owner, key })
    if (!Object.hasOwn(owner.nested, key)) return undefined
  }
  return path.length > 0 ? { instance: 'Nested', options: {}, owner, key } : undefined
}

/**
 * What a schema or one of its discriminators declares at a path, with or without array positions. Whatever lies inside a
 * Mixed value counts as declared. Unlike `schema.path`, this does not cache each position that it is asked about.
 */
export function fieldAt(schema: AnySchema, path: Path): Declaration | undefined {
  for (const variant of variantsOf(schemaInternals(schema))) {
    const found = declaredIn(variant, path)
    if (found) return found
  }
  return undefined
}

/** Whether Mongoose or the server must be able to read this path of a schema. */
export function isReservedPath({ options, $timestamps }: SchemaInternals, path: string): boolean {
  const { versionKey, discriminatorKey, shardKey } = options
  return [
    '_id',
    versionKey,
    discriminatorKey,
    ...Object.values($timestamps ?? {}),
    ...Object.keys(shardKey ?? {}),
  ].some((name) => typeof name === 'string' && isWithin(path, name))
}
