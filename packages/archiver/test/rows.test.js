import { archiveOf, archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { failure, heldBy, rowsOf, withoutRevision } from './rows.js'

const db = useDatabase()
const { Schema } = mongoose
const { ObjectId, UUID } = mongoose.Types
const { Double, Long } = mongoose.mongo
const [ada, bob, eve] = [1, 2, 3].map(() => new ObjectId())

describe('a row', () => {
  const definition = {
    name: { type: String, index: true },
    email: { type: String, unique: true, sparse: true },
    seen: { type: Date, expires: 3600 },
    password: { type: String, select: false },
    tags: [String],
    lines: [{ sku: { type: String, unique: true, sparse: true }, qty: { type: Number, default: 1 } }],
    scores: { type: Map, of: Number },
    owner: ObjectId,
    updatedBy: ObjectId,
    createdBy: ObjectId,
  }
  let User
  beforeAll(async () => {
    User = await db.model(definition, [[archiver, { userField: 'owner' }]])
  })

  test('holds the whole earlier document, and a delete row takes its id', async () => {
    const { _id } = await User.create({ name: 'a', password: 'secret' })
    expect(await rowsOf(db, User, { origin: _id })).toEqual([])
    await withContext({ id: 'c1', reason: 'typo' }, () => User.updateOne({ _id }, { name: 'b' }, { user: `${ada}` }))
    await User.deleteOne({ _id }, { user: bob })

    const fields = { password: 'secret', tags: [], lines: [], __v: 0, origin: _id }
    const at = expect.any(Date)
    const details = { v: 1, epoch: expect.any(ObjectId) }
    const rows = await rowsOf(db, User, { origin: _id })
    expect(rows).toEqual([
      {
        ...fields,
        _id: expect.any(ObjectId),
        name: 'a',
        version: 1,
        archived: { at, by: ada },
        __archive: { ...details, kind: 'update', revision: 2, context: { id: 'c1', reason: 'typo', actor: `${ada}` } },
      },
      {
        ...fields,
        _id,
        name: 'b',
        version: 2,
        archived: { at, by: bob },
        deleted: { at, by: bob },
        __archive: { ...details, kind: 'delete', revision: 3, context: { id: expect.any(String), actor: bob } },
      },
    ])
    expect(rows[0]._id).not.toEqual(_id)
  })

  test('names its author: the option, the context, userField, and then what the write itself sets', async () => {
    const by = async (fields, write) => {
      const { _id } = await User.create({ name: 'a', ...fields })
      await write({ _id })
      const [row] = await rowsOf(db, User, { origin: _id })
      return row.archived.by
    }
    const rename = (more, options) => (filter) => User.updateOne(filter, { name: 'b', ...more }, options)
    const save = (options) => async (filter) => (await User.findOne(filter)).set({ name: 'b' }).save(options)
    expect(await by({ owner: bob }, rename({}, { user: ada, trail: { actor: eve } }))).toEqual(ada)
    expect(await by({ owner: bob }, rename({}, { trail: { actor: eve } }))).toEqual(eve)
    expect(await by({ owner: bob }, rename({ owner: eve, updatedBy: ada }))).toEqual(eve)
    expect(await by({ owner: bob }, rename({ updatedBy: ada }))).toEqual(bob)
    expect(await by({ updatedBy: ada }, rename({ updatedBy: ada }))).toEqual(ada)
    expect(await by({}, rename({ createdBy: ada }))).toEqual(ada)
    expect(await by({ updatedBy: ada, createdBy: bob }, rename())).toBeUndefined()
    expect(await by({ updatedBy: ada, createdBy: bob }, (filter) => User.deleteMany(filter))).toEqual(ada)
    expect(await by({ createdBy: bob }, (filter) => User.findOneAndDelete(filter))).toEqual(bob)
    expect(await by({}, save({ user: ada }))).toEqual(ada)
    expect(await by({}, async (filter) => (await User.findOne(filter)).deleteOne({ user: ada }))).toEqual(ada)
    expect(await by({}, (filter) => User.bulkWrite([{ deleteOne: { filter } }], { user: ada }))).toEqual(ada)
  })

  test('keeps a user that is no ObjectId in the context, and only the id of a whole user', async () => {
    const { _id } = await User.create({ name: 'a', owner: bob })
    await User.updateOne({ _id }, { name: 'b' }, { user: 'twelve chars' })
    await User.updateOne({ _id }, { name: 'c' }, { user: new User({ _id: ada, password: 'hunter2' }) })
    const rows = await rowsOf(db, User, { origin: _id })
    expect(rows.map((row) => [row.archived.by, row.__archive.context.actor])).toEqual([
      [undefined, 'twelve chars'],
      [ada, ada],
    ])
  })

  test('is read through the history model, which casts, hides and adds nothing', async () => {
    const History = db.connection.model(`${User.modelName}History`)
    expect(archiveOf(User).model).toBe(History)
    const _id = new ObjectId()
    await User.collection.insertOne({ _id, password: 'secret', lines: [{ sku: 'x' }], scores: { a: 1 }, stray: 1 })
    await User.updateOne({ _id }, { name: 'b' })
    const row = await History.findOne({ origin: `${_id}` })
    const { _id: _, archived, deleted, __archive, ...rest } = row.toObject({ flattenMaps: true })
    expect(rest).toEqual({ origin: _id, version: 1, lines: [{ sku: 'x' }], scores: { a: 1 }, stray: 1 })
    expect((await History.findOne({ origin: _id }).select('+password')).password).toBe('secret')
  })

  test('has the plain indexes of its source, and no unique or TTL one', async () => {
    const indexes = await archiveOf(User).model.collection.indexes()
    expect(indexes.map(({ name }) => name).sort()).toEqual([
      '__archive.pending_1',
      '_id_',
      'name_1',
      'origin_1_version_1',
    ])
    expect(definition.email.unique).toBe(true)
    expect((await User.collection.indexes()).filter((index) => index.unique)).toHaveLength(2)
  })

  test('is not written for a no-op, a miss, a refused write or a paused archiver', async () => {
    const [{ _id }] = await User.create([{ name: 'a' }, { email: 'taken' }])
    await User.updateOne({ _id }, { name: 'a' })
    await User.deleteOne({ _id, name: 'other' })
    expect((await failure(User.updateOne({ _id }, { email: 'taken' }))).code).toBe(11000)
    await User.updateOne({ _id }, { name: 'b' }, { trail: { skip: ['archiver'] } })
    expect(await rowsOf(db, User, { origin: _id })).toEqual([])
  })

  test.runIf(isReplicaSet)('goes with an aborted transaction', async () => {
    const { _id } = await User.create({ name: 'a' })
    const session = await db.connection.startSession()
    session.startTransaction()
    await User.deleteOne({ _id }, { session })
    expect(await archiveOf(User).versions(_id, { session })).toHaveLength(1)
    await session.abortTransaction()
    await session.endSession()
    expect(await rowsOf(db, User, { origin: _id })).toEqual([])
  })
})

describe('any document', () => {
  let Any
  beforeAll(async () => {
    Any = await db.model({ _id: Schema.Types.Mixed, n: Number }, [archiver], { strict: false })
  })
  const exact = { promoteValues: false }

  test.each([
    ['a string', 'abc'],
    ['a number', 0],
    ['a long', Long.fromString('9007199254740993')],
    ['a small long', Long.fromNumber(7)],
    ['a date', new Date(5)],
    ['a UUID', new UUID()],
    ['an object', { shop: 1, no: 'x' }],
    ['that object in another order', { no: 'x', shop: 1 }],
  ])('can have %s for an id, and be deleted twice', async (_, _id) => {
    const filter = { _id: { $eq: _id } }
    for (const n of [1, 3]) {
      await Any.insertMany([{ _id, n }], { lean: true })
      await Any.updateOne(filter, { $inc: { n: 1 } })
      await Any.deleteOne(filter)
    }
    const rows = await rowsOf(db, Any, { origin: { $eq: _id } })
    expect(rows.map(({ version, n }) => [version, n])).toEqual([1, 2, 3, 4].map((n) => [n, n]))
    expect(await rowsOf(db, Any, filter)).toEqual([rows[1]])
    await archiveOf(Any).restore(_id)
    expect(await archiveOf(Any).move(filter)).toEqual({ matched: 1, moved: 1 })
    expect((await archiveOf(Any).versions(_id)).map(({ version }) => version)).toEqual([1, 2, 3, 4, 5])
  })

  test("comes back with its types, its order, and fields that are named like a row's", async () => {
    const document = {
      _id: 'clash',
      version: 'v2',
      price: new Double(5),
      origin: { port: 'Oslo' },
      count: Long.fromNumber(3),
      deleted: false,
      archived: null,
      __archive: 1,
      __source: [2],
      __overflow: 'x',
      nested: { 'a.b': /x/i, $c: new UUID() },
    }
    await Any.collection.insertOne(document)
    const [before] = await db.raw(Any, { _id: 'clash' }, exact)
    await Any.replaceOne({ _id: 'clash' }, { n: 1 })
    const [row] = await rowsOf(db, Any, { origin: 'clash' }, exact)
    expect(row).not.toHaveProperty('deleted')
    expect(heldBy(row)).toEqual(before)

    await archiveOf(Any).restore('clash')
    expect((await db.raw(Any, { _id: 'clash' }, exact)).map(withoutRevision)).toStrictEqual([before])
    await archiveOf(Any).move({ _id: 'clash' })
    await archiveOf(Any).restore('clash')
    const [after] = await db.raw(Any, { _id: 'clash' }, exact)
    expect(withoutRevision(after)).toStrictEqual(before)
    expect(Object.keys(after).slice(0, 5)).toEqual(['_id', 'version', 'price', 'origin', 'count'])
  })

  test('can be deleted when its id is that of a row', async () => {
    await Any.create({ _id: 'copied', n: 1 })
    await Any.updateOne({ _id: 'copied' }, { n: 2 })
    const [{ _id }] = await rowsOf(db, Any, { origin: 'copied' })
    await Any.create({ _id, n: 5 })
    await Any.deleteOne({ _id })
    expect((await archiveOf(Any).versions(_id)).map(({ document }) => document.n)).toEqual([5])
  })

  test('comes back when it is too large for one row', async () => {
    const text = 'x'.repeat(16 * 1024 * 1024 - 300)
    await Any.collection.insertOne({ _id: 'large', text })
    expect(await archiveOf(Any).move({ _id: 'large' })).toEqual({ matched: 1, moved: 1 })
    expect((await archiveOf(Any).versions('large'))[0].document.text === text).toBe(true)
  })

  test('is not found by an id that is a query', async () => {
    expect(await archiveOf(Any).versions({ $ne: null })).toEqual([])
    expect((await failure(archiveOf(Any).restore({ $ne: null }))).code).toBe('VERSION_NOT_FOUND')
  })
})

describe('callbacks', () => {
  let onUpdate
  let onDelete
  let Doc
  beforeAll(async () => {
    const options = { onUpdate: (...args) => onUpdate(...args), onDelete: (...args) => onDelete(...args) }
    const definition = { name: String, password: { type: String, select: false }, price: Number, extra: {} }
    Doc = await db.model({ ...definition, lines: [{ qty: Number, note: String }] }, [[archiver, options]])
  })

  test('get the row as a document, and their edits alone are stored', async () => {
    const _id = new ObjectId()
    const lines = [{ qty: new Double(2), note: 'n' }]
    await Doc.collection.insertOne({ _id, name: 'a', password: 'p', price: 'no number', extra: { a: 1, e: {} }, lines })
    const seen = []
    onUpdate = async (row, update) => {
      await new Promise(setImmediate)
      seen.push(row.name, row.password, row.version, row.origin, update, update.name)
      row.password = undefined
      row.extra.a = 2
      row.lines[0].note = 'edited'
      row.set('ticket', 'T-1')
      row.assigned = true
      row.archived.by = `${ada}`
    }
    const result = await Doc.findOneAndUpdate({ _id }, { name: 'b' })
    expect(seen).toEqual(['a', 'p', 1, _id, { $set: { name: 'b' } }, 'b'])
    expect(result.extra.a).toBe(1)
    const [row] = await rowsOf(db, Doc, { origin: _id }, { promoteValues: false })
    expect(row.archived.by).toEqual(ada)
    expect(row).not.toHaveProperty('deleted')
    expect(heldBy(row)).toEqual({
      _id,
      name: 'a',
      price: 'no number',
      extra: { a: new mongoose.mongo.Int32(2), e: {} },
      lines: [{ qty: new Double(2), note: 'edited' }],
      ticket: 'T-1',
      assigned: true,
    })

    onDelete = async (deleted) => {
      await new Promise(setImmediate)
      deleted.name = `${deleted.name} at ${deleted.deleted.at.constructor.name}`
    }
    await Doc.deleteOne({ _id })
    expect(await rowsOf(db, Doc, { _id })).toMatchObject([{ name: 'b at Date', password: 'p' }])
  })

  test('undo the write by throwing, and without a transaction the document is still archived', async () => {
    const { _id } = await Doc.create({ name: 'kept' })
    const cause = new Error('no')
    onDelete = () => Promise.reject(cause)
    expect(await failure(Doc.deleteOne({ _id }))).toMatchObject({ code: 'RECORD_FAILED', cause, stored: !isReplicaSet })
    const places = [await db.raw(Doc, { _id }), await rowsOf(db, Doc, { _id })].map((found) => found.length)
    expect(places).toEqual(isReplicaSet ? [1, 0] : [0, 1])
    expect(await archiveOf(Doc).move({ _id: (await Doc.create({}))._id })).toEqual({ matched: 1, moved: 1 })
  })
})

describe('set-up', () => {
  test('refuses unknown and ill-typed options', () => {
    const apply = (options) => () => new Schema({}).plugin(archiver, options)
    expect(apply({ seperator: '_' })).toThrow('Did you mean `separator`?')
    for (const options of [{ separator: '$' }, { onUpdate: 1 }, { userField: 1 }, { connection: 'uri' }]) {
      expect(apply(options)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }))
    }
  })

  test('works as a global plugin, applied twice, with a separator and discriminators', async () => {
    const own = new mongoose.Mongoose()
    own.plugin(archiver, { separator: '_' })
    const connection = await db.connect({}, own)
    const node = new own.Schema({ n: Number, grid: [[Number]] })
    node.add({ children: [node], byName: { type: Map, of: node } })
    const Shape = connection.model('Shape', new own.Schema({ node }).plugin(archiver, { separator: '_' }))
    const Circle = Shape.discriminator('Circle', new own.Schema({ radius: Number }))
    await Promise.all([Shape.init(), Circle.init()])
    const [shape, circle] = [await Shape.create({}), await Circle.create({ radius: 1, node: { children: [{ n: 1 }] } })]
    await Shape.updateMany({}, { 'node.n': 2 })
    await Circle.updateOne({}, { radius: 2 })
    expect(await archiveOf(Circle).move({ 'node.n': 2 })).toEqual({ matched: 1, moved: 1 })
    expect((await db.raw('shapes_history', { origin: circle._id })).map((row) => row.radius).sort()).toEqual([1, 1, 2])
    expect(await archiveOf(Circle).restore(circle._id)).toBeInstanceOf(Circle)
    expect(await archiveOf(Circle).prune({ keep: 0 })).toEqual({ matched: 3, pruned: 3 })
    expect(await db.raw('shapes_history')).toMatchObject([{ origin: shape._id }])
    expect(connection.modelNames().sort()).toEqual(['Circle', 'Shape', 'ShapeHistory'])
  })

  test("on a discriminator alone, archives that one's documents, also when the base model writes", async () => {
    const Base = await db.model({ n: Number })
    const Kept = Base.discriminator(`${Base.modelName}Kept`, new Schema({}).plugin(archiver))
    await Kept.init()
    const [, kept] = [await Base.create({ n: 1 }), await Kept.create({ n: 1 })]
    await Base.deleteMany({})
    expect(await rowsOf(db, Base)).toMatchObject([{ origin: kept._id, version: 1 }])
    expect(() => archiveOf(Base)).toThrow(expect.objectContaining({ code: 'PLUGIN_MISSING' }))
  })
})
