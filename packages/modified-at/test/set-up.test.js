import * as entry from '@goosetrail/modified-at'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { moved } from './moved.js'

const { modifiedAt } = entry
const { Schema } = mongoose
const db = useDatabase()

const schemaOf = (more) =>
  new Schema({ _id: Number, name: String, age: Number, extra: {}, tags: [String], items: [{ qty: Number }], ...more })

test('the package exports the plugin, by name and as the default', () => {
  expect({ ...entry }).toEqual({ modifiedAt, default: modifiedAt })
})

test.each([
  [undefined, 'INVALID_OPTION', 'Missing options or type error of parameter "options".'],
  ['name', 'INVALID_OPTION', 'Missing options'],
  [{ feilds: ['name'] }, 'INVALID_OPTION', 'Did you mean `fields`?'],
  [{ fields: 'name' }, 'INVALID_OPTION', '`fields` must be an array'],
  [[1], 'INVALID_OPTION', '`fields` must be an array'],
  [{ suffix: '.at' }, 'INVALID_OPTION', '`suffix` must be'],
  [{ select: 'no' }, 'INVALID_OPTION', '`select` must be'],
  [{ soldAt: { stamp: 'first' } }, 'INVALID_OPTION', '`when` must be a function'],
  [{ soldAt: { when() {}, stamp: 'frist' } }, 'INVALID_OPTION', 'Did you mean `first`?'],
  [['nmae'], 'INVALID_PATH', 'no path `nmae` to stamp. Did you mean `name`?'],
  [['items.$.qyt'], 'INVALID_PATH', 'Did you mean `qty`?'],
  ...['items.0.qty', 'items.$', 'tags.$', 'extra.a', 'name.a', 'no.such', 'a..b', '__proto__', '$where'].map((path) => [
    [path],
    'INVALID_PATH',
    `\`${path}\``,
  ]),
  [{ 'items.soldAt'() {} }, 'INVALID_PATH', 'outside arrays'],
  [{ age() {} }, 'INVALID_SCHEMA', '`age` has the name of a field that is not a Date'],
  [{ fields: ['tag'], suffix: 's' }, 'INVALID_SCHEMA', '`tags` has the name of a field'],
  [{ fields: ['name'], name_modifiedAt() {} }, 'INVALID_SCHEMA', 'to a field and to a predicate'],
  [{ fields: ['soldAt'], soldAt() {} }, 'INVALID_SCHEMA', 'among `fields`'],
])('%j is refused before there is a model', (options, code, message) => {
  const compile = () => db.connection.model('Refused', schemaOf().plugin(modifiedAt, options))
  expect(compile).toThrow(expect.objectContaining({ code, message: expect.stringContaining(message) }))
})

test('a field may be added after the plugin, and a clash that comes later is still found', async () => {
  const schema = schemaOf().plugin(modifiedAt, ['late'])
  const Model = await db.model(schema.clone().add({ late: String }))
  expect(await moved(db, Model, () => Model.create({ _id: 1, late: 'a' }))).toEqual(['1:late'])
  await expect(db.model(schema.add({ late: String, late_modifiedAt: Number }))).rejects.toThrow(/^Model\d+: the stamp/)
})

test("the suffix is the options' own, else the global one", () => {
  const stampsOf = (options) => Object.keys(new Schema({ a: String }).plugin(modifiedAt, options).paths).slice(2)
  expect(stampsOf(['a'])).toEqual(['a_modifiedAt'])
  modifiedAt.suffix = 'At'
  try {
    expect([stampsOf(['a']), stampsOf({ fields: ['a'], suffix: '_on' })]).toEqual([['aAt'], ['a_on']])
  } finally {
    modifiedAt.suffix = '_modifiedAt'
  }
})

test('applications add up, each with its own select, and a Date of the schema keeps its options', async () => {
  const Model = await db.model(schemaOf({ age_modifiedAt: { type: Date, index: true } }), [
    [modifiedAt, ['name', 'items.qty']],
    [modifiedAt, ['name', 'items.qty']],
    [modifiedAt, { fields: ['age'], select: false }],
  ])
  const create = () => Model.create({ _id: 1, name: 'a', age: 1, items: [{ qty: 1 }] })
  expect(await moved(db, Model, create)).toEqual(['1:age', '1:items.0.qty', '1:name'])
  expect(await moved(db, Model, () => Model.updateOne({}, { name: 'b', age: 2 }))).toEqual(['1:age', '1:name'])
  const keys = async (select) => Object.keys(await Model.findOne().select(select).lean()).sort()
  expect(await keys('age')).toEqual(['_id', 'age', 'name_modifiedAt'])
  expect(await keys('-name')).not.toContain('age_modifiedAt')
  expect(await keys('+age_modifiedAt')).toContain('age_modifiedAt')
  expect(await Model.collection.indexExists('age_modifiedAt_1')).toBe(true)
})

test("a discriminator has its base's stamps and its own, also in writes through the base", async () => {
  const Base = await db.model(schemaOf(), [[modifiedAt, ['name']]])
  const Pet = Base.discriminator('Pet', new Schema({ legs: Number }).plugin(modifiedAt, ['legs']))
  await Base.create({ _id: 1, name: 'a' })
  expect(await moved(db, Base, () => Pet.create({ _id: 2, name: 'a', legs: 4 }))).toEqual(['2:legs', '2:name'])
  const update = () => Base.updateMany({}, { name: 'b', legs: 3 }, { strict: false })
  expect(await moved(db, Base, update)).toEqual(['1:name', '2:legs', '2:name'])
})

test('as a global plugin it stamps the fields that each schema has', async () => {
  const own = new mongoose.Mongoose()
  own.set('applyPluginsToDiscriminators', true)
  own.plugin(modifiedAt, ['name', 'legs'])
  const connection = await db.connect({}, own)
  const Named = connection.model('Named', new own.Schema({ _id: Number, name: String, kids: [{ name: String }] }))
  const Legged = Named.discriminator('Legged', new own.Schema({ legs: Number }))
  const create = () => Legged.create({ _id: 1, name: 'a', legs: 4, kids: [{ name: 'b' }] })
  expect(await moved(db, Named, create)).toEqual(['1:legs', '1:name'])
  const Other = connection.model('Other', new own.Schema({ n: Number }))
  expect(Object.keys(Other.schema.paths)).toEqual(['n', '_id', '__v'])
  await Promise.all([Named.init(), Legged.init(), Other.init()])
})
