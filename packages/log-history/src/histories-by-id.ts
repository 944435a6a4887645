import { type AnyModel, GoosetrailError, sessionOf } from '@goosetrail/core'
import { awaitFollower } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren, plainNumbers, valueAt } from '@goosetrail/core/kit'
import type { PopulateOptions, ProjectionType, QueryOptions } from 'mongoose'
import { sourceOf } from './logs-of.js'
import type { ModelLog } from './model-log.js'
import { type LogCollection, ownNames } from './reading/log-collection.js'
import type { LogHistoryEntry } from './row.js'
import { decompressed, LAYOUT } from './row-entry.js'
import { tenantFilter } from './tenant.js'

/** The static that the plugin adds to a model. */
export interface LogHistoryStatics {
  /** A document's rows. `fields` and `options` are those of `Model.find`. */
  getHistoriesById(
    id: unknown,
    fields?: ProjectionType<LogHistoryEntry> | null,
    options?: QueryOptions | null,
  ): Promise<LogHistoryEntry[]>
}

/** Notes what each text in a stored row reads as once opened. A ciphertext is random, so it stands for one value. */
function noteOpened(stored: unknown, opened: unknown, plaintexts: Map<unknown, unknown>): void {
  if (typeof stored === 'string' && stored !== opened) plaintexts.set(stored, opened)
  if (!isDoc(stored) && !Array.isArray(stored)) return
  for (const [key, child] of Object.entries(stored)) noteOpened(child, valueAt(opened, [key]), plaintexts)
}

function isProjected(projection: Doc, field: string): boolean {
  const included = Object.keys(projection).filter((path) => projection[path] && !Object(projection[path]).$slice)
  if (included.length === 0 || included.every((path) => path === '_id' && Object.keys(projection).length > 1)) {
    return !Object.hasOwn(projection, field) || Boolean(projection[field])
  }
  return included.some((path) => path.split('.')[0] === field)
}

/** Decrypts and joins projected rows. A projection may have cut away what that takes, so such rows are read again whole. */
async function completed(
  log: ModelLog,
  { side }: LogCollection,
  filter: Doc,
  rows: Doc[],
  projection: Doc,
  options: QueryOptions,
) {
  const ids = rows.every((row) => row._id) && { _id: { $in: rows.map((row) => row._id) } }
  const special = { ...filter, ...ids, $or: [{ __sealed: { $exists: true } }, { __overflow: { $exists: true } }] }
  const plaintexts = new Map<unknown, unknown>()
  const wholes = new Map<string, Doc>()
  for await (const stored of side.find(special, { session: options.session })) {
    const { __sealed, ...sealed } = decompressed(plainNumbers(stored) as Doc)
    noteOpened(sealed, decompressed(plainNumbers(await log.opened(stored)) as Doc), plaintexts)
    wholes.set(String(stored._id), sealed)
  }
  const open = (value: unknown): unknown => (plaintexts.has(value) ? plaintexts.get(value) : mapChildren(value, open))
  return rows.map(({ __sealed, __overflow, ...row }) => {
    const whole = Object.entries(wholes.get(String(row._id)) ?? {})
    const split = whole.filter(([field]) => !(field in row) && isProjected(projection, field))
    return open({ ...decompressed(row), ...Object.fromEntries(split) })
  })
}

export async function getHistoriesById(this: AnyModel, id: unknown, fields?: unknown, given?: QueryOptions | null) {
  if (typeof fields === 'function' || typeof given === 'function') {
    throw new GoosetrailError('INVALID_ARGUMENT', `${this.modelName}.getHistoriesById takes no callback. Await it.`)
  }
  const log = sourceOf(this, 'log-history') as ModelLog
  const ids = log.idsOf(this, id)
  if (ids.length > 0) await awaitFollower(log.target, { session: sessionOf(this, given) })
  const histories: unknown[] = []
  for (const collection of ids.length > 0 ? log.collectionsOf(this) : []) {
    const { side } = collection
    const session = sessionOf(this, given)
    const names = await ownNames(collection, LAYOUT, session)
    const filter = { model: { $in: names }, model_id: { $in: ids }, is_deleted: false, ...tenantFilter(collection) }
    // The orders in which mongoose-log-history's queries happened to return rows.
    const direction = log.options.singleCollection ? -1 : 1
    // The query only parses the arguments. Running it would subject the rows to the client's read options.
    const query = side.model.find({}, fields as Doc, { ...given })
    if (!given?.sort) query.sort({ created_at: direction, _id: direction })
    const { sort, skip, limit, collation, hint, maxTimeMS } = query.getOptions()
    const selected = Object.entries(query.projection() ?? {}).filter(([path]) => !path.startsWith('+'))
    const projection = Object.fromEntries(selected.map(([path, value]) => [path.replace(/^-/, ''), value]))
    const unjoined = isProjected(projection, '__overflow') ? { ...projection, __overflow: 0 } : projection
    const rows: Doc[] = []
    const options = { session, sort, skip, limit, collation, hint, maxTimeMS, projection: unjoined }
    for await (const row of side.find(filter, options as Doc)) rows.push(plainNumbers(row) as Doc)
    if (rows.length === 0) continue
    const complete = await completed(log, collection, filter, rows, projection, { session })
    const populate = Object.values(query.mongooseOptions().populate ?? {}) as PopulateOptions[]
    const lean = populate.map((each) => ({ ...each, options: { session, ...each.options, lean: true } }))
    histories.push(...(lean.length > 0 ? await side.model.populate(complete, lean) : complete))
  }
  return histories
}
