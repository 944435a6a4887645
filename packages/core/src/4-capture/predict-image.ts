import type { ObjectId } from 'mongodb'
import { type Doc, valueAt } from '../1-values/doc.js'
import type { Image } from '../2-contract/image.js'
import { nextRevision } from '../2-contract/revision.js'
import { streamAggregate } from '../3-server/reads.js'
import { decimalPaths, predict } from './predict.js'
import type { UnitOfWork } from './unit-of-work.js'

async function decimalSums(
  unit: UnitOfWork,
  before: Doc,
  increments: Doc,
  paths: string[],
): Promise<Map<string, unknown>> {
  const sums = paths.map((path) => ({ $add: [valueAt(before, path.split('.')), { $toDecimal: increments[path] }] }))
  // $facet yields one document even if the collection has been emptied meanwhile.
  const pipeline = [{ $limit: 1 }, { $facet: { any: [{ $count: 'n' }] } }, { $project: { sums } }]
  const options = { session: unit.session }
  const { value: reply } = await streamAggregate(unit.store, pipeline, options).next()
  return new Map(paths.map((path, index) => [path, reply?.sums[index]]))
}

/** The image after a predictable update. `epoch` is used if the document had none. */
export async function predictImage(unit: UnitOfWork, before: Image, update: Doc, epoch: ObjectId): Promise<Image> {
  const { store } = unit
  const decimals = decimalPaths(before.raw, update)
  const sums = decimals.length > 0 ? await decimalSums(unit, before.raw, update.$inc as Doc, decimals) : undefined
  const after = predict(before.raw, update, store.bson, sums)
  return store.imageOf({ ...after, [store.revisionField]: nextRevision(before.hidden, epoch) })
}
