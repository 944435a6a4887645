import { fieldEncryption } from '@goosetrail/field-encryption'
import { modifiedAt } from '@goosetrail/modified-at'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { moved } from './moved.js'

const { Schema } = mongoose
const db = useDatabase()
const one = { _id: 1 }

async function withGlobal(options) {
  const own = new mongoose.Mongoose().plugin(modifiedAt, options)
  const connection = await db.connect({}, own)
  const compile = async (name, schema) => {
    const Model = connection.model(name, schema)
    await Model.init()
    return Model
  }
  return { own, compile }
}

test.each(['schema', 'save', 'populate', 'model', 'valueOf', 'toLocaleString'])(
  'a field may be named %s',
  async (name) => {
    const options = { suppressReservedKeysWarning: true }
    const kid = new Schema({ [name]: String }, options)
    const definition = { _id: Number, [name]: String, kids: [kid] }
    const Model = await db.model(definition, [[modifiedAt, [name, `kids.${name}`]]], options)
    const both = [`1:${name}`, `1:kids.0.${name}`].sort()
    const create = () => new Model({ _id: 1, [name]: 'a', kids: [{ [name]: 'a' }] }).$save()
    expect(await moved(db, Model, create)).toEqual(both)
    // Mongoose 8 drops the names of Object's methods from an update, but not from a pipeline.
    const pipeline = [{ $set: { [name]: 'b', kids: [{ [name]: 'b' }] } }]
    expect(await moved(db, Model, () => Model.updateOne(one, pipeline, { updatePipeline: true }))).toEqual(both)

    const doc = await Model.findById(1)
    expect(await moved(db, Model, () => doc.set(name, 'c').$save())).toEqual([`1:${name}`])
    expect(doc[`${name}_modifiedAt`]).toEqual((await db.raw(Model))[0][`${name}_modifiedAt`])
  },
)

test.each(["the model's schema", "the discriminator's schema"])(
  'a map of discriminated subdocuments is stamped from %s',
  async (where) => {
    const schema = new Schema({ _id: Number, widgets: { type: Map, of: new Schema({}, { discriminatorKey: 'type' }) } })
    const clock = new Schema({ zone: String })
    if (where.includes('discriminator')) clock.plugin(modifiedAt, ['zone'])
    schema.path('widgets.$*').discriminator('Clock', clock)
    schema.path('widgets.$*').discriminator('Note', new Schema({ text: String }))
    const Model = await db.model(schema, where.includes('model') ? [[modifiedAt, ['widgets.$*.zone']]] : [])

    const widgets = { a: { type: 'Clock', zone: 'UTC' }, b: { type: 'Note', text: 'hi' } }
    expect(await moved(db, Model, () => Model.create({ _id: 1, widgets }))).toEqual(['1:widgets.a.zone'])
    const doc = await Model.findById(1)
    doc.widgets.get('a').zone = 'CET'
    expect(await moved(db, Model, () => doc.save())).toEqual(['1:widgets.a.zone'])
    expect(doc.widgets.get('a').zone_modifiedAt).toEqual((await db.raw(Model))[0].widgets.a.zone_modifiedAt)
  },
)

test.each([
  ['a field', (schema) => schema.add({ name_modifiedAt: String }), 'name_modifiedAt'],
  ['a virtual', (schema) => schema.virtual('name_modifiedAt'), 'name_modifiedAt'],
  ['a method', (schema) => schema.method('name_modifiedAt', () => {}), 'name_modifiedAt'],
  ['a value where a predicate needs an object', (schema) => schema.add({ dates: String }), 'dates.soldAt'],
  [
    'encryption',
    (schema) => schema.plugin(fieldEncryption, { fields: ['home'], secret: Buffer.alloc(32, 1) }),
    'home.city_modifiedAt',
  ],
])('a global plugin leaves out a stamp that %s stands in the way of, and warns', async (title, obstruct, stamp) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const { own, compile } = await withGlobal({ fields: ['name', 'age', 'home.city'], 'dates.soldAt': () => true })
  const schema = new own.Schema({ _id: Number, name: String, age: Number, home: { city: String } })
  obstruct(schema)
  const Model = await compile(title.replaceAll(' ', ''), schema)
  await Model.create({ _id: 1, name: 'a', age: 1, home: { city: 'Oslo' } })

  const stored = await Model.findById(1).lean()
  const stamps = ['name_modifiedAt', 'age_modifiedAt', 'home.city_modifiedAt', 'dates.soldAt']
  const isSet = (path) => path.split('.').reduce((value, key) => value?.[key], stored) instanceof Date
  expect(stamps.filter((path) => !isSet(path))).toEqual([stamp])
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`\`${stamp}\``)]])
})

test('a second application lays its select and its predicates over the first', async () => {
  const fields = ['name', 'home.city']
  const { own, compile } = await withGlobal({ fields, select: false, soldAt: () => false })
  const schema = new own.Schema({ _id: Number, name: String, home: { city: String } })
  const Overridden = await compile(
    'Overridden',
    schema.plugin(modifiedAt, { fields, select: true, soldAt: () => true }),
  )
  const Twice = await db.model({ _id: Number, name: String, home: { city: String } }, [
    [modifiedAt, { fields, select: false, soldAt: () => false }],
    [modifiedAt, { fields, select: true, soldAt: () => true }],
  ])
  for (const Model of [Overridden, Twice]) {
    await Model.create({ _id: 1, name: 'a', home: { city: 'Oslo' } })
    const date = expect.any(Date)
    const expected = { name_modifiedAt: date, home: { city_modifiedAt: date }, soldAt: date }
    expect(await Model.findById(1).lean()).toMatchObject(expected)
  }
})

test("a discriminator's predicate replaces its base's of the same name, in its own documents alone", async () => {
  const Base = await db.model({ _id: Number, n: Number }, [[modifiedAt, { bigAt: ({ n }) => n > 1 }]])
  const Strict = Base.discriminator('Strict', new Schema({}).plugin(modifiedAt, { bigAt: ({ n }) => n > 10 }))
  const Plain = Base.discriminator('Plain', new Schema({}))
  const create = () => Promise.all([Base, Strict, Plain].map((Model, _id) => Model.create({ _id, n: 2 })))
  expect(await moved(db, Base, create)).toEqual(['0:bigAt', '2:bigAt'])
  await Base.updateMany({}, { n: 0 })
  expect(await moved(db, Base, () => Base.updateMany({}, { n: 5 }))).toEqual(['0:bigAt', '2:bigAt'])
  expect(await moved(db, Base, () => Base.updateMany({}, { n: 11 }))).toEqual(['1:bigAt'])
})
