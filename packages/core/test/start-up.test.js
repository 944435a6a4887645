import { definePlugin } from '@goosetrail/core'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose

const recorder = definePlugin('recorder', (_, { unique = false }) => (target) => {
  const schema = new Schema({ n: { type: Number, index: true, unique }, at: { type: Date, index: true } })
  const side = target.sideCollection({ modelName: 'Rows', name: `${target.model.collection.name}_rows`, schema })
  return { record: (_changes, { insert }) => insert(side, [{ n: 1 }]) }
})
const indexed = definePlugin('indexed', (schema) => schema.add({ flag: { type: Boolean, index: true } }) && {})

const indexesOf = async (connection, name) => (await connection.db.collection(name).indexes()).map((each) => each.name)

test.each([
  ['the model', 'own', { n: { type: Number, unique: true } }, {}],
  ['its rows', 'side_rows', {}, { unique: true }],
])(
  'an index of %s that cannot be built rejects init, and emits no error',
  async (_, collection, definition, options) => {
    const connection = await db.connect()
    await connection.db.collection(collection).insertMany([{ n: 1 }, { n: 1 }])
    const errors = []
    connection.on('error', (error) => errors.push(error))
    const Model = connection.model(
      'Failing',
      new Schema(definition).plugin(recorder, options),
      collection.split('_')[0],
    )
    await expect(Model.init()).rejects.toMatchObject({ code: 11000 })
    expect(errors).toEqual([])
  },
)

test('after dropDatabase, init waits for the indexes of the model and of its rows', async () => {
  const connection = db.connection.useDb(`${db.name}_dropped`)
  // Both keep their rows under one model name, of which the connection lists only the first.
  const models = ['first', 'second'].map((name) =>
    connection.model(name, new Schema({ email: { type: String, unique: true } }).plugin(recorder), name),
  )
  await Promise.all(models.map((model) => model.init()))
  await connection.dropDatabase()
  for (const model of models) {
    await model.init()
    expect(await indexesOf(connection, model.modelName)).toEqual(['_id_', 'email_1'])
    expect(await indexesOf(connection, `${model.modelName}_rows`)).toEqual(['_id_', 'n_1', 'at_1'])
  }
  await connection.dropDatabase()
})

test.runIf(isReplicaSet).each(['createCollection', 'syncIndexes', 'init'])(
  "after %s, a new model's first transaction meets no index build",
  async (method) => {
    const Model = db.connection.model(method, new Schema({ n: Number }).plugin(recorder).plugin(indexed))
    await Model[method]()
    const session = await db.connection.startSession()
    session.startTransaction()
    await Model.create([{ n: 1 }], { session })
    await Model.updateOne({}, { n: 2 }, { session })
    await session.commitTransaction()
    await session.endSession()
    expect(await db.raw(`${Model.collection.name}_rows`)).toHaveLength(2)
  },
)

test.each([
  ['capped', { capped: true, size: 4096 }],
  ['validated', { validator: { n: { $gt: 0 } } }],
])("under autoCreate: false, a plugin's index waits for the application's %s collection", async (name, options) => {
  const Model = db.connection.model(name, new Schema({ n: Number }, { autoCreate: false }).plugin(indexed), name)
  await Model.init()
  expect(await db.connection.db.listCollections({ name }).toArray()).toEqual([])
  await Model.createCollection(options)
  expect(await db.connection.db.collection(name).options()).toMatchObject(options)
  expect(await indexesOf(db.connection, name)).toEqual(['_id_', 'flag_1'])
})

test("under autoCreate: false, a plugin's index is built on a collection that exists", async () => {
  await db.connection.createCollection('existing')
  await db.connection.model('Existing', new Schema({}, { autoCreate: false }).plugin(indexed), 'existing').init()
  expect(await indexesOf(db.connection, 'existing')).toEqual(['_id_', 'flag_1'])
})

test("a schema's capped and time-series collections are created as such", async () => {
  for (const options of [{ capped: 4096 }, { timeseries: { timeField: 'at' } }]) {
    const Model = await db.model({ at: Date }, [indexed], options)
    expect(await db.connection.db.collection(Model.collection.name).options()).toHaveProperty(Object.keys(options)[0])
  }
})
