import { fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, key } from './support.js'

const db = useDatabase()
const definition = () => ({ a: String, b: String, c: String })
const values = { a: 'hush-a', b: 'hush-b', c: 'hush-c' }
const [one, two] = [key(1), key(2)]
let models = 0

/** Stores a document, and reads it with a model that has just the applications in `readers`. */
async function expectStoredAs(Model, readers, plugin = fieldEncryption) {
  const { _id } = await Model.create(values)
  const named = readers.flatMap(({ fields }) => fields)
  const [stored] = await db.raw(Model, { _id })
  expect(Object.keys(values).filter((path) => !readable(stored).includes(values[path]))).toEqual(named.sort())
  const schema = new mongoose.Schema(definition())
  for (const options of readers) schema.plugin(plugin, options)
  const Alone = db.connection.model(`Alone${++models}`, schema, Model.collection.name)
  for (const each of [Model, Alone]) expect(await each.findById(_id)).toMatchObject(values)
  return Alone
}

async function compile(global, own, plugin = fieldEncryption) {
  const on = new mongoose.Mongoose().plugin(plugin, global)
  const connection = on.createConnection().setClient(db.connection.getClient())
  const schema = (paths, options) => (options ? new on.Schema(paths).plugin(plugin, options) : new on.Schema(paths))
  return { schema, model: (paths = definition()) => connection.model(`Global${++models}`, schema(paths, own)) }
}

test.each([
  [
    'other fields',
    { fields: ['b'], secret: two },
    [
      { fields: ['a', 'c'], secret: one },
      { fields: ['b'], secret: two },
    ],
  ],
  [
    'some of the same',
    { fields: ['a', 'b'], secret: two },
    [
      { fields: ['c'], secret: one },
      { fields: ['a', 'b'], secret: two },
    ],
  ],
  ['the same', { fields: ['a', 'c'], keys: { own: two } }, [{ fields: ['a', 'c'], keys: { own: two } }]],
  ['no key', { fields: ['b'] }, [{ fields: ['a', 'b', 'c'], secret: one }]],
])(
  'beside a global application, one with %s leaves no named field plain, and each under its own key',
  async (_, own, readers) => {
    const { model } = await compile({ fields: ['a', 'c'], secret: one }, own)
    await expectStoredAs(model(), readers)
  },
)

test("a global index key does not replace that of a schema's own secret", async () => {
  const own = { fields: ['a'], searchable: ['a'], secret: two }
  const { model } = await compile({ ...own, secret: one, indexKey: key(3), allowPlaintext: true }, own)
  const Alone = await expectStoredAs(model(), [own])
  expect(await Alone.countDocuments({ a: values.a })).toBe(1)
})

test('a discriminator or a clone without a key adds its fields to the earlier ones', async () => {
  const { model, schema } = await compile({ fields: ['a', 'c'], secret: one })
  const Child = model({ a: String }).discriminator('Child', schema({ b: String, c: String }, { fields: ['b', 'c'] }))
  await expectStoredAs(Child, [{ fields: ['a', 'b', 'c'], secret: one }])
  const first = new mongoose.Schema(definition()).plugin(fieldEncryption, { fields: ['a'], secret: two })
  await expectStoredAs(await db.model(first.clone().plugin(fieldEncryption, { fields: ['b'] })), [
    { fields: ['a', 'b'], secret: two },
  ])
  await expectStoredAs(await db.model(first), [{ fields: ['a'], secret: two }])
})

test('a key that is unset, or never arrives, is an error, and so is a path that the schema lacks', async () => {
  const global = { fields: ['a'], secret: one }
  expect((await failure((await compile(global, { fields: ['b'], secret: undefined })).model)).message).toMatch(
    /key is missing/,
  )
  expect((await failure((await compile(global, { fields: ['d'] })).model)).code).toBe('INVALID_PATH')
  const on = new mongoose.Mongoose()
  on.createConnection().plugin(fieldEncryption, global)
  const schema = new on.Schema(definition()).plugin(fieldEncryption, { fields: ['b'] })
  expect((await failure(() => on.model('Elsewhere', schema))).message).toMatch(/key is missing/)
})

test("in the legacy entry too, a schema's own application keeps its fields and its secret", async () => {
  const [global, own] = [
    { fields: ['a', 'c'], secret: 'the global passphrase' },
    { fields: ['a', 'b'], secret: 'the passphrase of one schema' },
  ]
  const { model } = await compile(global, own, legacy)
  await expectStoredAs(model(), [{ ...global, fields: ['c'] }, own], legacy)
})
