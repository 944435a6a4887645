import type { AnySchema } from '@goosetrail/core'
import { schemaInternals, stampingOf, subdocumentsOf } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'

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
