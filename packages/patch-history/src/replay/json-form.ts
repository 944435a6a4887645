import { type AnyModel, matchPaths, type PathMatcher } from '@goosetrail/core'
import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'

// mongoose-patch-history diffed documents in JSON form. The schema says which types that hid, and what it dropped.

interface TypeView {
  readonly instance?: string
  readonly schema?: SchemaView
  readonly embeddedSchemaType?: TypeView
  readonly caster?: TypeView
  readonly options?: { readonly auto?: boolean }
}

interface SchemaView {
  readonly paths: Record<string, TypeView>
  readonly discriminators?: Record<string, SchemaView>
  readonly discriminatorMapping?: { readonly key: string; readonly value: unknown }
}

type Bson = AnyModel['base']['mongo']['BSON']

const schemaOf = (model: AnyModel) => model.schema as unknown as SchemaView

/** A value with each BSON value in it as JSON would have it. */
export function jsonForm(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (isDoc(value) || Array.isArray(value)) return mapChildren(value, jsonForm)
  return 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value
}

function reviveLeaf(instance: string | undefined, value: unknown, bson: Bson): unknown {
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

  function ofType(type: TypeView, value: unknown): unknown {
    if (Array.isArray(value)) {
      const element = type.schema ? type : (type.embeddedSchemaType ?? type.caster)
      return element ? value.map((child) => ofType(element, child)) : value
    }
    if (!type.schema || !isDoc(value)) return reviveLeaf(type.instance, value, bson)
    const subdocument = ofSchema(type.schema, value)
    return newIds && type.schema.paths._id?.options?.auto ? { _id: new bson.ObjectId(), ...subdocument } : subdocument
  }

  function ofSchema(base: SchemaView, document: Doc): Doc {
    const isItsOwn = ({ discriminatorMapping: own }: SchemaView) => own && document[own.key] === own.value
    const { paths } = Object.values(base.discriminators ?? {}).find(isItsOwn) ?? base
    const within = (object: unknown, prefix: string): unknown =>
      mapChildren(object, (child, key) => {
        const type = Object.hasOwn(paths, prefix + key) ? paths[prefix + key] : undefined
        return type ? ofType(type, child) : within(child, `${prefix}${key}.`)
      })
    return within(document, '') as Doc
  }

  return ofSchema(schemaOf(model), state)
}

function lostIn(schema: SchemaView, prefix: string, above: readonly SchemaView[]): string[] {
  if (above.includes(schema)) return []
  const all = [schema, ...Object.values(schema.discriminators ?? {})].flatMap(({ paths }) => Object.entries(paths))
  return all.flatMap(([path, type]) => {
    if (type.instance === 'Map' || (prefix && /^(_id|createdAt|updatedAt)$/.test(path))) return prefix + path
    return type.schema ? lostIn(type.schema, `${prefix}${path}.`, [...above, schema]) : []
  })
}

/** The paths that rows in JSON form say nothing of: Maps, and the ids and timestamps of subdocuments. */
export const lostPaths = (model: AnyModel): PathMatcher => matchPaths(lostIn(schemaOf(model), '', []))
