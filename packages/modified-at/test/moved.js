import { setTimeout } from 'node:timers/promises'

export const LONG_AGO = new Date('2001-01-01')

/** The dates in a value, by dotted path. */
export function datesIn(value, path = '') {
  if (value instanceof Date) return { [path.slice(1)]: value }
  if (typeof value !== 'object' || value === null || value._bsontype) return {}
  return Object.assign({}, ...Object.entries(value).map(([key, child]) => datesIn(child, `${path}.${key}`)))
}

/** Each stamp of the raw documents after `write`, as `<_id>:<path>` without the suffix, by whether the write set it. */
export async function stampsAfter(db, Model, write) {
  await setTimeout(2)
  const start = new Date()
  await write()
  const stamps = { moved: [], kept: [] }
  for (const { _id, createdAt, updatedAt, ...document } of await db.raw(Model)) {
    for (const [path, date] of Object.entries(datesIn(document)))
      stamps[date >= start ? 'moved' : 'kept'].push(`${_id}:${path.replace(/_modifiedAt$/, '')}`)
  }
  return { moved: stamps.moved.sort(), kept: stamps.kept.sort() }
}

export const moved = async (db, Model, write) => (await stampsAfter(db, Model, write)).moved

/** Replaces all of a model's documents, with no plugin's help. */
export async function seed(Model, ...documents) {
  await Model.collection.deleteMany({})
  if (documents.length > 0) await Model.collection.insertMany(documents)
}
