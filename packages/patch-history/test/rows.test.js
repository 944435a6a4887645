import { withContext } from '@goosetrail/core'
import { patchHistory } from '@goosetrail/patch-history'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { rowsOf } from './replay.js'

const db = useDatabase()
const { Schema } = mongoose
const { Decimal128, Double, Long, ObjectId, UUID } = mongoose.mongo.BSON
const tracked = (definition, options, schemaOptions) => db.model(definition, [[patchHistory, options]], schemaOptions)
const opsOf = async (Model, ref) => (await rowsOf(db, Model, ref)).map((row) => row.ops)

test('rows have the old names and shape, and the revision, checksums and context', async () => {
  const Post = await tracked(
    { title: String, comments: Array },
    { mongoose, name: 'postPatches' },
    { timestamps: true },
  )
  const post = await withContext({ id: 'r1', actor: 'ann' }, () => Post.create({ title: 'One' }))
  expect([Post.Patches.modelName, Post.Patches.collection.name, post.patches]).toEqual([
    'PostPatches',
    'post_patches',
    Post.Patches,
  ])
  expect(await db.raw('post_patches')).toEqual([
    {
      _id: expect.any(ObjectId),
      date: expect.any(Date),
      ops: [
        { op: 'add', path: '/title', value: 'One' },
        { op: 'add', path: '/comments', value: [] },
      ],
      ref: post._id,
      revision: 1,
      context: { id: 'r1', actor: 'ann' },
      __trail: {
        v: 1,
        kind: 'create',
        epoch: expect.any(ObjectId),
        revision: 1,
        checksums: expect.stringMatching(/^.{11}\..{11}$/),
        source: Post.collection.name,
      },
      __v: 0,
    },
  ])
  expect(await post.patches.countDocuments({ ref: post.id })).toBe(1)
  expect(post.data()).toEqual({ title: 'One', comments: [] })
})

test('the checksum of a state never changes', async () => {
  const Model = await tracked({ _id: Number, any: {} })
  const any = { b: [1, 1.5, null, true], a: new Date(0), id: new ObjectId('0'.repeat(24)), long: Long.ONE, text: 'é' }
  await Model.create({ _id: 1, any })
  expect((await db.raw(Model.Patches))[0].__trail.checksums).toMatchInlineSnapshot(`"AAAAAAAAAAA.AZwyIK5ApmM"`)
})

test('names come from the model, or from transforms', async () => {
  const Model = await tracked({})
  expect(Model.Patches.collection.name).toBe(`${Model.modelName.toLowerCase()}_patches`)
  expect(db.connection.model(Model.modelName, undefined, 'moved').Patches.collection.name).toBe('moved_patches')
  const { Patches } = await tracked({}, { name: 'log', transforms: [(name) => `M${name}`, (name) => `c${name}`] })
  expect([Patches.modelName, Patches.collection.name]).toEqual(['Mlog', 'clog'])
})

test('values and ids keep their BSON types', async () => {
  const Model = await tracked({ _id: Schema.Types.UUID, any: {} }, {}, { minimize: false })
  const any = { price: Decimal128.fromString('1.50'), long: Long.ONE, whole: new Double(2), at: new Date(1), empty: {} }
  const doc = await Model.create({ _id: new UUID(), any })
  const [row] = await db.raw(Model.Patches, {}, { promoteValues: false })
  expect([row.ref, row.ops[0].value]).toStrictEqual([(await db.raw(Model))[0]._id, any])
  expect(await Model.Patches.countDocuments({ ref: doc.id })).toBe(1)
})

test('trackOriginalValue stores what was displaced, and a delete is a row', async () => {
  const Model = await tracked({ _id: Number, a: Number }, { trackOriginalValue: true })
  await Model.create({ _id: 1, a: 1 })
  await Model.updateOne({}, { a: 2 })
  await Model.deleteMany()
  expect(await opsOf(Model, 1)).toEqual([
    [{ op: 'add', path: '/a', value: 1 }],
    [{ op: 'replace', path: '/a', value: 2, originalValue: 1 }],
    [{ op: 'remove', path: '/a', originalValue: 2 }],
  ])
})

test("removePatches purges a deleted document's history, and no other", async () => {
  const Model = await tracked({ _id: Number, a: Number }, { removePatches: true })
  await Model.insertMany([1, 2, 3, 4].map((_id) => ({ _id, a: 1 })))
  await Model.Patches.create({ ref: 1, ops: [{ op: 'add', path: '/a', value: 0 }] })
  await Model.findByIdAndDelete(1)
  await Model.bulkWrite([
    { updateOne: { filter: { _id: 2 }, update: { a: 2 } } },
    { deleteOne: { filter: { _id: 2 } } },
  ])
  await Model.deleteOne({ _id: 3 }, { trail: { intent: 'archive' } })
  expect((await db.raw(Model.Patches)).map(({ ref }) => ref)).toEqual([3, 4, 3])
})

