import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'
import type { Binary } from 'mongodb'
import { elementOf, type SchemaShape, type TypeShape } from '../fields/schema-paths.js'
import { bsonTypeOf } from './numbers.js'
import { bytesOf } from './stored-value.js'

// mongoose-field-encryption keeps any value but a string as the JSON of what the Mongoose document held.

const UUID = 4

function asInDocument(this: Doc, key: string, json: unknown): unknown {
  const value = this[key]
  const type = bsonTypeOf(value)
  if (type === 'Long') return String(value)
  if (type !== 'Binary') return json
  const binary = value as Binary
  return binary.sub_type === UUID ? String(binary.toUUID()) : Buffer.from(bytesOf(binary) as Uint8Array).toJSON()
}

export const toOldJson = (value: unknown): string => JSON.stringify(value, asInDocument)

function castAs(type: TypeShape, value: unknown): unknown {
  const { schema } = type
  const element = elementOf(type)
  if (value === null) return value
  if (Array.isArray(value) && (schema || element))
    return value.map((each) => castAs(schema ? type : (element as TypeShape), each))
  if (schema) return mapChildren(value, (child, key) => castAt(schema, String(key), child))
  if (type.$__schemaType) return mapChildren(value, (child) => castAs(type.$__schemaType as TypeShape, child))
  try {
    return element ? value : type.cast(value)
  } catch {
    // Mongoose reports it when it loads the document, as it would for any stored value of the wrong type.
    return value
  }
}

/** Gives a parsed value the types that JSON lost, as the schema has them at this path. */
export function castAt(schema: SchemaShape, path: string, value: unknown): unknown {
  const type = Object.hasOwn(schema.paths, path) ? schema.paths[path] : undefined
  if (type) return castAs(type, value)
  return isDoc(value) ? mapChildren(value, (child, key) => castAt(schema, `${path}.${key}`, child)) : value
}
