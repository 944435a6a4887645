import { inspect } from 'node:util'
import { type AnyModel, type AnySchema, type ContextInput, GoosetrailError, sessionOf } from '@goosetrail/core'
import {
  fieldsOf,
  inCallersTransaction,
  isDiscriminatorFor,
  latestRead,
  schemaInternals,
  writeBack,
} from '@goosetrail/core/internal'
import { checkOptions, type Doc, is, isDoc, plainNumbers, valueAt, withPath } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { Excluded } from './excluded.js'
import { kindOf, type Row, versionOf } from './row.js'
import { overridingStores, type Store, updateRows } from './store.js'
import { exactDocument, findOutlines, wholeRows } from './versions.js'

export interface RestoreOptions {
  readonly session?: ClientSession | null | undefined
  /** Who restores, and why. */
  readonly trail?: ContextInput | undefined
}

const rules = { session: is.session, trail: is.object }

async function chosenRow(
  own: Store,
  id: unknown,
  version: number | undefined,
  session?: ClientSession,
): Promise<[Store, Row]> {
  const [store, outlines] = await findOutlines(own, id, session)
  const chosen = outlines.filter((row) => version === undefined || versionOf(row) === version).slice(-1)
  const [row] = await wholeRows(store, chosen, session)
  if (row) return [store, row]
  const newest = outlines.at(-1)
  const problem = newest
    ? `has no version ${version} of ${inspect(id)}. The newest is ${versionOf(newest)}, and versions(id) lists them all.`
    : `has no version of ${inspect(id)}. Check the id.`
  throw new GoosetrailError('VERSION_NOT_FOUND', `The archive of ${store.target.name} ${problem}`)
}

/** The paths of a document that are `select: false`, outside arrays. The old package left them out of its rows. */
function hiddenPaths(schema: AnySchema, document: Doc): string[][] {
  const fields = fieldsOf(schemaInternals(schema), ({ path }) => isDoc(valueAt(document, path.split('.'))))
  return [...fields].filter(({ type }) => type.options.select === false).map(({ path }) => path.split('.'))
}

/** Taking the version key back would let a stale document be saved over later edits. */
function withVersionKey(schema: AnySchema, document: Doc, live: Doc): Doc {
  const key = schema.get('versionKey')
  if (typeof key !== 'string' || live[key] === undefined) return document
  const rises = Number(document[key]) < Number(live[key]) || schema.get('optimisticConcurrency')
  return rises ? { ...document, [key]: Number(live[key]) + 1 } : document
}

/** A discriminator may apply the plugin again, with further `excludes`. */
const excludedFor = (store: Store, document: Doc): Excluded =>
  (overridingStores(store.target.model).find(({ target }) => isDiscriminatorFor(target.model, document)) ?? store)
    .excluded

/** The version, with the live values of all that its row does not record. */
function overLive(store: Store, row: Row, version: Doc, live: Doc): Doc {
  const excluded = excludedFor(store, live)
  const isOnlyCopy = kindOf(row) === 'move' && !row.__archive?.restored
  const merged = excluded.keepLive(isOnlyCopy ? version : excluded.omit(version), live) as Doc
  return (row.__archive ? [] : hiddenPaths(store.target.model.schema, live)).reduce(
    (sum, path) => withPath(sum, path, valueAt(sum, path) ?? valueAt(live, path)) as Doc,
    merged,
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
  own: Store,
  model: AnyModel,
  id: unknown,
  version: number | undefined,
  options: RestoreOptions & { session: ClientSession | undefined },
): Promise<unknown> {
  const { session } = options
  const [store, row] = await chosenRow(own, id, version, session)
  const { target, side } = store
  const document = exactDocument(store, row)
  await writeBack(target, {
    replaces: true,
    id: document._id,
    documentFor: (live) =>
      live ? withVersionKey(target.model.schema, overLive(store, row, document, live.exact), live.plain) : document,
    trail: { ...options.trail, intent: 'restore' },
    session,
    subject: `${model.modelName}: version ${versionOf(row)}`,
  })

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
