import type { SchemaType } from 'mongoose'
import { isDoc, mapChildren } from '../../1-values/doc.js'
import type { SchemaInternals } from '../internals/internals.js'
import { elementOf, mapValueOf, subschemasOf } from './walk-schema.js'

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
