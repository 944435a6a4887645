import { changeLoggingPlugin, getLogHistoryModel, logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { brief, recordingLogger, rowsOf } from './rows.js'

const db = useDatabase()
const indexes = []

async function ownMongoose() {
  const own = new mongoose.Mongoose()
  await own.connect(db.uri, { dbName: `${db.name}_default` })
  onTestFinished(async () => {
    await own.connection.dropDatabase()
    await own.disconnect()
  })
  return own
}

const refuseRows = (connection, name) =>
  connection.db.command({ collMod: name, validator: { never: { $exists: true } } })

test.each([
  [{ trackedField: [] }, 'Did you mean `trackedFields`?'],
  [{ trackedFields: ['status'] }, '`trackedFields` must be an array of objects'],
  [{ trackedFields: [{}] }, 'trackedFields[0]: option `value` is required'],
  [
    { trackedFields: [{ value: 'a', trackedFields: [{ value: 'b', arrayType: 'custom-key' }] }] },
    '`arrayKey` is required',
  ],
  [{ trackedFields: [{ value: 'a', contextFields: { docs: [] } }] }, 'Did you mean `doc`?'],
  [{ softDelete: { field: 'gone' } }, '`softDelete` must be'],
  [{ batchSize: 0 }, '`batchSize` must be'],
  [{ logger: { error() {} } }, '`logger` must be'],
  [{ logConnection: 'mongodb://' }, '`logConnection` must be'],
  [{ indexes: ['user'] }, '`indexes` must be'],
])('%j is refused at set-up', (options, message) => {
  const applying = (plugin) => () => new mongoose.Schema({}).plugin(plugin, options)
  expect(applying(logHistory)).toThrow(
    expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringContaining(message) }),
  )
  expect(applying(changeLoggingPlugin)).toThrow(/^\[mongoose-log-history\] /)
})

test('`modelKeyId` identifies rows, and may not be redacted', async () => {
  const Order = await db.model({ number: Number }, [
    [logHistory, { modelKeyId: 'number', modelName: 'Numbered', indexes }],
  ])
  const [, unnumbered] = await Order.insertMany([{ number: 7 }, {}])
  expect((await db.raw('log_histories_Numbered')).map((row) => row.model_id)).toEqual([7, unnumbered._id])
  expect(await Order.getHistoriesById('7')).toMatchObject([{ model: 'Numbered', model_id: 7 }])
  const hidden = db.model({ number: Number }, [[logHistory, { modelKeyId: 'number', redact: ['number'], indexes }]])
  await expect(hidden).rejects.toThrow(/number is encrypted or redacted/)
})

test('`maxBatchLog` cuts each call short with a warning, and `batchSize` splits inserts', async () => {
  const logger = recordingLogger()
  const trackedFields = [
    { value: 'total' },
    { value: 'items', arrayType: 'custom-key', arrayKey: 'sku', valueField: 'qyt' },
  ]
  const options = { maxBatchLog: 3, batchSize: 2, logger, trackedFields, redact: ['pasword'], indexes }
  const Order = await db.model({ total: Number, items: [{ sku: String }] }, [[logHistory, options]])
  expect(logger.lines.warn.splice(0)).toEqual([expect.stringMatching(/does not have: items.qyt, pasword.$/)])

  const commands = await db.commands(() => Order.insertMany([{}, {}, {}, {}, {}]))
  expect(commands.filter((name) => name === 'insert')).toHaveLength(3)
  await Order.updateMany({}, { total: 1 })
  expect((await rowsOf(db, Order)).map((row) => row.change_type).join()).toBe(
    'create,create,create,update,update,update',
  )
  expect(logger.lines.warn).toEqual([1, 2].map(() => expect.stringContaining('2 documents were not logged')))
})

test('`logHistory` throws when a row cannot be stored', async () => {
  const Order = await db.model({}, [[logHistory, { indexes }]])
  await refuseRows(db.connection, `log_histories_${Order.modelName}`)
  await expect(Order.create({})).rejects.toMatchObject({ code: 'RECORD_FAILED', stored: !isReplicaSet })
  expect(await db.raw(Order)).toHaveLength(isReplicaSet ? 0 : 1)
})

