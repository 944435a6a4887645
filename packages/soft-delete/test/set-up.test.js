import { fieldEncryption } from '@goosetrail/field-encryption'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { disable } from '@goosetrail/soft-delete/disable'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test, vi } from 'vitest'
import { failure, ids, ObjectId, seed } from './seed.js'

const db = useDatabase()
const quiet = { autoIndex: false, autoCreate: false }
const schemaOf = (definition = {}) => new mongoose.Schema({ _id: Number, ...definition }, quiet)

test('the fields and indexes are those of mongoose-smart-delete', () => {
  const schema = schemaOf().plugin(softDelete, { deletedAt: true, deletedBy: { ref: 'User' }, deletionId: true })
  const types = ['deleted', 'deletedAt', 'deletedBy', 'deletionId'].map((path) => schema.path(path).instance)
  expect(types).toEqual(['Boolean', 'Date', 'ObjectId', 'ObjectId'])
  expect(schema.path('deletedBy').options.ref).toBe('User')
  expect(schema.indexes().map(([keys]) => keys)).toEqual([{ deleted: 1 }, { deletedBy: 1 }, { deletionId: 1 }])
})

test('bad options fail at set-up', async () => {
  for (const [options, message] of [
    [{ deletedBy: true }, 'deletedBy.ref is required'],
    [{ deletedBy: { field: 'by' } }, 'deletedBy.ref is required'],
    [{ deleteAt: true }, 'Did you mean `deletedAt`'],
    [{ mode: 'strcit' }, 'Did you mean `strict`'],
    [{ deleted: { field: '$gone' } }, '`field` must be'],
    [{ deletedAt: { field: 'deleted' } }, 'one name'],
    [{ unique: 'email' }, '`unique` must be'],
    [{ unique: [[]] }, '`unique` must be'],
    [{ cascade: [{ model: 'A' }] }, '`cascade` must be'],
    [{ cascade: [{ model: 1, foreignField: 'a' }] }, '`model` must be'],
  ]) {
    expect(() => schemaOf().plugin(softDelete, options)).toThrow(message)
  }
  expect(() => schemaOf().plugin(disable, { deletedAt: true })).toThrow('unknown option `deletedAt`')
  const compiling = (schema, plugins) => failure(() => db.model(schema, plugins))
  const unique = [[softDelete, { unique: ['email'] }]]
  expect((await compiling(schemaOf(), unique)).message).toMatch('no such path')
  expect((await compiling(schemaOf({ email: { type: String, unique: true } }), unique)).code).toBe('INVALID_SCHEMA')
  expect((await compiling(schemaOf(), [softDelete, mongooseDelete])).code).toBe('PLUGIN_CONFLICT')
})

test.each([
  ['softDelete first', (plugins) => plugins],
  ['patchHistory first', (plugins) => plugins.toReversed()],
])('with disable and patch history, %s, each turn is one patch', async (_, ordered) => {
  const plugins = [softDelete, softDelete, [disable, { overrideMethods: 'all' }], patchHistory]
  const Item = await db.model(schemaOf({ name: String }), ordered(plugins))
  const [item] = await Item.insertMany([1, 2, 3].map((_id) => ({ _id })))
  await Item.disableById(2)
  await item.deleteOne()
  expect(ids(await Item.find())).toEqual([3])
  expect(ids(await Item.find().withDeleted())).toEqual([1, 3])
  expect(ids(await Item.findWithDisabled())).toEqual([2, 3])
  expect((await Item.disable({ _id: 1 })).matchedCount).toBe(0)
  await Item.deleteMany()
  expect(ids(await Item.findDisabled().onlyDeleted())).toEqual([2])
  await item.restoreOne()
  await Item.restoreMany()

  const steps = async (ref) =>
    (await db.raw(Item.Patches, { ref })).slice(1).map(({ ops }) => ops.map(({ op, path }) => op + path).join())
  expect(await steps(1)).toEqual(['add/deleted', 'remove/deleted'])
  expect(await steps(2)).toEqual(['replace/disabled', 'add/deleted', 'remove/deleted'])
})

test('an encrypted value is unique among live documents, and what a hook adds is encrypted', async () => {
  const schema = new mongoose.Schema({ _id: Number, email: String, why: String })
  schema.pre('deleteMany', function () {
    this.getUpdate().$set.why = 'private reason'
  })
  const encryption = { fields: ['email', 'why'], searchable: ['email'], secret: Buffer.alloc(32, 7) }
  const User = await db.model(schema, [
    [softDelete, { unique: ['email'] }],
    [fieldEncryption, encryption],
  ])
  await User.insertMany([{ _id: 1 }, { _id: 2, email: 'ann@example.com' }])
  await User.deleteMany()
  await User.create({ _id: 3, email: 'ann@example.com' })
  for (const restore of ['restoreOne', 'restoreMany']) {
    const error = await failure(() => User[restore]({ email: 'ann@example.com' }))
    expect([error.code, error.message]).toEqual(['RESTORE_CONFLICT', expect.stringContaining('same email')])
  }
  expect(JSON.stringify(await db.raw(User))).not.toMatch(/private|ann@/)
  await User.deleteOne({ email: 'ann@example.com' })
  expect((await User.restoreMany({ _id: { $lt: 3 } })).restoredCount).toBe(2)
  expect((await User.findById(2)).why).toBe('private reason')
})

