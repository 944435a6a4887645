import { configure, withContext } from '@goosetrail/core'
import { changeLoggingPlugin, logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { recordingLogger, rowsOf } from './rows.js'

const db = useDatabase()
const definition = { total: Number, userId: String, user_id: String, created_by: String, updated_by: String }
const actors = async (Model, query) => (await logsOf(Model).find(query)).entries.map(({ actor }) => actor).reverse()

test.each([
  [{}, { userId: 'owner', user_id: 'owner' }, [null, null, 'admin', null]],
  [{}, { created_by: 'ann' }, ['ann', null, 'admin', null]],
  [{}, { updated_by: 'bob' }, ['bob', 'bob', 'admin', 'bob']],
  [{ userField: 'userId' }, { userId: 'ann' }, ['ann', 'ann', 'admin', 'ann']],
  [{ userField: 'created_by' }, { created_by: 'ann' }, ['ann', 'ann', 'admin', 'ann']],
])('`logHistory` with %j takes from %j the users %j', async (options, fields, expected) => {
  const Order = await db.model(definition, [[logHistory, { ...options, indexes: [] }]])
  await Order.create(fields)
  await Order.updateOne({}, { total: 1 })
  await withContext({ actor: 'admin' }, () => Order.updateOne({}, { total: 2 }))
  await Order.deleteOne({})
  expect((await rowsOf(db, Order)).map((row) => row.created_by)).toEqual(expected)
})

test("a row that stores the owner is read and found by its context's actor", async () => {
  const Order = await db.model(definition, [[changeLoggingPlugin, { logConnection: db.connection }]])
  await Order.create({ userId: 'owner' })
  for (const actor of ['admin', 'owner'])
    await withContext({ actor }, () => Order.updateOne({}, { $inc: { total: 1 } }))
  expect((await rowsOf(db, Order)).map((row) => row.created_by)).toEqual(['owner', 'owner', 'owner'])
  expect(await actors(Order)).toEqual(['owner', 'admin', 'owner'])
  expect(await actors(Order, { actor: 'admin' })).toEqual(['admin'])
  expect(await actors(Order, { actor: 'owner' })).toEqual(['owner', 'owner'])
  expect(await actors(Order, { actor: null })).toEqual([])
})

test("the context's actor beats `_changedBy`, also in entries that are stored already", async () => {
  const Car = await db.model({ price: Number, _changedBy: String }, [mongooseTracker])
  const car = await Car.create({ _changedBy: 'owner' })
  await withContext({ actor: 'admin' }, () => car.set({ price: 1 }).save())
  expect((await db.raw(Car))[0].history[0].changedBy).toBe('admin')
  await db.connection.db.collection(Car.collection.name).updateOne({}, { $set: { 'history.0.changedBy': 'owner' } })
  expect(await actors(Car, { id: car, actor: 'admin' })).toEqual(['admin'])
  expect(await actors(Car, { id: car, actor: 'owner' })).toEqual([])
})

test('`/trace` warns once when it can store nothing of the user', async () => {
  const logger = recordingLogger()
  const Staff = await db.model({}, [[mongooseHistoryTrace, { mongooseConnection: null }]])
  configure(Staff, { logger })
  for (const actor of [{ id: 1 }, { name: 'Ann' }, { name: 'Bob' }])
    await withContext({ actor }, () => Staff.create({}))
  expect((await db.raw('historyLogs')).map(({ user }) => user)).toEqual([{ id: 1 }, {}, {}])
  expect(logger.lines.warn).toEqual([expect.stringMatching(/no `_id` or `id`.*`userPaths`/)])
})

test.each([logHistory, mongooseHistoryTrace, mongooseTracker])(
  'format %# finds nothing for a class instance that holds a query',
  async (plugin) => {
    class Query {
      $ne = null
    }
    const Order = await db.model({ total: Number }, [plugin])
    const { _id: id } = await Order.create({})
    await withContext({ actor: 'ann' }, () => Order.updateOne({}, { total: 1 }))
    expect(await actors(Order, { id, actor: 'ann' })).toEqual(['ann'])
    for (const query of [new Query(), new Map([['$ne', null]])]) {
      expect([await actors(Order, { id: query }), await actors(Order, { id, actor: query })]).toEqual([[], []])
      if (plugin !== mongooseTracker) expect(await logsOf(Order).prune({ id: query })).toBe(0)
    }
  },
)
