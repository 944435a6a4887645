import { asSideSchema, definePlugin } from '@goosetrail/core'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
let count = 0

/** A Mongoose of the test's own, so that it can have global plugins. */
async function application(options) {
  const app = new mongoose.Mongoose(options)
  const connection = await db.connect({}, app)
  return { app, Schema: app.Schema, connection, model: (schema) => connection.model(`App${++count}`, schema) }
}

/** A plugin that notes the options under which it sees each change. */
function noting(traits) {
  const seen = []
  const committed = (options) => (changes) => void seen.push(...changes.map(({ id }) => [id, options]))
  return Object.assign(
    definePlugin('noting', (_, options) => ({ committed: committed(options) }), traits),
    { seen },
  )
}

const stamp = definePlugin('stamp', (schema) => {
  schema.add({ stamp: { type: String, default: 'x', index: true } })
  schema.index({ stamp: 1, other: 1 })
  schema.method('stamped', () => true)
  schema.pre('save', function () {
    this.set('hooked', true)
  })
  return {}
})

const FIRST = { a: 1, b: 1, excludes: ['x'], tagged: ['x'], plain: ['x'] }
const SECOND = { a: undefined, b: 2, excludes: ['y', 'x'], tagged: ['y'], plain: ['y'] }
const MERGED = { a: 1, b: 2, excludes: ['x', 'y'], tagged: ['x', 'y'], plain: ['y'] }

test.each([
  ['the same schema', ({ make }, plugin) => make().plugin(plugin, FIRST).plugin(plugin, SECOND)],
  ['a global one', ({ app, make }, plugin) => app.plugin(plugin, FIRST) && make().plugin(plugin, SECOND)],
  [
    'a global one that the application wraps',
    ({ app, make }, plugin) => app.plugin((schema) => schema.plugin(plugin, FIRST)) && make().plugin(plugin, SECOND),
  ],
  [
    "a connection's",
    ({ connection, make }, plugin) => connection.plugin(plugin, FIRST) && make().plugin(plugin, SECOND),
  ],
  [
    'a global one, from a connection',
    ({ app, connection, make }, plugin) => app.plugin(plugin, FIRST) && connection.plugin(plugin, SECOND) && make(),
  ],
  [
    "a compiled schema's, on its clone",
    ({ model, make }, plugin) => model(make().plugin(plugin, FIRST)).schema.clone().plugin(plugin, SECOND),
  ],
  [
    "a global one, on a compiled schema's clone",
    ({ app, model, make }, plugin) => app.plugin(plugin, FIRST) && model(make()).schema.clone().plugin(plugin, SECOND),
  ],
  [
    "an added schema's",
    ({ Schema, make }, plugin) => new Schema([make().plugin(plugin, FIRST), make().plugin(plugin, SECOND)]),
  ],
])('a second application lays its options over %s', async (_, derive) => {
  const own = await application()
  const plugin = noting({ additive: ['tagged'] })
  await own.model(derive({ ...own, make: () => new own.Schema({ _id: Number }) }, plugin)).create({ _id: 1 })
  expect(plugin.seen).toEqual([[1, MERGED]])
})

test("a discriminator's second application serves its documents once, also through the base", async () => {
  const plugin = noting({ additive: ['tagged'] })
  const Base = await db.model({ _id: Number, n: Number }, [[plugin, FIRST]])
  const child = (options) => new mongoose.Schema({ _id: Number }).plugin(plugin, options)
  const Other = Base.discriminator('Other', child(SECOND))
  Base.discriminator('Third', child({ b: 3 }))
  await Base.insertMany([{ _id: 1 }, { _id: 3, __t: 'Third' }])
  await Other.create({ _id: 2 })
  await Base.updateMany({}, { n: 1 })
  const twice = (entry) => [entry, entry]
  expect(plugin.seen.sort(([a], [b]) => a - b)).toEqual(
    [
      [1, FIRST],
      [2, MERGED],
      [3, { ...FIRST, b: 3 }],
    ].flatMap(twice),
  )
})

test("a discriminator's scope and rewrite take the place of its base's", async () => {
  const flag = definePlugin('flag', (_, { field }) => ({
    scope: () => (field ? { [field]: { $ne: true } } : undefined),
    rewrite: (write) =>
      field && write.kind === 'delete' ? { ...write, kind: 'update', update: { $set: { [field]: true } } } : undefined,
  }))
  const Base = await db.model({ _id: Number, gone: Boolean }, [[flag, { field: 'gone' }]])
  for (const [name, field] of Object.entries({ Hidden: 'hidden', Real: false }))
    Base.discriminator(name, new mongoose.Schema({ _id: Number }).plugin(flag, { field }))
  await Base.insertMany([1, 2, 3, 4, 5, 6].map((_id) => ({ _id, __t: [undefined, 'Hidden', 'Real'][_id % 3] })))
  await Base.collection.updateMany({ _id: { $in: [1, 2] } }, { $set: { gone: true } })
  expect(await Base.countDocuments()).toBe(6)
  for (const _id of [1, 2, 3]) await Base.deleteOne({ _id })
  expect((await Base.deleteMany()).deletedCount).toBe(3)
  expect((await db.raw(Base)).map(({ _id, gone, hidden }) => [_id, gone, hidden])).toEqual([
    [1, true, true],
    [3, true, undefined],
    [4, undefined, true],
    [6, true, undefined],
  ])
})

