import { GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { type Readable, streamAggregate } from '@goosetrail/core/internal'
import { childOf, type Doc, mapChildren, type RecordedHistory, type SideCollection } from '@goosetrail/core/kit'

type Inline = NonNullable<RecordedHistory['inline']>

/** The conditions of a filter that all rows must meet, also those under `$and`. */
function conditionsOf(filter: Doc): [string, unknown][] {
  return Object.entries(filter).flatMap(([path, condition]): [string, unknown][] =>
    path === '$and' ? (condition as Doc[]).flatMap(conditionsOf) : [[path, condition]],
  )
}

/** What a filter of entries says about the documents that hold them, so that an index can choose those. */
function holdersOf({ field, layout }: Inline, filter: Doc): Doc {
  const inMilliseconds = (value: unknown) =>
    value instanceof Date ? value.getTime() : mapChildren(value, inMilliseconds)
  const conditions = conditionsOf(filter).flatMap(([path, condition]): Doc[] => {
    const values = childOf(condition, '$in') as unknown[] | undefined
    if (path === layout.id) return [{ _id: condition }]
    if (path === '_id') return values ? [{ _id: { $in: values.map((id) => childOf(id, 'holder')) } }] : []
    if (path === layout.time) return [{ [field]: { $elemMatch: { [path]: mapChildren(condition, inMilliseconds) } } }]
    if (childOf(condition, '$gte')) return [{ [`${field}.${path}`]: { $gte: childOf(condition, '$gte') } }]
    return values && !values.includes(null) ? [{ [`${field}.${path}`]: condition }] : []
  })
  return { $and: [{ [`${field}.0`]: { $exists: true } }, ...conditions] }
}

/** The entries of an inline history as a collection of rows that can only be read. */
export function inlineRows(target: ModelTarget, inline: Inline): SideCollection {
  const { field, layout } = inline
  const entry = (path: string) => `$entry.${path}`
  // Positions shift as old entries are cut off, so only entries without a revision are told apart by theirs.
  const _id = { holder: '$_id', place: { $ifNull: [entry(layout.revision), '$position'] }, time: entry(layout.time) }
  const time = {
    $convert: { input: { $convert: { input: entry(layout.time), to: 'long', onError: null } }, to: 'date' },
  }
  const asRows = [
    { $project: { entry: `$${field}` } },
    { $unwind: { path: '$entry', includeArrayIndex: 'position' } },
    { $match: { entry: { $type: 'object' } } },
    { $replaceWith: { $mergeObjects: ['$entry', { _id, [layout.id]: '$_id', [layout.time]: time }] } },
  ]
  const aggregate: SideCollection['aggregate'] = (pipeline, options) => {
    const holders = holdersOf(inline, (pipeline[0]?.$match ?? {}) as Doc)
    const reading = { session: options?.session ?? undefined, allowDiskUse: true }
    return streamAggregate(target as unknown as Readable, [{ $match: holders }, ...asRows, ...pipeline], reading)
  }
  const refuse = () =>
    Promise.reject(new GoosetrailError('UNSUPPORTED', `${target.name}.${field} is written with its document.`))
  return {
    name: `${target.raw.collectionName}.${field}`,
    raw: target.raw,
    sharesTransactions: true,
    aggregate,
    find: (filter, { sort, limit, session } = {}) =>
      aggregate([{ $match: filter }, ...(sort ? [{ $sort: sort }] : []), ...(limit ? [{ $limit: limit }] : [])], {
        session,
      }),
    insert: refuse,
    replace: refuse,
    remove: refuse,
  }
}
