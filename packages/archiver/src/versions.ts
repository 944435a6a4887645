import { type AnyModel, type Context, castId, sessionOf } from '@goosetrail/core'
import { awaitFollower, idKey, oncePerCollection } from '@goosetrail/core/internal'
import { checkOptions, type Doc, is, plainNumbers } from '@goosetrail/core/kit'
import type { ClientSession, Types } from 'mongoose'
import { strayCopies } from './move/pending-rows.js'
import { documentOf, kindOf, originOf, type Row, type RowKind, rowsNear, versionOf } from './row.js'
import { overridingStores, type Store } from './store.js'

export interface VersionsOptions {
  /** Only this many, the newest. */
  readonly limit?: number | undefined
  /** For the next page: the `version` of the first entry of the page before. Only lower versions are listed. */
  readonly cursor?: number | undefined
  /** @deprecated Use `cursor`, which does the same. */
  readonly before?: number | undefined
  readonly session?: ClientSession | null | undefined
}

/** A document as it was until a write displaced it. All but `document` is about that write. */
export interface ArchivedVersion<Fields = Doc> {
  readonly version: number
  readonly kind: RowKind
  readonly at: Date
  readonly by?: Types.ObjectId
  readonly context?: Context
  /** Why a plugin made the write, such as `'restore'` or `'soft-delete'`. */
  readonly intent?: string
  /** Whole and decrypted, with the fields that are `select: false`. */
  readonly document: Fields
}

const aVersion = { expects: 'a number', accepts: Number.isFinite }
const rules = { limit: is.count, cursor: aVersion, before: aVersion, session: is.session }
const OUTLINE = {
  origin: 1,
  version: 1,
  'archived.at': 1,
  'deleted.at': 1,
  '__archive.kind': 1,
  '__archive.pending': 1,
}

/** The rows of an id without their documents, oldest first. */
async function outlinesOf(store: Store, given: unknown, session: ClientSession | undefined): Promise<Row[]> {
  const id = castId(store.target.model, given)
  if (id === undefined) return []
  await awaitFollower(store.target, { id, session })
  const key = idKey(id)
  let rows: Row[] = []
  for await (const row of store.side.find(rowsNear([id]), { projection: OUTLINE, session })) {
    if (idKey(originOf(row as Row)) === key) rows.push(row as Row)
  }
  if (rows.some((row) => row.__archive?.pending)) {
    const strays = new Set((await strayCopies(store, [id], session)).map(({ row }) => idKey(row)))
    rows = rows.filter((row) => !strays.has(idKey(row._id)))
  }
  return rows.sort((a, b) => versionOf(a) - versionOf(b) || Number(a.archived?.at) - Number(b.archived?.at))
}

/** The outlines of an id, and the store that has them. A discriminator may keep its rows apart from its base's. */
export async function findOutlines(
  own: Store,
  id: unknown,
  session: ClientSession | undefined,
): Promise<[Store, Row[]]> {
  const [, ...apart] = oncePerCollection([own, ...overridingStores(own.target.model)])
  for (const store of apart) {
    const outlines = await outlinesOf(store, id, session)
    if (outlines.length > 0) return [store, outlines]
  }
  return [own, await outlinesOf(own, id, session)]
}

/** The whole rows of outlines, in their order. Any that has been pruned meanwhile is left out. */
export async function wholeRows({ side }: Store, outlines: readonly Row[], session?: ClientSession): Promise<Row[]> {
  if (outlines.length === 0) return []
  const byId = new Map<string, Row>()
  for await (const row of side.find({ _id: { $in: outlines.map(({ _id }) => _id) } }, { session })) {
    byId.set(idKey(row._id), row as Row)
  }
  return outlines.flatMap(({ _id }) => byId.get(idKey(_id)) ?? [])
}

/** The plain document of a row, with its exact types. */
export const exactDocument = ({ target }: Store, row: Row): Doc => target.plainForm(documentOf(row), []) as Doc

export async function versions(
  own: Store,
  model: AnyModel,
  id: unknown,
  options?: VersionsOptions,
): Promise<ArchivedVersion[]> {
  checkOptions(`archiveOf(${model.modelName}).versions`, options, rules)
  const { limit = Number.POSITIVE_INFINITY, before = Number.POSITIVE_INFINITY, cursor = before } = options ?? {}
  const session = sessionOf(model, options)
  const [store, all] = await findOutlines(own, id, session)
  const outlines = all.filter((row) => versionOf(row) < cursor).slice(-limit)
  return (await wholeRows(store, outlines, session)).map((row) => {
    const { at, by } = row.archived ?? {}
    const { context, intent } = row.__archive ?? {}
    return {
      version: versionOf(row),
      kind: kindOf(row),
      at: at as Date,
      ...(by && { by }),
      ...(context && { context }),
      ...(intent && { intent }),
      document: plainNumbers(exactDocument(store, row)) as Doc,
    }
  })
}
