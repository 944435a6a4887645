import { type AnySchema, GoosetrailError } from '@goosetrail/core'
import { fieldAt } from '@goosetrail/core/internal'
import { didYouMean, type Path } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'

export interface TypeShape {
  readonly instance: string
  readonly schema?: SchemaShape
  /** Of an array. Mongoose 8 calls it `caster`. */
  readonly embeddedSchemaType?: TypeShape
  readonly caster?: TypeShape
  /** Of a map. */
  readonly $__schemaType?: TypeShape
  cast(value: unknown): unknown
}

export interface SchemaShape {
  readonly paths: Readonly<Record<string, TypeShape>>
  readonly nested: Readonly<Record<string, boolean>>
  readonly options: Readonly<Record<string, unknown>>
  readonly discriminators?: Readonly<Record<string, SchemaShape>>
  readonly $timestamps?: Readonly<Record<string, unknown>>
}

/** Where a field is declared: the innermost schema, and the path within it. */
export interface Declaration {
  readonly schema: SchemaShape
  readonly path: string
}

export const shapeOf = (schema: Schema): SchemaShape => schema as unknown as SchemaShape

export const elementOf = (type: TypeShape): TypeShape | undefined =>
  type.instance === 'Array' ? (type.embeddedSchemaType ?? type.caster) : undefined

const innermost = (type: TypeShape): TypeShape => {
  const element = type.schema ? undefined : elementOf(type)
  return element ? innermost(element) : type
}

/** A path as fields are named: `items.$.code` and `items.code` are the same field. */
export const withoutPositions = (path: string): string => path.replace(/\.(\$|\$\[\]|\*)(?=\.)/g, '')

export function declarationOf(schema: SchemaShape, path: string): Declaration | undefined {
  if (Object.hasOwn(schema.paths, path) || Object.hasOwn(schema.nested, path)) return { schema, path }
  for (const [prefix, type] of Object.entries(schema.paths)) {
    if (!path.startsWith(`${prefix}.`)) continue
    const { schema: child, instance } = innermost(type)
    if (instance === 'Mixed') return { schema, path }
    for (const each of child ? [child, ...Object.values(child.discriminators ?? {})] : []) {
      const found = declarationOf(each, path.slice(prefix.length + 1))
      if (found) return found
    }
  }
  return undefined
}

/** Paths that Mongoose or the server must be able to read. */
function isReserved({ schema, path }: Declaration): boolean {
  const { versionKey, discriminatorKey, shardKey } = schema.options
  const stamps = Object.values(schema.$timestamps ?? {})
  return ['_id', versionKey, discriminatorKey, ...stamps, ...Object.keys(shardKey ?? {})].some(
    (name) => typeof name === 'string' && `${path}.`.startsWith(`${name}.`),
  )
}

const namesElements = (path: string): boolean => /(^|\.)(\d+|\$(?!\*\.)[^.]*|)(\.|$)/.test(path)

export function isEncryptable(schema: SchemaShape, path: string): boolean {
  const found = declarationOf(schema, path)
  return found !== undefined && !isReserved(found) && !namesElements(path)
}

/** A place in a document as `fields` spells it: without array positions, and with `$*` for the keys of a map. */
export function fieldKeys(schema: AnySchema, location: Path): string[] {
  return location.flatMap((key, depth) => {
    const holder = fieldAt(schema, location.slice(0, depth))?.instance
    if (holder === 'Map') return '$*'
    return (holder === 'Array' || holder === 'Mixed') && /^\d+$/.test(String(key)) ? [] : String(key)
  })
}

/** Throws unless the schema has this path, and it can be encrypted. */
export function checkedDeclaration(schema: SchemaShape, path: string, owner = 'the schema'): Declaration {
  const invalid = (problem: string) => new GoosetrailError('INVALID_PATH', `fieldEncryption: ${problem}`)
  const found = declarationOf(schema, path)
  if (!found) {
    const hint = didYouMean(path, Object.keys(schema.paths))
    throw invalid(`${owner} has no path \`${path}\`. Declare it before the plugin is applied.${hint}`)
  }
  if (namesElements(path))
    throw invalid(`\`${path}\` names elements. Name the array or the map as a whole, or a field of its subdocuments.`)
  if (isReserved(found)) throw invalid(`\`${path}\` cannot be encrypted, as Mongoose or the server must read it.`)
  return found
}
