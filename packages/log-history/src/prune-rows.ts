import { GoosetrailError } from '@goosetrail/core'
import { batchesOf, type Doc, is, type JobOptions, jobRules, momentOf, type SideCollection } from '@goosetrail/core/kit'
import { type Layout, namesOn } from './reading/shelf.js'

export interface PruneLimits extends JobOptions<{ readonly deleted: number }> {
  /** Deletes rows older than this: a Date, an ISO date, epoch milliseconds, or a duration such as `'90d'`. */
  readonly before?: Date | string | number | undefined
  /** Spares each document's newest rows. With `before`, it counts among the rows older than that. */
  readonly keepLast?: number | undefined
}

export const limitRules = {
  ...jobRules,
  before: is.anything,
  keepLast: {
    expects: 'a whole number, 0 or more',
    accepts: (value: unknown) => value === 0 || is.count.accepts(value),
  },
}

export interface Pruning extends Omit<PruneLimits, 'before'> {
  readonly before: Date | undefined
}

/** Throws before anything is deleted, unless the limits say exactly what to keep. */
export function checkedLimits(owner: string, limits: PruneLimits, id: unknown): Pruning {
  const { before, ...rest } = limits
  const isWholeLog = id !== undefined && !('before' in limits) && (!('keepLast' in limits) || limits.keepLast === 0)
  if (before === undefined && !rest.keepLast && !isWholeLog) {
    const message = `${owner} needs \`before\`, or a \`keepLast\` above 0. Without either it would delete every row.`
    throw new GoosetrailError('INVALID_OPTION', message)
  }
  const given = typeof before === 'number' ? new Date(before) : before
  return { ...rest, before: given === undefined ? undefined : momentOf(`${owner}: \`before\``, given) }
}

async function* rowsToDelete(side: SideCollection, layout: Layout, filter: Doc, keepLast = 0): AsyncIterable<Doc> {
  const projection = { _id: 1 }
  if (keepLast === 0) return yield* side.find(filter, { projection })
  const pipeline = [
    { $match: filter },
    { $group: { _id: { model: `$${layout.model}`, id: `$${layout.id}` }, rows: { $sum: 1 } } },
    { $match: { rows: { $gt: keepLast } } },
  ]
  for await (const { _id } of side.aggregate(pipeline, { allowDiskUse: true })) {
    const own = { ...filter, [layout.model]: { $eq: (_id as Doc).model }, [layout.id]: { $eq: (_id as Doc).id } }
    yield* side.find(own, { projection, sort: { [layout.time]: -1, _id: -1 }, skip: keepLast, allowDiskUse: true })
  }
}

/** Deletes old rows, of the documents with these `ids` if there are any, and says how many. */
export async function pruneRows(
  shelves: readonly {
    readonly side: SideCollection
    readonly names: readonly string[] | undefined
    readonly filter: Doc
  }[],
  layout: Layout,
  ids: readonly unknown[] | undefined,
  { before, keepLast, onProgress, ...batching }: Pruning,
): Promise<number> {
  let deleted = 0
  for (const { side, names, filter: own } of shelves) {
    const filter = {
      ...own,
      [layout.model]: { $in: names ?? (await namesOn(side, layout)) },
      ...(ids && { [layout.id]: { $in: ids } }),
      ...(before && { [layout.time]: { $lt: before } }),
    }
    for await (const rows of batchesOf(rowsToDelete(side, layout, filter, keepLast), batching)) {
      deleted += await side.remove({ _id: { $in: rows.map(({ _id }) => _id) } })
      await onProgress?.({ deleted })
    }
  }
  return deleted
}
