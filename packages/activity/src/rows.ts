import type { Context } from '@goosetrail/core'
import { collect, groupBy, idKey } from '@goosetrail/core/internal'
import { type Doc, equal, narrow, valueAt } from '@goosetrail/core/kit'
import type { RecordedCollection, Source } from './recorded-collections.js'

/** One recorder's row, as it is stored. */
export interface SourceRow {
  readonly source: Source
  readonly row: Doc
}

/** The rows that several recorders have of one change, by precedence. There is at least one. */
export type ChangeRows = readonly [SourceRow, ...SourceRow[]]

export interface LayoutValues {
  readonly time: Date
  readonly epoch: unknown
  readonly revision: number | undefined
  readonly context: Context | undefined
}

/** What a row has at one of its layout's paths. */
export const read = <Member extends keyof LayoutValues>({ source, row }: SourceRow, member: Member) =>
  valueAt(row, source.layout[member].split('.')) as LayoutValues[Member]

export const idOf = ({ source, row }: SourceRow): unknown => source.reader.idOf(row)

/** The rows of a source that meet all of these filters. */
export async function rowsOf(source: Source, ...filters: Doc[]): Promise<SourceRow[]> {
  const rows = await collect(
    source.side.find(
      filters.reduce((all, each) => narrow(all, each), source.filter),
      { batchSize: 2000 },
    ),
  )
  return rows.map((row) => ({ source, row }))
}

/** Whether two rows of one document record the same change. Rows of the replaced packages cannot be joined. */
export function isSameChange(a: SourceRow, b: SourceRow): boolean {
  if (read(a, 'revision') === undefined || read(a, 'revision') !== read(b, 'revision')) return false
  const epochs = [read(a, 'epoch'), read(b, 'epoch')]
  // A move has no epoch if it took a document that no captured write had touched.
  return epochs.every(Boolean) ? equal(epochs[0], epochs[1]) : read(a, 'context')?.id === read(b, 'context')?.id
}

/** A move dates its row, and then the delete that follows it. */
const MOST_APART_MS = 60_000

async function rowsBeside(other: Source, given: readonly SourceRow[]): Promise<SourceRow[]> {
  const { layout, reader } = other
  const times = given.map((each) => read(each, 'time').getTime())
  const isKeyed = !reader.keyPath && given.every(({ source }) => !source.reader.keyPath)
  const margin = isKeyed ? MOST_APART_MS : 0
  return rowsOf(other, reader.filterForChanges({}), isKeyed ? reader.filterForIds(given.map(idOf)) : {}, {
    [layout.revision]: { $in: [...new Set(given.map((each) => read(each, 'revision')))] },
    [layout.time]: { $gte: new Date(Math.min(...times) - margin), $lte: new Date(Math.max(...times) + margin) },
  })
}

/** For each of one source's rows, all rows of the same change. */
export async function withOtherRecorders(
  { sources }: RecordedCollection,
  given: readonly SourceRow[],
): Promise<ChangeRows[]> {
  const own = given[0]?.source
  const joinable = given.filter((each) => read(each, 'revision') !== undefined)
  const finders = sources.map(async (other): Promise<(each: SourceRow) => SourceRow[]> => {
    if (other === own) return (each) => [each]
    if (joinable.length === 0 || other.history === own?.history) return () => []
    const keyOf = (each: SourceRow) => (other.reader.keyPath || own?.reader.keyPath ? '' : idKey(idOf(each)))
    const found = groupBy(await rowsBeside(other, joinable), keyOf)
    return (each) => {
      const same = found.get(keyOf(each))?.filter((candidate) => isSameChange(each, candidate)) ?? []
      // Documents that one large write adopted share their epoch, and only `_id` tells them apart.
      return other.reader.keyPath && same.length > 1 ? [] : same.slice(0, 1)
    }
  })
  const all = await Promise.all(finders)
  return given.map((each) => all.flatMap((find) => find(each)) as unknown as ChangeRows)
}
