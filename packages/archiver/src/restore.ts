import { inspect } from 'node:util'
import { type AnyModel, type ContextInput, GoosetrailError } from '@goosetrail/core'
import { checkOptions, type Doc, is, plainNumbers } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { kindOf, type Row, versionOf } from './row.js'
import type { Store } from './store.js'
import { exactDocument, outlinesOf, sessionFor, wholeRows } from './versions.js'

export interface RestoreOptions {
  readonly session?: ClientSession | null | undefined
  /** Who restores, and why. */
  readonly trail?: ContextInput | undefined
}

const rules = { session: is.session, trail: is.object }
const DUPLICATE_KEY = 11000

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
  const { target, side } = store
  const session = sessionFor(model, options?.session)
  const row = await chosenRow(store, id, version, session)
  const document = exactDocument(store, row)
  const filter: Doc = { _id: { $eq: document._id } }
  try {
    const trail = { ...options?.trail, intent: 'restore', unscoped: true }
    await target.collection.replaceOne(filter, document, { session, upsert: true, trail })
  } catch (error) {
    throw Object(error).code === DUPLICATE_KEY ? conflict(model, row, error) : error
  }

  // From now on `prune` may drop the row. That must not outlive a transaction that is then aborted.
  if (kindOf(row) === 'move' && (side.sharesTransactions || !session?.inTransaction())) {
    const update = { $set: { '__archive.restored': new Date() } }
    await side.raw.updateOne({ _id: row._id } as Doc, update, side.sharesTransactions ? { session } : {})
  }
  // Read through the model, so that fields that are `select: false` stay out of the result.
  const reading = { session, readPreference: 'primary', trail: { unscoped: true } } as const
  const loaded = await target.model.findOne({ _id: plainNumbers(document._id) }, null, reading)
  return loaded ?? target.model.hydrate(plainNumbers(document))
}
