import type { Context } from '@goosetrail/core'
import { type Doc, isDoc, type RowLayout, setOwn } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'

export const ROW_FORMAT = 1

/** A row's own fields. A document's fields of these names go under `__source`. */
export const RESERVED = ['origin', 'version', 'archived', 'deleted', '__archive', '__source', '__overflow']

export const LAYOUT: RowLayout = {
  id: 'origin',
  time: 'archived.at',
  epoch: '__archive.epoch',
  revision: '__archive.revision',
  context: '__archive.context',
  actor: 'archived.by',
}

export type RowKind = 'update' | 'delete' | 'move'

export interface Stamp {
  readonly at?: Date | undefined
  readonly by?: Types.ObjectId | undefined
}

export interface RowDetails {
  /** The row format. */
  readonly v: number
  readonly kind: RowKind
  /** Absent where a move took a document that no captured write had touched. */
  readonly epoch?: Types.ObjectId | undefined
  /** That of the write that displaced the document. */
  readonly revision: number
  /** Set if the archiver did not see the document being created. */
  readonly adopted?: true | undefined
  readonly context?: Context | undefined
  readonly intent?: string | undefined
  /** Names the batch of a move that has copied the document, and has yet to learn whether it deleted it. */
  readonly pending?: Types.ObjectId | undefined
  /** When a moved document was brought back. */
  readonly restored?: Date | undefined
}

/** A row of an archive. Those that better-mongoose-archiver wrote have no `__archive`. */
export interface Row extends Doc {
  readonly _id: unknown
  readonly origin?: unknown
  readonly version: number
  readonly archived?: Stamp | undefined
  readonly deleted?: Stamp | undefined
  readonly __archive?: RowDetails | undefined
  readonly __source?: Doc | undefined
}

/** The row for a document in stored form. */
export function rowOf(document: Doc, _id: unknown, version: number, stamp: Stamp, details: RowDetails): Row {
  // Built key by key, as adding fields to a spread copy is several times slower.
  const row: Doc = { _id }
  let source: Doc | undefined
  for (const field of Object.keys(document)) {
    const reserved = RESERVED.includes(field)
    if (reserved) source = { ...source, [field]: document[field] }
    // A reserved field keeps its place, which gives a restored document its order.
    if (field !== '_id') setOwn(row, field, reserved ? undefined : document[field])
  }
  row.origin = document._id
  row.version = version
  row.archived = stamp
  if (details.kind !== 'update') row.deleted = stamp
  row.__archive = details
  if (source) row.__source = source
  return row as Row
}

// An old delete row has the document's `_id` and no `origin` of its own. It also repeats the number of the update row
// before it, so it counts as half a version later.
export const isOldDelete = (row: Row): boolean => !row.__archive && row.deleted?.at !== undefined
export const originOf = (row: Row): unknown => (isOldDelete(row) ? row._id : row.origin)
export const versionOf = (row: Row): number => Number(row.version ?? 0) + (isOldDelete(row) ? 0.5 : 0)
export const kindOf = (row: Row): RowKind => row.__archive?.kind ?? (isOldDelete(row) ? 'delete' : 'update')

const oldDelete = { $and: [{ $not: ['$__archive'] }, '$deleted.at'] }

/** `originOf` and `versionOf` for pipelines. */
export const ORIGIN = { $cond: [oldDelete, '$_id', '$origin'] }
export const VERSION = { $add: [{ $ifNull: ['$version', 0] }, { $cond: [oldDelete, 0.5, 0] }] }

/** Matches every row of these ids, and may match others: check `originOf`. */
export const rowsNear = (ids: readonly unknown[]): Doc => ({ $or: [{ origin: { $in: ids } }, { _id: { $in: ids } }] })

/** The document that a row holds, in stored form. */
export function documentOf(row: Row): Doc {
  const document: Doc = {}
  for (const field of Object.keys(row))
    if (!RESERVED.includes(field) || row.__source?.[field] !== undefined) setOwn(document, field, row[field])
  Object.assign(document, row.__source)
  document._id = originOf(row)
  if (isOldDelete(row) && row.origin !== undefined) document.origin = row.origin
  if (!row.__archive && row.deleted !== undefined && !isDoc(row.deleted)) document.deleted = row.deleted
  return document
}

/** The row with its document passed through `map`. */
export function mapDocument(row: Row, map: (document: Doc) => unknown): Doc {
  const document = map(documentOf(row)) as Doc
  const visited: Doc = { ...document, _id: row._id }
  for (const field of RESERVED) {
    if (Object.hasOwn(row, field)) visited[field] = row[field]
    else delete visited[field]
  }
  if (row.__source) visited.__source = Object.fromEntries(Object.keys(row.__source).map((key) => [key, document[key]]))
  return visited
}
