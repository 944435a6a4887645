import { createTarget } from '@goosetrail/core/engine'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

function targetOn(name) {
  const collection = db.connection.db.collection(name)
  const target = createTarget({
    driver: mongoose.mongo,
    client: db.connection.getClient(),
    collection,
  })
  const side = target.sideCollection(`${name}_rows`)
  target.use('rows', {
    record: (changes, { insert }) =>
      insert(
        side,
        changes.map(({ kind, revision }) => ({ kind, revision })),
      ),
  })
  return { target, rows: () => db.raw(side.name, {}, { projection: { _id: 0 } }) }
}

test('the engine records writes to a driver collection', async () => {
  const { target, rows } = targetOn('plain')
  const { insertedId } = await target.collection.insertOne({ n: 1 })
  expect(await target.collection.findOneAndUpdate({}, { $inc: { n: 1 } }, { returnDocument: 'after' })).toEqual({
    _id: insertedId,
    n: 2,
  })
  expect(await rows()).toEqual([
    { kind: 'create', revision: 1 },
    { kind: 'update', revision: 2 },
  ])
})

test('a write that expects an image, or a touch of one, misses once the document has changed', async () => {
  const { target } = targetOn('guarded')
  await target.raw.insertOne({ _id: 1, n: 1 })
  const stale = await target.image(1)
  const touched = await target.touch(stale, { mark: 'seen' })
  expect([stale.revision, touched.revision, touched.marks, await target.touch(stale)]).toEqual([0, 1, ['seen'], null])
  const remove = async (image) =>
    (await target.collection.deleteOne({ _id: 1 }, { trail: { expect: image } })).deletedCount
  expect(await target.image({ $ne: null })).toBe(null)
  expect([await remove(stale), await remove(touched)]).toEqual([0, 1])
})