test('a second set-up does not declare an index twice', () => {
  expect(new mongoose.Schema({}).plugin(stamp, { a: 1 }).plugin(stamp, { a: 2 }).indexes()).toHaveLength(2)
})

const holding = (note) => ({ one: note, many: [note], map: { type: Map, of: note }, grid: [[note]] })
const NOTE = { text: 'a' }
const HELD = { one: NOTE, many: [NOTE], map: { k: NOTE }, grid: [[NOTE]] }

test.each([
  ['a base', ({ model, Schema }, note) => model(new Schema(holding(note)))],
  [
    'a discriminator',
    ({ model, Schema }, note) => model(new Schema({})).discriminator(`Child${count}`, new Schema(holding(note))),
  ],
  [
    'a model, when their schema is a model already',
    ({ model, Schema }, note, models) => models.push(model(note)) && model(new Schema(holding(note))),
  ],
  [
    'a model, when their schema becomes a model',
    ({ model, Schema }, note, models) => {
      const Holder = model(new Schema(holding(note)))
      models.push(model(note))
      return Holder
    },
  ],
  [
    "a model, when their schema is a clone of a model's",
    ({ model, Schema }, note, models) => models.push(model(note)) && model(new Schema(holding(note.clone()))),
  ],
])('a global plugin does not reach the subdocuments of %s', async (_, compile) => {
  for (const [options, owner] of [
    [{}, 'app'],
    [{ cloneSchemas: true, applyPluginsToDiscriminators: true }, 'app'],
    [{}, 'connection'],
  ]) {
    const own = await application({ ...options, autoIndex: false, autoCreate: false })
    own[owner].plugin(stamp)
    const models = []
    const Holder = compile(own, new own.Schema({ text: String, hooked: Boolean }, { _id: false }), models)
    const holder = await Holder.create(HELD)
    await Holder.updateOne({}, { $push: { many: NOTE }, one: NOTE })
    const [{ one, many, map, grid, stamp: value }] = await db.raw(Holder)
    expect({ one, many, map, grid, value }).toEqual({ ...HELD, many: [NOTE, NOTE], value: 'x' })
    expect([holder.one.stamped, holder.many[0].stamped]).toEqual([undefined, undefined])
    expect(Holder.schema.indexes().filter(([fields]) => Object.keys(fields)[0] !== 'stamp')).toEqual([])
    for (const Note of models) expect(new Note().stamp).toBe('x')
  }
})

test('a global plugin serves the root of a schema that holds itself', async () => {
  const { app, Schema, model } = await application()
  app.plugin(stamp)
  const node = new Schema({ _id: Number })
  const Tree = model(node.add({ children: [node] }))
  await Tree.create({ _id: 1, children: [{ _id: 2, children: [{ _id: 3 }] }] })
  expect(await db.raw(Tree)).toEqual([
    { _id: 1, __v: 0, stamp: 'x', children: [{ _id: 2, children: [{ _id: 3, children: [] }] }] },
  ])
})

test("the application's global plugins add methods to a model of rows, and nothing else", async () => {
  const { app, Schema, connection, model } = await application()
  const tenant = (name) => (schema) => {
    schema.add({ [name]: { type: String, unique: true, default: () => String(Math.random()) } })
    schema.pre('find', function () {
      this.where({ [name]: 'acme' })
    })
    schema.static({ paginate: () => 'page', countDocuments: () => 'replaced' })
  }
  app.plugin(tenant('tenant'))
  connection.plugin(tenant('region'))
  let side
  const recorder = definePlugin('recorder', () => (target) => {
    side = target.sideCollection({ modelName: 'Rows', name: 'rows', schema: new Schema({ n: Number }) })
    return { record: (_, { insert }) => insert(side, [{ n: 1 }]) }
  })
  const Model = await model(new Schema({}).plugin(recorder))
  await Model.init()
  await Model.create([{}, {}])
  const Manual = model(asSideSchema(new Schema({ n: { type: Number, required: true } })))
  expect([(await side.model.find()).length, await side.model.countDocuments()]).toEqual([2, 2])
  expect([side.model.paginate(), Manual.paginate(), Manual.schema.indexes()]).toEqual(['page', 'page', []])
  await expect(Manual.create({})).rejects.toThrow(/`n` is required/)
})
