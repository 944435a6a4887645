import { configure, definePlugin, GoosetrailError } from '@goosetrail/core'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose
const kinds = ({ changes }) => changes.map((change) => change.kind)

async function writeEveryWay(Model) {
  const doc = await Model.create({ a: 1 })
  await Model.insertMany([{ a: 2 }])
  await Model.updateOne({ _id: doc._id }, { a: 3 }, { middleware: false })
}
const EVERY_WAY = ['create', 'create', 'update']

test.each([
  ['new Schema([base])', (base) => new Schema([base, { b: Number }])],
  ['add', (base) => new Schema({}).add(base)],
  ['omit', (base) => base.omit(['other'])],
  ['clone', (base) => base.clone()],
  [
    'a later init static',
    (base) =>
      base.static('init', function () {
        return mongoose.Model.init.call(this)
      }),
  ],
])('a plugin survives %s', async (_, derive) => {
  const plugin = spy()
  await writeEveryWay(await db.model(derive(new Schema({ a: Number, other: Number }).plugin(plugin))))
  expect(kinds(plugin)).toEqual(EVERY_WAY)
})

test('a model that is pointed at another collection or connection writes there', async () => {
  const plugin = spy()
  const Model = await db.model({ a: Number }, [plugin])
  await writeEveryWay(db.connection.model(Model.modelName, undefined, 'elsewhere'))
  expect([(await db.raw('elsewhere')).length, (await db.raw(Model)).length]).toEqual([2, 0])

  const other = (await db.connect()).useDb(`${db.name}_other`)
  await writeEveryWay(Model.useConnection(other))
  expect([await other.db.collection(Model.collection.name).countDocuments(), (await db.raw(Model)).length]).toEqual([
    2, 0,
  ])
  expect(kinds(plugin)).toEqual([...EVERY_WAY, ...EVERY_WAY])
  await other.dropDatabase()
})

test('Model.collection stays raw, and hooks and cursors see the model itself', async () => {
  const plugin = spy()
  const Model = await db.model({ a: Number }, [plugin])
  await Model.collection.insertOne({ a: 1 })
  expect(plugin.changes).toEqual([])
  expect(Model.aggregate().model()).toBe(Model)
  const query = Model.find()
  expect((await query.cursor().next()).constructor).toBe(Model)
  expect(query.model).toBe(Model)
})

test("a discriminator has its base's plugins, and its own see writes through the base", async () => {
  const [ofBase, ofChild] = [spy(), []]
  const childPlugin = definePlugin('child', () => ({
    committed: (changes) => ofChild.push(...changes.map(({ after }) => after.a)),
  }))
  const Base = await db.model({ a: Number }, [ofBase])
  const Child = Base.discriminator('Child', new Schema({}).plugin(childPlugin))
  await Base.create({ a: 1 })
  await Child.create({ a: 10 })
  await Base.updateMany({}, { $inc: { a: 1 } })
  expect(kinds(ofBase)).toEqual(['create', 'create', 'update', 'update'])
  expect(ofChild).toEqual([10, 11])
})

test("a discriminator's scope and rewrite reach only its own documents through a plain base", async () => {
  const flag = definePlugin('flag', () => ({
    scope: () => ({ gone: { $ne: true } }),
    rewrite: (write) =>
      write.kind === 'delete' ? { ...write, kind: 'update', update: { $set: { gone: true } } } : undefined,
  }))
  const Base = await db.model({ _id: Number })
  const Kept = Base.discriminator('Kept', new Schema({ _id: Number }).plugin(flag))
  await Promise.all([Base.create([{ _id: 1 }, { _id: 3 }]), Kept.create([{ _id: 2 }, { _id: 4 }])])
  expect((await Base.findOneAndDelete({}, { sort: { _id: -1 } }))._id).toBe(4)
  expect((await Base.findOneAndDelete({}, { sort: { _id: -1 } }))._id).toBe(3)
  expect(await Base.deleteMany()).toEqual({ acknowledged: true, deletedCount: 2 })
  expect(await db.raw(Base)).toMatchObject([
    { _id: 2, gone: true },
    { _id: 4, gone: true },
  ])
  expect(await Base.find()).toEqual([])
})