test('discriminators inherit the plugin, and reach their own documents alone', async () => {
  const Animal = await db.model(schemaOf(), [softDelete, [disable, { overrideMethods: 'all' }]])
  const schema = schemaOf()
  const seen = []
  schema.post('deleteOne', { document: true, query: false }, (options) => void seen.push(options.softDelete))
  const Cat = Animal.discriminator('Cat', schema)
  await seed(Animal, [{ _id: 1 }, { _id: 2, __t: 'Cat' }, { _id: 3, __t: 'Cat' }])
  await (await Animal.findById(2)).deleteOne()
  expect(seen).toEqual([true])
  await Cat.deleteMany()
  expect(ids(await Animal.find())).toEqual([1])
  await Animal.deleteMany()
  expect(ids(await Cat.aggregate([{ $match: {} }]).withDeleted())).toEqual([2, 3])
  await (await Cat.findById(2).withDeleted()).restoreOne()
  expect((await Cat.restoreMany()).restoredCount).toBe(1)
  await Cat.disableById(2)
  await Cat.find().deleteMany()
  expect(ids(await db.raw(Animal, { deleted: true }))).toEqual([1, 3])
})

test("a discriminator's own plugin also holds for writes through the base model", async () => {
  const Event = await db.model(schemaOf())
  const Click = Event.discriminator('Click', schemaOf().plugin(softDelete))
  await seed(Event, [{ _id: 1, __t: 'Click' }, { _id: 2 }, { _id: 3, __t: 'Click' }, { _id: 4 }])
  for (const _ of [1, 2]) expect((await Event.deleteOne()).deletedCount).toBe(1)
  expect(ids(await Event.find())).toEqual([3, 4])
  expect((await Event.deleteMany()).deletedCount).toBe(2)
  expect(await db.raw(Event)).toEqual([1, 3].map((_id) => ({ _id, __t: 'Click', deleted: true })))
  expect((await Click.restoreMany()).restoredCount).toBe(2)
})

test('as a global plugin it leaves subdocuments alone, and works under strict global settings', async () => {
  const own = new mongoose.Mongoose()
  own.set({ sanitizeFilter: true, strictQuery: true, transactionAsyncLocalStorage: true })
  own.plugin(softDelete, { deletedAt: true })
  const connection = await db.connect({}, own)
  const Leaf = connection.model('Leaf', new own.Schema({ _id: Number, tree: Number }))
  const schema = new own.Schema({ _id: Number, part: new own.Schema({ name: String }, { _id: false }) })
  const Tree = connection.model('Tree', schema.plugin(softDelete, { cascade: [{ model: Leaf, foreignField: 'tree' }] }))
  await Promise.all([Leaf.init(), Tree.init()])
  expect(schema.path('part').schema.path('deleted')).toBeUndefined()
  await seed(Tree, [{ _id: 1 }])
  await seed(Leaf, [{ _id: 1, tree: 1 }, { _id: 2 }])
  await Leaf.deleteOne({ _id: 2 })

  const deletionId = new ObjectId()
  await Tree.deleteOne({ _id: 1 }, { deletionId })
  if (isReplicaSet) {
    const aborted = connection.transaction(async () => {
      await trashOf(Tree).restore(deletionId)
      await trashOf(Leaf).purge({ olderThan: '0s' })
      throw new Error('abort')
    })
    await expect(aborted).rejects.toThrow('abort')
  }
  expect(ids(await db.raw(Leaf, { deleted: true }))).toEqual([1, 2])
  await trashOf(Tree).restore(deletionId)
  expect(ids(await db.raw(Leaf, { deleted: true }))).toEqual([2])
})

test("on a subdocument's schema, /mongoose-delete gives its fields and methods, as the old package did", async () => {
  const line = new mongoose.Schema({ name: String }, { _id: false }).plugin(mongooseDelete)
  const Cart = await db.model(schemaOf({ lines: [line] }))
  const cart = await Cart.create({ _id: 1, lines: [{ name: 'a' }] })
  // Mongoose warns that saving a subdocument stores nothing.
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  await cart.lines[0].delete().finally(() => warn.mockRestore())
  await cart.save()
  expect(await db.raw(Cart)).toMatchObject([{ lines: [{ name: 'a', deleted: true }] }])
})