test('excluded values are in no row, and make none', async () => {
  const excludes = ['/auth/password', '/items/*/cost', '/codes/1', 'pin']
  const definition = {
    _id: Number,
    pin: String,
    auth: { password: String },
    items: [{ _id: false, sku: String, cost: String }],
    codes: [String],
  }
  const Model = await tracked(definition, { excludes, trackOriginalValue: true })
  const values = {
    pin: 'SECRET',
    auth: { password: 'SECRET' },
    items: [{ sku: 'a', cost: 'SECRET' }, { cost: 'SECRET' }],
    codes: ['x', 'SECRET'],
  }
  await Model.create({ _id: 1, ...values })
  await Model.collection.insertOne({ _id: 2, ...values })
  await Model.updateMany({}, { pin: 'SECRET2', 'items.0.cost': 'SECRET2', $unset: { auth: 1 } })
  expect(await opsOf(Model, 1)).toEqual([
    [
      { op: 'add', path: '/items', value: [{ sku: 'a' }, {}] },
      { op: 'add', path: '/codes', value: ['x', null] },
    ],
  ])
  await Model.updateMany({}, { auth: null, $pop: { items: -1 } })
  await Model.deleteMany()
  const rows = await db.raw(Model.Patches)
  expect(rows).toHaveLength(5)
  expect(JSON.stringify(rows)).not.toContain('SECRET')
})

test('includes come from the document, its virtuals or the options, on every path', async () => {
  const schema = new Schema({ _id: Number, title: String })
  schema.virtual('user').set(function (user) {
    this._user = user
  })
  const includes = {
    title: { type: String, index: true },
    user: { type: Schema.Types.ObjectId, from: '_user' },
    source: { type: String, default: 'app' },
  }
  const Model = await tracked(schema, { includes })
  const user = new ObjectId()
  const doc = await Model.create({ _id: 1, title: 'a', user })
  await Model.insertMany([{ _id: 2, title: 'b', user }])
  await Model.findOneAndUpdate({ _id: 1 }, { title: 'c' }, { _user: user.toHexString() })
  await Model.bulkSave([doc.set({ title: 'd' })])
  await Model.deleteOne({ _id: 2 }, { _user: 'not an id', source: 'job' })
  const rows = await db.raw(Model.Patches)
  expect(rows.map((row) => [row.title, row.user, row.source])).toEqual([
    ...[...'abcd'].map((title) => [title, user, 'app']),
    ['b', undefined, 'job'],
  ])
  expect(await Model.Patches.collection.indexExists('title_1')).toBe(true)
})

test('a missing required include refuses a save or an update before it is stored, and never a delete', async () => {
  const Model = await tracked(
    { _id: Number, a: Number },
    { includes: { user: { type: String, required: true, from: '_user' } } },
  )
  await expect(Model.create({ _id: 1 })).rejects.toThrow(/`user` is required/)
  await new Model({ _id: 2, a: 1 }).save({ _user: 'ann' })
  await expect(Model.updateOne({}, { a: 2 })).rejects.toThrow(/`user` is required/)
  expect(await db.raw(Model)).toMatchObject([{ _id: 2, a: 1 }])
  expect((await Model.deleteMany()).deletedCount).toBe(1)
})

test('an include may be named context or revision', async () => {
  const Model = await tracked(
    { context: String, revision: String },
    { includes: { context: String, revision: String } },
  )
  await new Model({ context: 'mine', revision: 'B' }).save({ trail: { actor: 'ann' } })
  expect(await db.raw(Model.Patches)).toMatchObject([
    { context: 'mine', revision: 'B', __trail: { revision: 1, context: { actor: 'ann' } } },
  ])
})

test('skip pauses the history, and a recorded update adds one insert', async () => {
  const Model = await tracked({ _id: Number, a: Number })
  await withContext({ skip: ['patch-history'] }, () => Model.create({ _id: 1, a: 1 }))
  await Model.create({ _id: 2, a: 1 })
  expect(await db.commands(() => Model.updateOne({ _id: 2 }, { a: 2 }))).toEqual([
    'findAndModify',
    'insert',
    ...(isReplicaSet ? ['commitTransaction'] : []),
  ])
  expect(await opsOf(Model, 1)).toEqual([])
})

test('as a global plugin it leaves its own model and subdocuments alone', async () => {
  const own = new mongoose.Mongoose().plugin(patchHistory)
  const connection = await db.connect({}, own)
  const Note = connection.model('Note', new own.Schema({ parts: [new own.Schema({ a: Number }, { _id: false })] }))
  await Note.create({ parts: [{ a: 1 }] })
  expect(connection.modelNames().sort()).toEqual(['Note', 'NotePatches'])
  expect(await db.raw('note_patches')).toHaveLength(1)
})

test("a discriminator shares its base's history", async () => {
  const Base = await tracked({})
  const Child = Base.discriminator('Special', new Schema({ a: Number }))
  await Child.create({ a: 1 })
  expect(Child.Patches).toBe(Base.Patches)
  expect(await db.raw(Base.Patches)).toHaveLength(1)
})

test.each([
  [{ exclude: [] }, 'unknown option `exclude`. Did you mean `excludes`?'],
  [{ removePatches: 'yes' }, 'option `removePatches` must be true or false, but got a string'],
  [{ transforms: [String] }, 'option `transforms` must be an array of two functions'],
  [{ includes: { ops: String } }, 'option `includes` must be'],
  [{ excludes: ['a..b'] }, '"a..b" is not a path'],
])('%j fails at set-up', (options, message) => {
  expect(() => new Schema({}).plugin(patchHistory, options)).toThrow(message)
})

test('a schema without an _id, or with a data method, fails at set-up', () => {
  expect(() => new Schema({}, { _id: false }).plugin(patchHistory)).toThrow('schema is missing an `_id` property')
  expect(() => new Schema({}).method('data', () => 1).plugin(patchHistory)).toThrow(
    'conflicting instance method: `data`',
  )
})
