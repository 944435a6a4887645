import { isDeepStrictEqual } from 'node:util'
import type { Doc } from '../../1-values/doc.js'
import type { Hook, SchemaInternals } from '../internals/internals.js'
import { getStatic, setStatic } from './registrations.js'

// Mongoose gives a schema to global plugins once, and that schema may later be embedded in another. So what our
// global plugins change in it is noted, and subdocuments get a copy without those changes.

const GLOBAL_CHANGES = '$goosetrailGlobalChanges'
const TABLES = ['paths', 'nested', 'tree', 'subpaths', 'virtuals', 'methods', 'statics', 'query'] as const
const CACHES = ['_requiredpaths', '_indexedpaths', '_defaultsCache', '_pathsWithTransforms', '_hasSelectedPaths']

interface Changes {
  /** Each entry that was set, with the value that it had. */
  readonly entries: readonly { table: (typeof TABLES)[number]; name: string; previous: unknown }[]
  readonly indexes: readonly unknown[]
  readonly hooks: readonly unknown[]
}

const tableOf = (schema: SchemaInternals, table: string) => (schema as unknown as Doc)[table] as Doc
const hookListsOf = ({ _pres, _posts }: SchemaInternals['s']['hooks']) => [..._pres.values(), ..._posts.values()]
const hooksOf = (schema: SchemaInternals) => hookListsOf(schema.s.hooks).flat() as Hook[]

export const hasGlobalChanges = (schema: SchemaInternals): boolean => GLOBAL_CHANGES in schema.statics

/** Runs `work`, and notes what it changes in the schema. */
export function notingGlobalChanges(schema: SchemaInternals, work: () => void): void {
  const tables = TABLES.map((table) => ({ table, before: { ...tableOf(schema, table) } }))
  const [indexes, hooks] = [[...schema._indexes], hooksOf(schema)]
  work()
  const known = getStatic<Changes>(schema, GLOBAL_CHANGES)
  const entries = tables.flatMap(({ table, before }) =>
    Object.entries(tableOf(schema, table))
      .filter(([name, value]) => before[name] !== value)
      .map(([name]) => ({ table, name, previous: Object.hasOwn(before, name) ? before[name] : undefined })),
  )
  setStatic(schema, GLOBAL_CHANGES, {
    // Newest first, so that undoing them in order leaves the oldest value.
    entries: [...entries, ...(known?.entries ?? [])],
    indexes: [...schema._indexes.filter((index) => !indexes.includes(index)), ...(known?.indexes ?? [])],
    hooks: [...hooksOf(schema).flatMap((hook) => (hooks.includes(hook) ? [] : hook.fn)), ...(known?.hooks ?? [])],
  } satisfies Changes)
}

/** A shallow copy of the schema as it would be without our global plugins. It shares the types of its paths. */
export function withoutGlobalChanges(schema: SchemaInternals): SchemaInternals {
  const changes = getStatic<Changes>(schema, GLOBAL_CHANGES) as Changes
  const hooks = schema.s.hooks.clone()
  for (const list of hookListsOf(hooks))
    list.splice(0, list.length, ...list.filter(({ fn }) => !changes.hooks.includes(fn)))
  const copy: SchemaInternals = Object.assign(
    Object.create(Object.getPrototypeOf(schema)),
    schema,
    Object.fromEntries(TABLES.map((table) => [table, { ...tableOf(schema, table) }])),
    Object.fromEntries(CACHES.map((cache) => [cache, undefined])),
    {
      s: { ...schema.s, hooks },
      _indexes: schema._indexes.filter((index) => !changes.indexes.some((added) => isDeepStrictEqual(added, index))),
    },
  )
  for (const { table, name, previous } of changes.entries) {
    if (previous === undefined) delete tableOf(copy, table)[name]
    else tableOf(copy, table)[name] = previous
  }
  delete copy.statics[GLOBAL_CHANGES]
  copy.childSchemas = schema.childSchemas.filter(({ path }) => path === undefined || Object.hasOwn(copy.paths, path))
  return copy
}
