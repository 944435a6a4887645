import type { AnySchema } from '@goosetrail/core'
import { type Doc, isDoc, mapChildren, valueAt, withPath } from '@goosetrail/core/kit'

// A restore goes past Mongoose, so it keeps Mongoose's own fields itself.

interface Stamping {
  readonly versionKey?: string | false
  readonly timestamps?: boolean | { createdAt?: unknown; updatedAt?: unknown; currentTime?: () => unknown }
}

function fieldsOf(schema: AnySchema) {
  const { versionKey, timestamps = false } = schema.options as Stamping
  const given = typeof timestamps === 'object' ? timestamps : { createdAt: timestamps, updatedAt: timestamps }
  const pathOf = (name: 'createdAt' | 'updatedAt') => {
    const path = given?.[name] ?? true
    return path === true ? name : (path as string | false)
  }
  return { versionKey, createdAt: pathOf('createdAt'), updatedAt: pathOf('updatedAt'), now: given?.currentTime }
}

/** A document with the timestamps and the version that a save would give it. */
export function stamped(schema: AnySchema, document: Doc, isNew: boolean): Doc {
  const { versionKey, createdAt, updatedAt, now = () => new Date() } = fieldsOf(schema)
  const had = (path: string) => valueAt(document, path.split('.'))
  const time = now()
  let result = document
  const set = (path: string, value: unknown) => {
    result = withPath(result, path.split('.'), schema.path(path)?.cast(value) ?? value) as Doc
  }
  if (versionKey) set(versionKey, Number(had(versionKey) ?? -1) + 1)
  if (createdAt && isNew && had(createdAt) === undefined) set(createdAt, time)
  if (updatedAt) set(updatedAt, time)
  return result
}

function namesIn(schema: AnySchema, seen = new Set<AnySchema>()): unknown[] {
  if (seen.has(schema)) return []
  seen.add(schema)
  const { versionKey, createdAt, updatedAt } = fieldsOf(schema)
  const own = [versionKey, createdAt, updatedAt].flatMap((path) => (path ? path.split('.').slice(-1) : []))
  return [...own, ...schema.childSchemas.flatMap((child) => namesIn(child.schema, seen))]
}

/** A deleted document's stamps, without those of other plugins. */
export function mongooseStamps(schema: AnySchema, stamps: Doc): Doc {
  const names = new Set(namesIn(schema))
  const keep = (value: unknown): unknown =>
    mapChildren(value, (child, key) => {
      if (key === '_id' || names.has(key)) return child
      return isDoc(child) || Array.isArray(child) ? keep(child) : undefined
    })
  return keep(stamps) as Doc
}