test('`changeLoggingPlugin` writes to the default connection, and lets a write stand without its row', async () => {
  const own = await ownMongoose()
  const logger = recordingLogger()
  const schema = new own.Schema({}).plugin(changeLoggingPlugin, { modelName: 'habit', logger, indexes })
  const Order = own.connection.useDb(db.name).model('Habit', schema)
  const Log = getLogHistoryModel('habit')
  await Promise.all([Order.init(), Log.init()])
  await Order.create({})
  expect(await own.connection.collection('log_histories_habit').countDocuments()).toBe(1)
  expect(await db.raw('log_histories_habit')).toEqual([])

  await refuseRows(own.connection, 'log_histories_habit')
  await Order.create({})
  expect(await db.raw(Order)).toHaveLength(2)
  expect(logger.lines.error).toMatchObject([{ code: 'RECORD_FAILED', stored: true }])
})

test('`logConnection` takes the rows, on another client too', async () => {
  const logConnection = await db.connect()
  const Order = await db.model({}, [[logHistory, { logConnection, indexes }]])
  const { _id } = await Order.create({})
  expect(await db.commands(() => Order.getHistoriesById(_id))).toEqual([])
  expect(await getLogHistoryModel(Order.modelName, false, logConnection).find().lean()).toMatchObject([
    { model_id: _id },
  ])
})

test('as a global plugin it leaves subdocuments and log models alone', async () => {
  const own = await ownMongoose()
  own.plugin(logHistory, { singleCollection: true, indexes })
  const Order = own.model('Order', new own.Schema({ items: [new own.Schema({ qty: Number })] }))
  await Order.create({ items: [{ qty: 1 }] })
  await getLogHistoryModel('Manual', false, own.connection).create({ model: 'Manual', model_id: 1 })
  expect(own.modelNames().sort()).toEqual(['LogHistory', 'LogHistory_Manual', 'Order'])
  expect(await own.connection.collection('log_histories').find().toArray()).toMatchObject([{ model: 'Order' }])
})

test.runIf(isReplicaSet)("the accessors and `createHistory` join Mongoose's ambient transaction", async () => {
  const own = (await ownMongoose()).set('transactionAsyncLocalStorage', true)
  const Order = own.model(
    'Order',
    new own.Schema({ total: Number }).plugin(logHistory, { indexes }).plugin(mongooseHistoryTrace),
  )
  await Order.init()
  const work = own.connection.transaction(async () => {
    const { _id } = await Order.create({})
    await Order.createHistory({ current: { _id, total: 1 }, method: 'approved' })
    expect(await Order.getHistoriesById(_id)).toHaveLength(1)
    expect((await logsOf(Order, 'trace').find()).entries).toHaveLength(2)
    throw new Error('abort')
  })
  await expect(work).rejects.toThrow('abort')
  expect(await own.connection.collection('historyLogs').countDocuments()).toBe(0)
})

describe('discriminators', () => {
  const child = (Base, plugin = () => {}, options) =>
    Base.discriminator(`${Base.modelName}Child`, new mongoose.Schema({ size: Number }).plugin(plugin, options), 'kid')

  test.each([false, true])(
    'log under their own name, also through the base (singleCollection: %s)',
    async (singleCollection) => {
      const Base = await db.model({ total: Number }, [[logHistory, { singleCollection, indexes }]])
      const Child = child(Base)
      await Child.init()
      const [, { _id }] = [await Base.create({}), await Child.create({ size: 1 })]
      await Base.updateOne({ _id }, { total: 1 })
      const collection = singleCollection ? 'log_histories' : `log_histories_${Child.modelName}`
      expect((await db.raw(collection, { model_id: _id })).map((row) => row.model)).toEqual([
        Child.modelName,
        Child.modelName,
      ])

      const models = async (Model) => (await logsOf(Model).find()).entries.map(({ model }) => model)
      expect(await models(Base)).toEqual([Child.modelName, Child.modelName, Base.modelName])
      expect(await models(Child)).toEqual([Child.modelName, Child.modelName])
      expect(await Base.getHistoriesById(_id)).toHaveLength(2)
    },
  )

  test('an explicit `modelName` wins, and a discriminator can keep a log of its own beside it', async () => {
    const common = { logConnection: db.connection, indexes }
    const Base = await db.model({ total: Number }, [[changeLoggingPlugin, { ...common, modelName: 'all' }]])
    const Child = child(Base, changeLoggingPlugin, { ...common, modelName: 'kids', trackedFields: [{ value: 'size' }] })
    await Child.init()
    const [, { _id }] = [await Base.create({}), await Child.create({ size: 1 })]
    await Child.updateOne({ _id }, { total: 1, size: 2 })
    expect((await db.raw('log_histories_all')).map((row) => row.model)).toEqual(['all', 'all', 'all'])
    expect((await db.raw('log_histories_kids')).map(brief)).toEqual([[], [['edit', 'size', '1', '2']]])
    expect(await Child.getHistoriesById(_id)).toMatchObject([{ model: 'kids' }, { model: 'kids' }])
  })
})
