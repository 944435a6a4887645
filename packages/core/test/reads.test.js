import { targetOf } from '@goosetrail/core'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { recordedCounters } from './outbox.js'

const db = useDatabase()

test.each([
  ['auto', 11602],
  ['never', 11602],
  ['auto', 6],
  ['never', 9001],
])("with transactions: '%s', updateMany's read is tried again after error %i", async (transactions, errorCode) => {
  const { Model, numbers } = await recordedCounters(db, { settings: { transactions } })
  await Model.collection.insertOne({ _id: 1, n: 1 })
  await db.failCommand({ times: 1 }, { failCommands: ['find'], errorCode })
  await Model.updateMany({}, { $inc: { n: 1 } })
  expect(await numbers()).toEqual([2])
})

test('a read that the driver would not try again fails with a plain code', async () => {
  const { Model } = await recordedCounters(db)
  await db.failCommand({ times: 1 }, { failCommands: ['find'], errorCode: 13 })
  await expect(targetOf(Model).image(1)).rejects.toMatchObject({ code: 13 })
})

test.each([
  ['is killed', { errorCode: 43 }],
  ['loses its connection', { closeConnection: true }],
])('a scan whose cursor %s goes on from its last id, through ids of several types', async (_, failure) => {
  const { Model } = await recordedCounters(db)
  const ids = [1, 2, 3, 'a', 'b', { part: 1 }, new mongoose.Types.ObjectId()]
  await Model.collection.insertMany(ids.map((_id) => ({ _id })))
  await db.failCommand({ times: 2 }, { failCommands: ['getMore'], ...failure })
  const seen = []
  for await (const { id } of targetOf(Model).images({}, { sort: { _id: 1 }, batchSize: 2 })) seen.push(id)
  expect(seen).toEqual(ids)
})

test('a scan under a collation misses and repeats none of the ids that tie', async () => {
  const { Model } = await recordedCounters(db)
  const ids = ['aa', 'aA', 'Aa', 'AA', 'b']
  await Model.collection.insertMany(ids.map((_id) => ({ _id })))
  await db.failCommand({ times: 1 }, { failCommands: ['getMore'], errorCode: 43 })
  const options = { sort: { _id: 1 }, batchSize: 2, collation: { locale: 'en', strength: 2 } }
  const seen = []
  for await (const { _id } of targetOf(Model).scan({}, options)) seen.push(_id)
  expect(seen.sort()).toEqual(ids.sort())
})

test.runIf(isReplicaSet)("core's reads do not take the client's read concern", async () => {
  const on = await db.connect({ readConcernLevel: 'majority', w: 1, monitorCommands: true })
  const levels = new Set()
  const { Model } = await recordedCounters(db, { on, settings: { transactions: 'never' } })
  await Model.create({ _id: 1, n: 1 })
  on.getClient().on('commandStarted', ({ command }) => command.find && levels.add(command.readConcern?.level))
  const results = [await Model.updateMany({}, { n: 2 }), await Model.updateOne({ _id: 1 }, { $push: { tags: 'a' } })]
  expect(results).toMatchObject([{ modifiedCount: 1 }, { modifiedCount: 1 }])
  expect([...levels]).toEqual(['local'])
})

test("a client's timeoutMS covers each batch of a scan, and not the work between them", async () => {
  const on = await db.connect({ timeoutMS: 1500 })
  const { Model } = await recordedCounters(db, { on })
  await Model.collection.insertMany([1, 2].map((_id) => ({ _id })))
  const seen = []
  for await (const { id } of targetOf(Model).images({}, { batchSize: 1 })) {
    if (seen.push(id) === 1) await new Promise((resolve) => setTimeout(resolve, 1600))
  }
  expect(seen).toEqual([1, 2])
})
