import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const definition = { _id: Number, n: Number }

test.each([
  ['strict', { serverApi: { version: '1', strict: true }, readConcernLevel: 'majority', timeoutMS: 20_000 }],
  ['wrapped', { promoteValues: false }],
  ['bigint', { useBigInt64: true }],
  ['raw', { raw: true }],
  ['unacknowledged', { w: 0 }],
])('accessors and jobs give the same results on a %s client', async (name, options) => {
  const schema = (more) => new mongoose.Schema(definition, more).plugin(patchHistory).plugin(git)
  const Writer = db.connection.model(name, schema())
  await Writer.insertMany([1, 2].map((_id) => ({ _id, n: 1 })))
  await Writer.updateMany({}, { n: 2 })
  await Writer.deleteOne({ _id: 2 })
  await Writer.collection.insertOne({ _id: 3, n: 1 })
  const Model = (await db.connect(options)).model(name, schema({ autoIndex: false, autoCreate: false }))
  const history = historyOf(Model)

  expect(await history.at(1, 1)).toEqual({ _id: 1, n: 1 })
  expect((await history.list(1)).entries.map(({ revision }) => revision)).toEqual([1, 2])
  expect(await Model.$git().withRefId(1).log()).toHaveLength(2)
  expect(await history.backfill()).toEqual({ checked: 2, added: 1 })
  expect(await history.verify()).toEqual({ checked: 3, drifted: [] })
  await history.restore(1, 1)
  await history.restore(2, 1)
  expect((await db.raw(Writer)).map(({ n }) => n)).toEqual([1, 1, 1])
  expect(await history.compact({ keep: 0 })).toEqual({ compacted: 2, removed: 5 })
})

test('jobs and readers go on when every cursor is lost after its first batch', async () => {
  const Model = await db.model(definition, [patchHistory])
  await Model.insertMany(Array.from({ length: 520 }, (_, _id) => ({ _id, n: 0 })))
  await Model.bulkWrite(
    Array.from({ length: 70 }, () => ({ updateOne: { filter: { _id: 0 }, update: { $inc: { n: 1 } } } })),
  )
  await Model.deleteMany({ _id: { $gt: 0 } })
  await db.failCommand('alwaysOn', { failCommands: ['getMore'], errorCode: 43 })
  expect(await historyOf(Model).verify()).toEqual({ checked: 520, drifted: [] })
  expect((await historyOf(Model).blame(0)).n.revision).toBe(71)
  expect(await historyOf(Model).compact({ keep: 1 })).toEqual({ compacted: 1, removed: 69 })
})

test.runIf(isReplicaSet)('a restore and a rollback that nobody awaits end with their transaction', async () => {
  const Model = await db.model(definition, [patchHistory])
  await Model.insertMany([1, 2].map((_id) => ({ _id, n: 1 })))
  await Model.updateMany({}, { n: 2 })
  const [{ _id: patch }] = await db.raw(Model.Patches, { ref: 2, revision: 1 })
  const session = await db.connection.startSession()
  for (const [end, status, n] of [
    ['abortTransaction', 'rejected', 2],
    ['commitTransaction', 'fulfilled', 1],
  ]) {
    session.startTransaction()
    const document = await Model.findById(2).session(session)
    const calls = Promise.allSettled([historyOf(Model).restore(1, 1, { session }), document.rollback(patch)])
    await session[end]()
    expect(await db.raw(Model)).toMatchObject([{ n }, { n }])
    expect(await calls).toMatchObject([{ status }, { status }])
    expect(await db.raw(Model)).toMatchObject([{ n }, { n }])
  }
  await session.endSession()
})