test('a global plugin leaves subdocuments alone, and a local application lays its options over it', async () => {
  const own = new mongoose.Mongoose()
  const labels = []
  const plugin = definePlugin('label', (schema, { label }) => {
    schema.add({ label: { type: String, default: label } })
    return { committed: () => labels.push(label) }
  })
  own.plugin(plugin, { label: 'global' })
  const connection = await db.connect({}, own)
  const child = new own.Schema({ a: Number }, { _id: false })
  const Plain = connection.model('Everywhere', new own.Schema({ one: child, many: [child] }))
  const Local = connection.model('Local', new own.Schema({}).plugin(plugin, { label: 'local' }))
  await Plain.create({ one: { a: 1 }, many: [{ a: 2 }] })
  await Local.create({})
  expect(labels).toEqual(['global', 'local'])
  expect((await db.raw(Plain))[0]).toEqual(
    expect.objectContaining({ label: 'global', one: { a: 1 }, many: [{ a: 2 }] }),
  )
})

test('a plugin that is applied twice runs once', async () => {
  const plugin = spy()
  await writeEveryWay(await db.model({ a: Number }, [[plugin, { x: 1 }], [plugin, { x: 1 }], plugin]))
  expect(kinds(plugin)).toEqual(EVERY_WAY)
})

test('a Mongoose whose seam differs is refused when the model is compiled', () => {
  const { _findOneAndUpdate } = mongoose.Query.prototype
  mongoose.Query.prototype._findOneAndUpdate = function () {
    return this._collection.findOneAndUpdate()
  }
  try {
    expect(() => db.connection.model('Odd', new Schema({}).plugin(spy()))).toThrow(
      /Query#_findOneAndUpdate does not use/,
    )
  } finally {
    mongoose.Query.prototype._findOneAndUpdate = _findOneAndUpdate
  }
})

test('a Mongoose whose documents cannot be told from other objects is refused, as an actor would be stored whole', () => {
  const { prototype } = mongoose.Document
  const flag = Object.getOwnPropertyDescriptor(prototype, '$isMongooseDocumentPrototype')
  delete prototype.$isMongooseDocumentPrototype
  try {
    expect(() => db.connection.model('Unflagged', new Schema({}).plugin(spy()))).toThrow(/cannot be told from other/)
  } finally {
    Object.defineProperty(prototype, '$isMongooseDocumentPrototype', flag)
  }
})

test('without a connection, a write fails as it does without plugins', async () => {
  for (const options of [{ bufferTimeoutMS: 20 }, { bufferCommands: false }]) {
    const messageWith = async (...plugins) => {
      const schema = new Schema({}, { ...options, autoCreate: false, autoIndex: false })
      for (const plugin of plugins) schema.plugin(plugin)
      return new mongoose.Mongoose()
        .model('Late', schema)
        .create({})
        .catch((error) => error.message)
    }
    expect(await messageWith(spy())).toBe(await messageWith())
  }
})

test('bad settings and misspelt stages name the nearest right one', () => {
  expect(() => configure({ transaction: 'never' })).toThrow(
    'unknown option `transaction`. Did you mean `transactions`?',
  )
  expect(() => configure({ transactions: 'nevr' })).toThrow(
    /must be 'auto' or 'never' or 'required'. Did you mean `never`/,
  )
  expect(() => new Schema({}).plugin(definePlugin('typo', () => ({ commited() {} })))).toThrow(
    /Did you mean `committed`/,
  )
  expect(() => configure({ revisionField: 'a.b' })).toThrow(GoosetrailError)
})

test('a plugin that is applied after its model was compiled is refused, and one on a clone of the schema is not', async () => {
  const { schema } = await db.model({ n: Number })
  expect(() => schema.plugin(spy())).toThrow(/applied after the model Model\d+ was compiled/)
  const watcher = spy()
  await (await db.model(schema.clone(), [watcher])).create({ n: 1 })
  expect(watcher.changes).toHaveLength(1)
})
