import { isWithin } from '@goosetrail/core/internal'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { checkArray, checkName, documentFrom } from './arguments.js'
import { rulesFor } from './call-options.js'
import type { Window } from './pagination.js'
import { type Projection, projectionFrom } from './projection.js'

/** A reference to resolve. */
export interface Population {
  /** The path that holds the reference. */
  field: string
  collection: string
  /** Default: `'_id'`. */
  foreignField?: string | undefined
  /** Where the result goes. Default: `field`. */
  as?: string | undefined
  projection?: Projection | undefined
  /** A further condition on the joined documents. */
  filter?: Document | undefined
  /** Gives all matches as an array, in the order of the references. Otherwise the result is one document or null. */
  array?: boolean | undefined
}

const rules = {
  field: is.string,
  collection: is.string,
  foreignField: is.string,
  as: is.string,
  projection: rulesFor.findOne.projection,
  filter: is.object,
  array: is.boolean,
}

const POSITION = '__position'

function projecting(owner: string, given: Projection | undefined): Document[] {
  const $project = projectionFrom(owner, given) ?? {}
  return Object.keys($project).length > 0 ? [{ $project }] : []
}

function joining(owner: string, population: Population): Document[] {
  documentFrom(owner, 'each population', population)
  checkOptions(owner, population, rules)
  const { field, collection, foreignField = '_id', as = field, filter, array } = population
  for (const [name, value] of Object.entries({ field, collection, foreignField, as })) {
    checkName(owner, `a population's \`${name}\``, value)
  }
  const inOrder = [
    { $set: { [POSITION]: { $indexOfArray: ['$$references', `$${foreignField}`] } } },
    { $sort: { [POSITION]: 1, _id: 1 } },
    { $unset: POSITION },
  ]
  const $lookup = {
    from: collection,
    localField: field,
    foreignField,
    as,
    ...(array && { let: { references: { $cond: [{ $isArray: `$${field}` }, `$${field}`, []] } } }),
    pipeline: [
      // To MongoDB, a missing reference equals a missing key, and would join a stranger.
      { $match: { [foreignField]: { $ne: null } } },
      ...(filter ? [{ $match: filter }] : []),
      ...(array ? inOrder : [{ $limit: 1 }]),
      ...projecting(owner, population.projection),
    ],
  }
  return array ? [{ $lookup }] : [{ $lookup }, { $set: { [as]: { $ifNull: [{ $first: `$${as}` }, null] } } }]
}

/** Checks the populations, and returns the stages that follow the filter for a given page. */
export function populating(
  owner: string,
  populations: readonly Population[],
  sort: Document,
  projection: Projection | undefined,
): (window?: Window) => Document[] {
  checkArray(owner, 'the populations', populations)
  const joins = populations.flatMap((population) => joining(owner, population))
  const shaping = projecting(owner, projection)
  const paths = Object.keys(documentFrom(owner, 'the sort', sort))
  const sortsByJoined = populations.some(({ field, as = field }) =>
    paths.some((path) => isWithin(path, as) || isWithin(as, path)),
  )
  return (window) => {
    const page = [
      ...(paths.length > 0 ? [{ $sort: sort }] : []),
      ...(window ? [{ $skip: window.skip }, { $limit: window.limit }] : []),
    ]
    // Where it can, the page is cut first, so that only its own documents are joined.
    return sortsByJoined ? [...joins, ...page, ...shaping] : [...page, ...joins, ...shaping]
  }
}
