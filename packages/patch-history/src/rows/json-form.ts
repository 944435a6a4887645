import { type AnyModel, matchPaths, type PathMatcher } from '@goosetrail/core'
import {
  elementOf,
  fieldsOf,
  type SchemaInternals,
  schemaInternals,
  subschemasOf,
  variantFor,
} from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'
import type { SchemaType } from 'mongoose'

// mongoose-patch-history diffed documents in JSON form. The schema says which types that hid, and what it dropped.

/** A value with each BSON value in it as JSON would have it. */
export function jsonForm(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (isDoc(value) || Array.isArray(value)) return mapChildren(value, jsonForm)
  return 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value
}

function reviveLeaf(instance: string, value: unknown, bson: AnyModel['base']['mongo']['BSON']): unknown {
  if (instance === 'Decimal128' && isDoc(value) && typeof value.$numberDecimal === 'string') {
    return bson.Decimal128.fromString(value.$numberDecimal)
  }
  if (typeof value !== 'string') return value
  if (instance === 'Date' && !Number.isNaN(Date.parse(value))) return new Date(value)
  if (instance === 'ObjectId' && /^[\da-f]{24}$/i.test(value)) return new bson.ObjectId(value)
  if (instance === 'Buffer') return bson.Binary.createFromBase64(value)
  if (instance !== 'UUID') return value
  const bytes = value.length === 36 ? Buffer.from(value.replaceAll('-', ''), 'hex') : Buffer.from(value, 'base64')
  return bytes.length === 16 ? new bson.UUID(bytes) : value
}

/** A state in JSON form with the types that the schema declares. With `newIds`, subdocuments get ids again. */
export function revive(model: AnyModel, state: Doc, newIds = false): Doc {
  const bson = model.base.mongo.BSON

  function ofType(type: SchemaType, value: unknown): unknown {
    const [schema] = subschemasOf(type)
    if (Array.isArray(value)) {
      const element = schema ? type : elementOf(type)
      return element ? value.map((child) => ofType(element, child)) : value
    }
    if (!schema || !isDoc(value)) return reviveLeaf(type.instance, value, bson)
    const subdocument = ofSchema(schema, value)
    return newIds && schema.paths._id?.options.auto ? { _id: new bson.ObjectId(), ...subdocument } : subdocument
  }

  function ofSchema(base: SchemaInternals, document: Doc): Doc {
    const { paths } = variantFor(base, document)
    const within = (object: unknown, prefix: string): unknown =>
      mapChildren(object, (child, key) => {
        const type = Object.hasOwn(paths, prefix + key) ? paths[prefix + key] : undefined
        return type ? ofType(type, child) : within(child, `${prefix}${key}.`)
      })
    return within(document, '') as Doc
  }

  return ofSchema(schemaInternals(model.schema), state)
}

/** The paths that rows in JSON form say nothing of: Maps, and the ids and timestamps of subdocuments. */
export function lostPaths({ schema }: AnyModel): PathMatcher {
  const lost = [...fieldsOf(schemaInternals(schema), () => true)].filter(
    ({ path, key, type }) => type.instance === 'Map' || (path !== key && /^(_id|createdAt|updatedAt)$/.test(key)),
  )
  return matchPaths(lost.map(({ path }) => path))
}
