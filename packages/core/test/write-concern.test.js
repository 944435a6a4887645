import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'
import { recordedCounters } from './outbox.js'

const db = useDatabase()
const { Double, Long } = mongoose.mongo.BSON

const writes = {
  create: [(Model, options) => Model.create([{ _id: 3, n: 3 }], options), [1, 2, 3], 1],
  insertMany: [
    (Model, options) =>
      Model.insertMany(
        [
          { _id: 3, n: 3 },
          { _id: 4, n: 4 },
        ],
        options,
      ),
    [1, 2, 3, 4],
    2,
  ],
  updateOne: [(Model, options) => Model.updateOne({ _id: 1 }, { n: 5 }, options), [5, 2], 1],
  push: [(Model, options) => Model.updateOne({ _id: 1 }, { $push: { tags: 'a' } }, options), [1, 2], 1],
  upsert: [(Model, options) => Model.updateOne({ _id: 3 }, { n: 3 }, { ...options, upsert: true }), [1, 2, 3], 1],
  updateMany: [(Model, options) => Model.updateMany({}, { $inc: { n: 1 } }, options), [2, 3], 2],
  deleteOne: [(Model, options) => Model.deleteOne({ _id: 1 }, options), [2], 1],
  deleteMany: [(Model, options) => Model.deleteMany({}, options), [], 2],
  bulkWrite: [
    (Model, options) =>
      Model.bulkWrite(
        [{ insertOne: { document: { _id: 3, n: 3 } } }, { updateOne: { filter: { _id: 1 }, update: { n: 5 } } }],
        options,
      ),
    [5, 2, 3],
    2,
  ],
}

async function seeded(settings) {
  const counters = await recordedCounters(db, { settings })
  await counters.Model.collection.insertMany([1, 2].map((n) => ({ _id: n, n })))
  return counters
}

describe.runIf(isReplicaSet).each(['auto', 'never'])("with transactions: '%s'", (transactions) => {
  test.each(Object.keys(writes))('%s under an unmet write concern stands, is recorded, and throws', async (name) => {
    const [write, stored, changes] = writes[name]
    const { Model, numbers, rows, committed } = await seeded({ transactions })
    const error = await write(Model, { writeConcern: { w: 5, wtimeout: 50 } }).catch((thrown) => thrown)
    const isBulk = name === 'insertMany' || name === 'bulkWrite'
    expect(error).toMatchObject({ name: isBulk ? 'MongoBulkWriteError' : 'MongoWriteConcernError', code: 100 })
    expect([await numbers(), (await rows()).length, committed.length]).toEqual([stored, changes, changes])
  })
})

const timedOut = { code: 64, errmsg: 'waiting for replication timed out', errInfo: { wtimeout: true } }

test.runIf(isReplicaSet)('a commit whose wtimeout expires is reported, and not sent again', async () => {
  const { Model, numbers, rows } = await seeded()
  await db.failCommand({ times: 1 }, { failCommands: ['commitTransaction'], writeConcernError: timedOut })
  const sent = await db.commands(() =>
    expect(Model.updateOne({ _id: 1 }, { n: 5 })).rejects.toMatchObject({ code: 64 }),
  )
  expect(sent.filter((name) => name === 'commitTransaction')).toHaveLength(1)
  expect([await numbers(), (await rows()).length]).toEqual([[5, 2], 1])
})

test('the row of a write whose reply was a write concern error keeps the BSON types', async () => {
  const { Model, rows } = await seeded({ transactions: 'never' })
  const any = { double: new Double(2), long: Long.fromNumber(3) }
  await Model.collection.updateOne({ _id: 1 }, { $set: { any } })
  await db.failCommand({ times: 1 }, { failCommands: ['findAndModify'], writeConcernError: timedOut })
  await expect(Model.updateOne({ _id: 1 }, { n: 5 })).rejects.toMatchObject({
    name: 'MongoWriteConcernError',
    code: 64,
  })
  expect(await rows({}, { promoteValues: false })).toMatchObject([{ before: { any }, after: { any } }])
})
