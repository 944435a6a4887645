import { inspect } from 'node:util'
import {
  type AnyModel,
  type AnySchema,
  accessorsOf,
  type ContextInput,
  discriminatorFilter,
  GoosetrailError,
  type ModelTarget,
  sessionOf,
} from '@goosetrail/core'
import { inCallersTransaction, latestRead } from '@goosetrail/core/internal'
import { checkOptions, type Doc, equal, is, plainNumbers, type Trail, valueAt, withPath } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { Excluded } from './excluded.js'
import { kindOf, type Row, versionOf } from './row.js'
import { NAME, type Store, updateRows } from './store.js'
import { exactDocument, outlinesOf, wholeRows } from './versions.js'

export interface RestoreOptions {
  readonly session?: ClientSession | null | undefined
  /** Who restores, and why. */
  readonly trail?: ContextInput | undefined
}

interface Writing {
  readonly session: ClientSession | undefined
  readonly trail: Trail
}

const rules = { session: is.session, trail: is.object }
const DUPLICATE_KEY = 11000
const TRIES = 20

async function chosenRow(
  store: Store,
  id: unknown,
  version: number | undefined,
  session?: ClientSession,
): Promise<Row> {
  const outlines = await outlinesOf(store, id, session)
  const chosen = outlines.filter((row) => version === undefined || versionOf(row) === version).slice(-1)
  const [row] = await wholeRows(store, chosen, session)
  if (row) return row
  const newest = outlines.at(-1)
  const problem = newest
    ? `has no version ${version} of ${inspect(id)}. The newest is ${versionOf(newest)}, and versions(id) lists them all.`
    : `has no version of ${inspect(id)}. Check the id.`
  throw new GoosetrailError('VERSION_NOT_FOUND', `The archive of ${store.target.name} ${problem}`)
}

function conflict(model: AnyModel, row: Row, cause: unknown): GoosetrailError {
  const paths = Object.keys(Object(cause).keyPattern ?? {}).join(', ') || 'a unique index'
  return new GoosetrailError(
    'RESTORE_CONFLICT',
    `${model.modelName}: version ${versionOf(row)} cannot be restored, as another document has its value for ${paths}. ` +
      'Nothing was changed. Change or remove that document first.',
    { cause },
  )
}

/** The paths that are `select: false`, outside arrays. The old package left them out of its rows. */
function hiddenPaths(schema: AnySchema, above: readonly AnySchema[] = []): string[][] {
  return Object.entries(schema.paths).flatMap(([name, { options, instance, schema: child }]) => {
    const path = name.split('.')
    if (options.select === false) return [path]
    if (instance !== 'Embedded' || !child || above.includes(child)) return []
    return hiddenPaths(child, [...above, schema]).map((inner) => [...path, ...inner])
  })
}

/** Taking the version key back would let a stale document be saved over later edits. */
function withVersionKey(schema: AnySchema, document: Doc, live: Doc): Doc {
  const key = schema.get('versionKey')
  if (typeof key !== 'string' || live[key] === undefined) return document
  const rises = Number(document[key]) < Number(live[key]) || schema.get('optimisticConcurrency')
  return rises ? { ...document, [key]: Number(live[key]) + 1 } : document
}

/** A discriminator may apply the plugin again, with further `excludes`. */
function excludedFor({ target, excluded }: Store, document: Doc): Excluded {
  const { discriminators = {} } = target.model
  const own = Object.values<AnyModel>(discriminators).find((model) =>
    Object.entries(discriminatorFilter(model) ?? {}).every(([key, condition]) =>
      equal({ $eq: document[key] }, condition),
    ),
  )
  return own ? accessorsOf<Store>(own, NAME)[0].excluded : excluded
}

/** The version, with the live values of all that its row does not record. */
function overLive(store: Store, row: Row, version: Doc, live: Doc): Doc {
  const excluded = excludedFor(store, live)
  const isOnlyCopy = kindOf(row) === 'move' && !row.__archive?.restored
  const merged = excluded.keepLive(isOnlyCopy ? version : excluded.omit(version), live) as Doc
  return (row.__archive ? [] : hiddenPaths(store.target.model.schema)).reduce(
    (sum, path) => withPath(sum, path, valueAt(sum, path) ?? valueAt(live, path)) as Doc,
    merged,
  )
}

async function put(
  target: ModelTarget,
  document: Doc,
  merge: (live: Doc) => Doc,
  { session, trail }: Writing,
): Promise<void> {
  const filter = { _id: { $eq: document._id } }
  for (let tries = 0; tries < TRIES; tries++) {
    const live = await target.image(document._id, { session })
    if (!live) return void (await target.collection.replaceOne(filter, document, { session, trail, upsert: true }))
    const whole = withVersionKey(target.model.schema, merge(live.exact), live.plain)
    const { matchedCount } = await target.collection.replaceOne(filter, whole, {
      session,
      trail: { ...trail, expect: live },
    })
    if (matchedCount > 0) return
  }
  throw new GoosetrailError(
    'CONTENTION',
    `A document of ${target.name} kept changing, so it was not restored. Try again.`,
  )
}

export async function restore(
  store: Store,
  model: AnyModel,
  id: unknown,
  version: number | undefined,
  options?: RestoreOptions,
): Promise<unknown> {
  const owner = `archiveOf(${model.modelName}).restore`
  checkOptions(owner, options, rules)
  if (version !== undefined && !Number.isFinite(version)) {
    const advice = 'Give a number from versions(id), or undefined for the newest. Options come third.'
    throw new GoosetrailError('INVALID_ARGUMENT', `${owner}: the version is not a number. ${advice}`)
  }
  const session = sessionOf(model, options)
  return inCallersTransaction(session, () => restoreVersion(store, model, id, version, { ...options, session }))
}

async function restoreVersion(
  store: Store,
  model: AnyModel,
  id: unknown,
  version: number | undefined,
  options: RestoreOptions & { session: ClientSession | undefined },
): Promise<unknown> {
  const { target, side } = store
  const { session } = options
  const row = await chosenRow(store, id, version, session)
  const document = exactDocument(store, row)
  const trail = { ...options?.trail, intent: 'restore', unscoped: true }
  try {
    await put(target, document, (live) => overLive(store, row, document, live), { session, trail })
  } catch (error) {
    throw Object(error).code === DUPLICATE_KEY ? conflict(model, row, error) : error
  }

  // From now on `prune` may drop the row. That must not outlive a transaction that is then aborted.
  if (kindOf(row) === 'move' && (side.sharesTransactions || !session?.inTransaction())) {
    const update = { $set: { '__archive.restored': new Date() } }
    await updateRows(store, { _id: row._id }, update, side.sharesTransactions ? { session } : {})
  }
  // Read through the model, so that fields that are `select: false` stay out of the result.
  const reading = { session, raw: false, ...latestRead(session), trail: { unscoped: true } } as const
  const loaded = await target.model.findOne({ _id: plainNumbers(document._id) }).setOptions(reading)
  return loaded ?? target.model.hydrate(plainNumbers(document))
}
