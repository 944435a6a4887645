import type { ObjectId } from 'mongodb'
import { type Doc, valueAt } from '../values/doc.js'
import { exactRead } from '../values/exact-form.js'
import type { Image } from './image.js'
import { decimalPaths, predict } from './predict.js'
import { nextRevision } from './revision.js'
import type { Unit } from './unit.js'

async function decimalSums(unit: Unit, before: Doc, increments: Doc, paths: string[]): Promise<Map<string, unknown>> {
  const sums = paths.map((path) => ({ $add: [valueAt(before, path.split('.')), { $toDecimal: increments[path] }] }))
  // $facet yields one document even if the collection has been emptied meanwhile.
  const pipeline = [{ $limit: 1 }, { $facet: { any: [{ $count: 'n' }] } }, { $project: { sums } }]
  const cursor = await unit.engine.raw.aggregate(pipeline, {
    ...exactRead,
    session: unit.session,
    readPreference: 'primary',
  })
  const [reply] = await cursor.toArray()
  return new Map(paths.map((path, index) => [path, reply?.sums[index]]))
}

/** The image after a predictable update. `epoch` is used if the document had none. */
export async function predictImage(unit: Unit, before: Image, update: Doc, epoch: ObjectId): Promise<Image> {
  const { engine } = unit
  const decimals = decimalPaths(before.raw, update)
  const sums = decimals.length > 0 ? await decimalSums(unit, before.raw, update.$inc as Doc, decimals) : undefined
  const after = predict(before.raw, update, engine.bson, sums)
  return engine.imageOf({ ...after, [engine.revisionField]: nextRevision(before.hidden, epoch) })
}
