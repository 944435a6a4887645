import { logHistory, logsOf, pruneLogHistory } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

test.each([
  ['Strict', { serverApi: { version: '1', strict: true, deprecationErrors: true } }],
  ['Wrapped', { promoteValues: false }],
  ['BigInts', { useBigInt64: true }],
  ['Raw', { raw: true }],
  ['Unacknowledged', { w: 0 }],
  ['Limited', { timeoutMS: 60_000, readConcern: { level: 'majority' } }],
])('the accessors and jobs work on a client that is %s', async (name, options) => {
  const schemaOf = (more) =>
    new mongoose.Schema({ total: Number }, more)
      .plugin(logHistory, { indexes: [] })
      .plugin(mongooseHistoryTrace)
      .plugin(mongooseTracker)
  const Writer = db.connection.model(name, schemaOf({ autoIndex: false }))
  const { _id: id } = await Writer.create({ total: 0 })
  for (const total of [1, 2]) await Writer.updateOne({}, { total })

  const logConnection = await db.connect(options)
  const Order = logConnection.model(name, schemaOf({ autoIndex: false, autoCreate: false }))
  for (const format of ['log-history', 'trace', 'tracker']) {
    const { entries } = await logsOf(Order, format).find({ id, field: 'total' })
    expect(entries.map(({ revision, changes }) => `${revision}: ${changes[0].to}`)).toEqual(['3: 2', '2: 1'])
  }
  expect(await Order.getHistoriesById(id)).toEqual(await db.raw(`log_histories_${name}`))
  const [last] = await Order.getHistoriesById(id, '-logs -__trail', { sort: '-created_at', limit: 1 })
  expect([last.change_type, last.logs, last.__v]).toEqual(['update', undefined, 0])
  expect(await logsOf(Order, 'trace').prune({ keepLast: 1 })).toBe(2)
  expect(await logsOf(Order).prune({ keepLast: 2 })).toBe(1)
  expect(await pruneLogHistory({ modelName: name, modelId: id, logConnection })).toBe(2)
})

test('`getHistoriesById` populates, and survives a failover', async () => {
  const User = await db.model({ name: String })
  const Order = await db.model({}, [[logHistory, { indexes: [] }]])
  const actor = await User.create({ name: 'Ann' })
  const [order] = await Order.create([{}], { trail: { actor } })
  await db.failCommand({ times: 1 }, { failCommands: ['find'], errorCode: 6 })
  const rows = await Order.getHistoriesById(order, 'created_by -_id', { populate: { path: 'created_by', model: User } })
  expect(rows).toEqual([{ created_by: { _id: actor._id, name: 'Ann', __v: 0 } }])
})
