import { configure } from '@goosetrail/core'
import { checkDeleteHookInternals, registryOf } from '@goosetrail/core/internal'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { softDelete } from '@goosetrail/soft-delete'
import { disable } from '@goosetrail/soft-delete/disable'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, ids, seed } from './seed.js'

const db = useDatabase()
const quiet = { autoIndex: false, autoCreate: false }
const schemaOf = (definition = {}, options = quiet) => new mongoose.Schema({ _id: Number, ...definition }, options)

let compiled = 0

async function withGlobal(plugin, options) {
  const own = new mongoose.Mongoose().plugin(plugin, options)
  const connection = await db.connect({}, own)
  return {
    Schema: own.Schema,
    compile: (schema) => connection.model(`Global${++compiled}`, schema),
  }
}

test.each([
  ['softDelete', softDelete, { unique: ['email'] }],
  ['/mongoose-delete', mongooseDelete, { overrideMethods: 'all' }],
  ['/disable', disable, { overrideMethods: 'all' }],
])('as a global plugin, %s compiles what Mongoose does', async (_, plugin, options) => {
  const { Schema, compile } = await withGlobal(plugin, options)
  const flag = plugin === disable ? 'disabled' : 'deleted'
  const make = (definition, more) => new Schema(definition, { ...quiet, ...more })
  const note = make({ text: String })
  const board = make({ widgets: { type: Map, of: make({}, { discriminatorKey: 'type' }) }, notes: [note] })
  board.path('widgets.$*').discriminator('Clock', make({ zone: String }))
  const usable = [board, note, make({ sum: Number }, { _id: false }), make({ email: { type: String, unique: true } })]
  for (const schema of usable) expect(compile(schema).schema.path(flag).instance).toBe('Boolean')

  const warnings = []
  const virtual = make({})
  virtual.virtual(flag).get(() => false)
  for (const schema of [virtual, make({ [flag]: { at: Date } }), make({}).method(flag, () => false)]) {
    configure(schema, { logger: { warn: (message) => warnings.push(message), error() {} } })
    const Model = compile(schema)
    await Model.create({})
    if (plugin === softDelete) expect((await failure(() => Model.deleteMany())).code).toBe('INVALID_SCHEMA')
    expect((await Model.deleteMany({}, { softDelete: false })).deletedCount).toBe(1)
  }
  expect(warnings).toEqual(Array(3).fill(expect.stringContaining(`another use for \`${flag}\``)))
})

test.each([
  [mongooseDelete, 'delete', 'deletedAt'],
  [disable, 'disable', 'disabledAt'],
])("a schema's own options are laid over the global ones (%#)", async (plugin, hide, stamp) => {
  const { Schema, compile } = await withGlobal(plugin, { overrideMethods: ['find'] })
  const Pet = compile(new Schema({ _id: Number }, quiet).plugin(plugin, { [stamp]: true }))
  await Pet.create([{ _id: 1 }, { _id: 2 }])
  await Pet[hide]({ _id: 2 })
  expect(ids(await Pet.find())).toEqual([1])
  expect(await db.raw(Pet, { _id: 2 })).toMatchObject([{ [stamp]: expect.any(Date) }])
})

test.each([
  [softDelete, { mode: 'strict', unique: ['slug'] }],
  [mongooseDelete, { overrideMethods: 'all', indexFields: ['deleted'] }],
])('a second application doubles no hook and no index (%#)', (plugin, options) => {
  const shape = (schema) => [schema.indexes(), [...schema.s.hooks._pres].map(([name, { length }]) => [name, length])]
  const once = schemaOf({ slug: String }).plugin(plugin, options)
  const twice = once.clone().plugin(plugin, { deletedAt: true })
  expect(twice.path('deletedAt').instance).toBe('Date')
  expect(shape(twice)).toEqual(shape(once))
})

