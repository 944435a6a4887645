import type { SchemaType } from 'mongoose'
import { isDoc, mapChildren } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { type AnySchema, type SchemaInternals, schemaInternals } from './internals.js'
import { elementOf, mapValueOf, subschemasOf } from './walk-schema.js'

/** Whether Mongoose or the server must be able to read this path of a schema. */
export function isReservedPath({ options, $timestamps }: SchemaInternals, path: string): boolean {
  const { versionKey, discriminatorKey, shardKey } = options
  return [
    '_id',
    versionKey,
    discriminatorKey,
    ...Object.values($timestamps ?? {}),
    ...Object.keys(shardKey ?? {}),
  ].some((name) => typeof name === 'string' && `${path}.`.startsWith(`${name}.`))
}

/** The schemas of a base and of its discriminators, except that of `own`. They need not be compiled. */
export function relatedSchemas(base: AnySchema, own: AnySchema): AnySchema[] {
  const { value } = schemaInternals(own).discriminatorMapping ?? {}
  const siblings = Object.values(base.discriminators ?? {}) as AnySchema[]
  return [base, ...siblings.filter((each) => !equal(schemaInternals(each).discriminatorMapping?.value, value))]
}

function castAs(type: SchemaType, value: unknown): unknown {
  const [schema] = type.schema ? subschemasOf(type) : []
  const element = type.instance === 'Array' ? elementOf(type) : undefined
  const mapValue = mapValueOf(type)
  if (value === null) return value
  if (Array.isArray(value) && (schema || element))
    return value.map((each) => castAs(schema ? type : (element as SchemaType), each))
  if (schema) return mapChildren(value, (child, key) => castParsed(schema, String(key), child))
  if (mapValue) return mapChildren(value, (child) => castAs(mapValue, child))
  try {
    return element ? value : type.cast(value)
  } catch {
    // Mongoose reports it when it loads the document, as it would for any stored value of the wrong type.
    return value
  }
}

/** Gives a parsed value the types that JSON lost, as the schema has them at this path. */
export function castParsed(schema: SchemaInternals, path: string, value: unknown): unknown {
  if (Object.hasOwn(schema.paths, path)) return castAs(schema.paths[path] as SchemaType, value)
  return isDoc(value) ? mapChildren(value, (child, key) => castParsed(schema, `${path}.${key}`, child)) : value
}
