import { type AnyModel, type AnySchema, discriminatorFilter, GoosetrailError } from '@goosetrail/core'
import { DUPLICATE_KEY, latestRead, plainReply } from '@goosetrail/core/internal'
import { batchesOf, type Doc, fingerprint, isDoc } from '@goosetrail/core/kit'
import type { ClientSession, Schema } from 'mongoose'
import { type Flag, hasPath } from './flag/flag.js'
import type { SoftDeleteOptions } from './options.js'
import type { Setup, UniqueKey } from './setup.js'

const each = (paths: readonly string[], value: unknown): Doc => Object.fromEntries(paths.map((path) => [path, value]))

/** Declares a partial unique index for each key. */
export function addUniqueIndexes(schema: Schema, flag: Flag, unique: SoftDeleteOptions['unique'] = []): UniqueKey[] {
  return unique.map((key) => {
    const paths = [key].flat()
    const sparse = paths.filter((path) => schema.path(path)?.options.sparse)
    schema.index(each(paths, 1) as Record<string, 1>, {
      // Its own name, so that it can be built beside an ordinary index on the same paths.
      name: `${paths.map((path) => `${path}_1`).join('_')}_live`,
      unique: true,
      partialFilterExpression: { ...structuredClone(flag.live), ...each(sparse, { $exists: true }) },
    })
    return { paths, sparse }
  })
}

/** Why a key cannot be unique among the live documents of a schema, if it cannot. */
export function flawOf(schema: AnySchema, paths: readonly string[]): string | undefined {
  const listed = (path: string) => `${path} is listed in softDelete's unique, but`
  const missing = paths.find((path) => !hasPath(schema, path))
  if (missing) return `${listed(missing)} the schema has no such path.`
  const [path = '', second] = paths
  if (second || !schema.path(path).options.unique) return undefined
  return `${listed(path)} has \`unique: true\` itself, which counts deleted documents too. Remove that.`
}

export function checkUniquePaths({ target: { model }, unique }: Setup): void {
  const flaw = unique.map(({ paths }) => flawOf(model.schema, paths)).find(Boolean)
  if (flaw) throw new GoosetrailError('INVALID_SCHEMA', `${model.modelName}.${flaw}`)
}

// Names no value, which may be a secret.
function clash(model: AnyModel, paths: readonly string[], cause?: unknown): GoosetrailError {
  const what = paths.length > 0 ? paths.join(' and ') : 'value in a unique index'
  const message = `${model.modelName}: the restore would give two live documents the same ${what}. Change or delete one of them first.`
  return new GoosetrailError('RESTORE_CONFLICT', message, { cause })
}

/** The error for a restore that a unique index refused. Any other error stays as it is. */
export function explainClash(model: AnyModel, error: unknown): unknown {
  const { code, keyPattern } = Object(error) as { code?: unknown; keyPattern?: Doc }
  return Number(code) === DUPLICATE_KEY ? clash(model, Object.keys(keyPattern ?? {}), error) : error
}

/** The values that an index holds for a path: one for each element of an array. */
function valuesAt(value: unknown, keys: readonly string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((element) => valuesAt(element, keys))
  const [key, ...rest] = keys
  return key === undefined ? [value] : valuesAt(isDoc(value) ? value[key] : undefined, rest)
}

/** A document's entries in the index of a key, each as a filter, by fingerprint. */
function entriesOf(document: Doc, { paths, sparse }: UniqueKey): Map<string, Doc> {
  let entries: Doc[] = [{}]
  for (const path of paths) {
    const isSparse = sparse.includes(path)
    const conditions = valuesAt(document, path.split('.'))
      .filter((value) => !isSparse || value !== undefined)
      .map((value) => (isSparse && value === null ? { $type: 'null' } : { $eq: value ?? null }))
    entries = entries.flatMap((entry) => conditions.map((condition) => ({ ...entry, [path]: condition })))
  }
  return new Map(entries.map((entry) => [fingerprint(entry), entry]))
}

/** Throws if restoring the matches would break a unique key. Without a transaction, nothing else keeps it whole. */
export async function checkRestorable({ target, flag, unique }: Setup, filter: Doc, options: Doc): Promise<void> {
  const session = options.session as ClientSession | undefined
  const reading = { ...plainReply, ...latestRead(session), session, trail: { unscoped: true } }
  for (const key of unique) {
    const choosing = { collation: options.collation, let: options.let, projection: each(key.paths, 1) }
    const ofIndex = { collation: target.model.schema.get('collation'), projection: { _id: 1 } }
    const seen = new Set<string>()
    for await (const batch of batchesOf(target.collection.find(filter, { ...reading, ...choosing }))) {
      const entries = batch.flatMap((document) => [...entriesOf(document, key)])
      for (const [print] of entries) {
        if (seen.has(print)) throw clash(target.model, key.paths)
        seen.add(print)
      }
      const rivals = { ...flag.live, ...discriminatorFilter(target.model), $or: entries.map(([, entry]) => entry) }
      if (entries.length > 0 && (await target.collection.findOne(rivals, { ...reading, ...ofIndex })))
        throw clash(target.model, key.paths)
    }
  }
}