test("a discriminator's second application holds for its own documents, also through the base", async () => {
  const Event = await db.model(schemaOf(), [softDelete])
  const Click = Event.discriminator('Click', schemaOf().plugin(softDelete, { deletedAt: true }))
  await seed(Event, [{ _id: 1 }, { _id: 2, __t: 'Click' }, { _id: 3, __t: 'Click' }])
  await (await Click.findById(3)).deleteOne()
  expect((await Event.deleteMany()).deletedCount).toBe(2)
  const stamped = (_id) => ({ _id, __t: 'Click', deleted: true, deletedAt: expect.any(Date) })
  expect(await db.raw(Event)).toEqual([{ _id: 1, deleted: true }, stamped(2), stamped(3)])
  expect(await Event.find()).toEqual([])
  expect((await Event.restoreMany()).restoredCount).toBe(3)
  expect(await db.raw(Event)).toEqual([{ _id: 1 }, { _id: 2, __t: 'Click' }, { _id: 3, __t: 'Click' }])
})

test("a discriminator's own plugin holds for a document that the same bulk call inserted", async () => {
  const Event = await db.model(schemaOf())
  Event.discriminator('View', schemaOf().plugin(softDelete))
  const inserts = [{ _id: 1, __t: 'View' }, { _id: 2 }].map((document) => ({ insertOne: { document } }))
  const deletes = [1, 2].map((_id) => ({ deleteOne: { filter: { _id } } }))
  expect(await Event.bulkWrite([...inserts, ...deletes])).toMatchObject({ insertedCount: 2, deletedCount: 2 })
  expect(await db.raw(Event)).toMatchObject([{ _id: 1, deleted: true }])
})

test.each([true, false])('a cascade on an encrypted foreign field, searchable: %s', async (isSearchable) => {
  const encryption = { fields: ['post'], searchable: isSearchable ? ['post'] : [], secret: Buffer.alloc(32, 7) }
  const Reply = await db.model(schemaOf({ post: Number }, {}), [softDelete, [fieldEncryption, encryption]])
  const Post = await db.model(schemaOf(), [[softDelete, { cascade: [{ model: Reply, foreignField: 'post' }] }]])
  const Blog = await db.model(schemaOf(), [[softDelete, { cascade: [{ model: Post, foreignField: '_id' }] }]])
  await Promise.all([seed(Blog, [{ _id: 1 }]), seed(Post, [{ _id: 1 }])])
  await Reply.create([1, 2].map((post) => ({ _id: post, post })))
  const result = await Blog.deleteOne({ _id: 1 }).catch((error) => error)
  expect(result).toMatchObject(isSearchable ? { deletedCount: 1 } : { code: 'INVALID_CASCADE' })
  for (const Model of [Blog, Post, Reply]) {
    expect(ids(await db.raw(Model, { deleted: true }))).toEqual(isSearchable ? [1] : [])
  }
})

test("under autoCreate: false, the plugin's index waits for the application to create the collection", async () => {
  const Log = await db.model(schemaOf({}, { autoCreate: false }), [softDelete])
  const listed = () => db.connection.db.listCollections({ name: Log.collection.name }).toArray()
  expect(await listed()).toEqual([])
  await Log.createCollection({ collation: { locale: 'fr' } })
  expect(await listed()).toMatchObject([{ options: { collation: { locale: 'fr' } } }])
  expect((await Log.listIndexes()).map(({ name }) => name)).toEqual(['_id_', 'deleted_1'])
})

test('the registry runs purge as a job, which needs one limit', async () => {
  const Doc = await db.model(schemaOf(), [[softDelete, { deletedAt: true }]])
  await seed(Doc, [{ _id: 1, deleted: true, deletedAt: new Date(0) }])
  const [job] = registryOf(db.connection).find(({ model }) => model === Doc).jobs
  expect(job.name).toBe('purge')
  expect((await failure(() => job.run(Doc, { before: undefined }))).code).toBe('INVALID_DATE')
  expect((await failure(() => job.run(Doc, { before: '1d', olderThan: '1d' }))).code).toBe('INVALID_OPTION')
  expect(await job.run(Doc, { before: '1d' })).toEqual({ matched: 1, purged: 1 })
})

test('a Mongoose that lacks an internal which the hooks need is refused', async () => {
  const Doc = await db.model(schemaOf())
  const altered = Object.create(Doc, { _middleware: { value: undefined } })
  expect(() => checkDeleteHookInternals(altered)).toThrow('lacks Model._middleware')
})
