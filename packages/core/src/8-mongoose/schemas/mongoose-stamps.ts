import { type Doc, valueAt } from '../../1-values/doc.js'
import { withPath } from '../../1-values/with-path.js'
import { type AnySchema, type SchemaInternals, schemaInternals } from '../internals/internals.js'

// A restore or an undo does not go through Mongoose, so it has to set the timestamps and the version key itself.

interface Stamping {
  readonly versionKey?: string | false
  readonly timestamps?: boolean | { createdAt?: unknown; updatedAt?: unknown; currentTime?: () => unknown }
}

/** The paths of the version key and the timestamps, or false for those that a schema does not have. */
export function stampingOf(schema: Pick<SchemaInternals, 'options'>) {
  const { versionKey, timestamps = false } = schema.options as Stamping
  const given = typeof timestamps === 'object' ? timestamps : { createdAt: timestamps, updatedAt: timestamps }
  const pathOf = (name: 'createdAt' | 'updatedAt') => {
    const path = given?.[name] ?? true
    return path === true ? name : (path as string | false)
  }
  return { versionKey, createdAt: pathOf('createdAt'), updatedAt: pathOf('updatedAt'), now: given?.currentTime }
}

/** A document with the timestamps and the version that a save would give it. */
export function withMongooseStamps(schema: AnySchema, document: Doc, isNew: boolean, at = new Date()): Doc {
  const { versionKey, createdAt, updatedAt, now = () => at } = stampingOf(schemaInternals(schema))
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
