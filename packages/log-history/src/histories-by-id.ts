import { type AnyModel, GoosetrailError, sessionOf } from '@goosetrail/core'
import { type Doc, isDoc, mapChildren, plainNumbers, valueAt } from '@goosetrail/core/kit'
import type { PopulateOptions, ProjectionType, QueryOptions } from 'mongoose'
import type { Ledger } from './ledger.js'
import { sourceOf } from './logs-of.js'
import { namesOn, type Shelf } from './reading/shelf.js'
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

/** A projection can cut a row any way it likes, so what is sealed or split is read whole, and laid over the result. */
async function completed(
  ledger: Ledger,
  { side }: Shelf,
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
    noteOpened(sealed, decompressed(plainNumbers(await ledger.opened(stored)) as Doc), plaintexts)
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
  const ledger = sourceOf(this, 'log-history') as Ledger
  const ids = ledger.idsOf(this, id)
  const histories: unknown[] = []
  for (const shelf of ids.length > 0 ? ledger.shelvesOf(this) : []) {
    const { side } = shelf
    const session = sessionOf(this, given)
    const names = shelf.names ?? (await namesOn(side, LAYOUT, session))
    const filter = { model: { $in: names }, model_id: { $in: ids }, is_deleted: false, ...tenantFilter(shelf) }
    // The orders in which mongoose-log-history's queries happened to return rows.
    const direction = ledger.options.singleCollection ? -1 : 1
    // The query only parses the arguments. Running it would subject the rows to the client's read options.
    const query = side.model.find({}, fields as Doc, { ...given })
    const {
      sort = { created_at: direction, _id: direction },
      skip,
      limit,
      collation,
      hint,
      maxTimeMS,
    } = query.getOptions()
    const selected = Object.entries(query.projection() ?? {}).filter(([path]) => !path.startsWith('+'))
    const projection = Object.fromEntries(selected.map(([path, value]) => [path.replace(/^-/, ''), value]))
    const unjoined = isProjected(projection, '__overflow') ? { ...projection, __overflow: 0 } : projection
    const rows: Doc[] = []
    const options = { session, sort, skip, limit, collation, hint, maxTimeMS, projection: unjoined }
    for await (const row of side.find(filter, options as Doc)) rows.push(plainNumbers(row) as Doc)
    if (rows.length === 0) continue
    const complete = await completed(ledger, shelf, filter, rows, projection, { session })
    const populate = Object.values(query.mongooseOptions().populate ?? {}) as PopulateOptions[]
    const lean = populate.map((each) => ({ ...each, options: { session, ...each.options, lean: true } }))
    histories.push(...(lean.length > 0 ? await side.model.populate(complete, lean) : complete))
  }
  return histories
}
