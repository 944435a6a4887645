import { collect } from '@goosetrail/core/internal'
import { type Doc, is, isDoc, mapChildren, type OptionRule } from '@goosetrail/core/kit'
import { type FindOptions, Long } from 'mongodb'
import { currentConnection } from '../connection.js'
import { checkStringId, type IdOptions, isDoubtful } from '../ids.js'
import { checkName } from '../layers/arguments.js'
import type { InSession } from '../layers/call-options.js'
import type { HistoryEntry } from '../tracking/entry.js'
import { inlineEntries } from '../tracking/inline.js'
import { entryId, withoutFields } from '../tracking/old-entries.js'
import {
  currentLayout,
  DEFAULT_LAYOUT,
  givenOptions,
  revisionField,
  type TrackerOptions,
  trackerRules,
  trackingFor,
} from '../tracking/options.js'
import { type Store, storeFor } from '../tracking/store.js'

/** Where a history is, if not where `configureTracker` says. */
export type HistoryOptions = Pick<TrackerOptions, 'historyCollection' | 'historyField'> & InSession & IdOptions

/** Reads one collection's history, in whatever storage. Values keep their exact types until `asResult`. */
export interface Reader extends Store, InSession, IdOptions {
  /** The fields where inline history may be. */
  readonly fields: readonly string[]
}

export const historyRules = {
  historyCollection: trackerRules.historyCollection,
  historyField: trackerRules.historyField,
  session: is.session,
  stringIds: is.boolean,
}

export function openReader<Options extends HistoryOptions>(
  owner: string,
  name: string,
  given: Options | undefined,
  rules: Record<string, OptionRule>,
): [Reader, Partial<Options>] {
  checkName(owner, 'the collection name', name)
  const options = givenOptions(owner, given, rules)
  const { historyCollection, historyField, session, stringIds } = options
  const tracking = trackingFor(name, historyCollection ? { historyCollection } : {})
  const usual = [currentLayout(name), tracking, DEFAULT_LAYOUT].map((layout) => layout.historyField)
  const fields = historyField ? [historyField] : [...new Set(usual)]
  return [{ ...storeFor(currentConnection(), name, tracking), session, stringIds, fields }, options]
}

export const readRows = ({ side, session }: Reader, filter: Doc, options?: FindOptions): Promise<Doc[]> =>
  collect(side.find(filter, { ...options, session }))

/** mongo-datalayer, running beside this package, copies the hidden field into its snapshots. */
export const entryInRow = (row: Doc): HistoryEntry => withoutFields(row, [revisionField()]) as HistoryEntry

/** An entry of a page or an inline array, with the fields that a row has of its own. */
export function heldEntry(reader: Reader, entry: Doc, holder: unknown, documentId: unknown, field?: string) {
  const own = field ? withoutFields(entry, [field]) : entry
  return entryInRow({ ...own, _id: entryId(entry, holder), documentId, collection: reader.name })
}

export interface Inline {
  readonly field: string | undefined
  readonly entries: HistoryEntry[]
}

/** The entries inside the first document that meets the filter, oldest first. */
export async function readInline(reader: Reader, filter: Doc): Promise<Inline> {
  const holdsAny = { $or: reader.fields.map((field) => ({ [`${field}.changedAt`]: { $exists: true } })) }
  for await (const image of reader.target.images({ $and: [filter, holdsAny] }, { session: reader.session, limit: 1 })) {
    const held = (field: string) => inlineEntries(image.exact, field)
    return {
      field: reader.fields.find((field) => held(field).length > 0),
      entries: reader.fields.flatMap((field) =>
        held(field).map((each) => heldEntry(reader, each, image.id, image.id, field)),
      ),
    }
  }
  return { field: undefined, entries: [] }
}

/** Call this when an id has no history, which may be because it is malformed. */
export async function checkUnknownId(reader: Reader, id: unknown): Promise<void> {
  if (isDoubtful(id, reader)) await checkStringId(reader.target.raw, id, reader.session)
}

/** A value with its numbers as the driver gives them by default. */
export function asResult<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  const type = (value as { _bsontype?: string })._bsontype
  if (type === 'Double' && !isDoc(value)) return Number(value) as T
  if (type === 'Long' && value instanceof Long && Number.isSafeInteger(value.toNumber())) return value.toNumber() as T
  return mapChildren(value, asResult) as T
}
