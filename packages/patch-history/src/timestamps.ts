import type { AnySchema } from '@goosetrail/core'
import { type SchemaInternals, schemaInternals, subdocumentsOf } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren, valueAt, withPath } from '@goosetrail/core/kit'

// A restore does not go through Mongoose, so it has to set the timestamps and the version key itself.

interface Stamping {
  readonly versionKey?: string | false
  readonly timestamps?: boolean | { createdAt?: unknown; updatedAt?: unknown; currentTime?: () => unknown }
}

function stampingOf(schema: Pick<SchemaInternals, 'options'>) {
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
  const { versionKey, createdAt, updatedAt, now = () => new Date() } = stampingOf(schemaInternals(schema))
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

/** A deleted document's stamps, without those of other plugins. */
export function mongooseStamps(schema: AnySchema, stamps: Doc): Doc {
  const root = schemaInternals(schema)
  const all = [root, ...[...subdocumentsOf(root)].map((child) => child.schema)].map(stampingOf)
  const paths = all.flatMap(({ versionKey, createdAt, updatedAt }) => [versionKey, createdAt, updatedAt])
  const names = new Set<unknown>(paths.flatMap((path) => (path ? path.split('.').slice(-1) : [])))
  const keep = (value: unknown): unknown =>
    mapChildren(value, (child, key) => {
      if (key === '_id' || names.has(key)) return child
      return isDoc(child) || Array.isArray(child) ? keep(child) : undefined
    })
  return keep(stamps) as Doc
}
