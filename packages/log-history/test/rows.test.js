import { gunzipSync } from 'node:zlib'
import { withContext } from '@goosetrail/core'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { brief, rowsOf } from './rows.js'

const db = useDatabase()
const { ObjectId, Decimal128 } = mongoose.Types
const { Mixed } = mongoose.Schema.Types
const lastRow = async (Model) => (await rowsOf(db, Model)).at(-1)

async function logsAfter(Model, { _id }, update, options) {
  const count = (await rowsOf(db, Model)).length
  await Model.updateOne({ _id }, update, options)
  return (await rowsOf(db, Model)).slice(count).flatMap(brief)
}

describe('trackedFields', () => {
  let Order
  beforeAll(async () => {
    const definition = {
      status: String,
      note: String,
      value: Mixed,
      owners: [ObjectId],
      address: { city: String, zip: String },
      items: [{ _id: false, sku: Mixed, qty: Number, price: Number, marks: [String] }],
      parts: [{ name: String, qty: Number }],
      shop: { name: String, open: Boolean },
    }
    const trackedFields = [
      { value: 'status', contextFields: ['shop.open'] },
      { value: 'value' },
      { value: 'owners', arrayType: 'simple' },
      { value: 'address', trackedFields: [{ value: 'city' }] },
      { value: 'parts', arrayType: 'custom-key', arrayKey: 'name', valueField: 'qty' },
      {
        value: 'items',
        arrayType: 'custom-key',
        arrayKey: 'sku',
        valueField: 'qty',
        trackedFields: [
          { value: 'qty', contextFields: { item: ['price'] } },
          { value: 'marks', arrayType: 'simple' },
        ],
        contextFields: { doc: ['shop.name'], item: ['sku'] },
      },
    ]
    Order = await db.model(definition, [[logHistory, { trackedFields, contextFields: ['shop.name'] }]])
  })

  test('a create, an update and a delete each leave a row in the old format', async () => {
    const { _id } = await Order.create({ status: 'new', shop: { name: 'North', open: false } })
    await withContext({ id: 'request', reason: 'paid in full' }, () => Order.updateOne({ _id }, { status: 'paid' }))
    await Order.deleteOne({ _id })
    const common = {
      _id: expect.any(ObjectId),
      model: Order.modelName,
      model_id: _id,
      created_by: null,
      is_deleted: false,
      created_at: expect.any(Date),
      __v: 0,
    }
    const trail = (revision, context = { id: expect.any(String) }) => ({
      v: 1,
      epoch: expect.any(ObjectId),
      revision,
      context,
    })
    const context = { doc: { shop: { name: 'North' } } }
    const log = {
      _id: expect.any(ObjectId),
      field_name: 'status',
      from_value: 'new',
      to_value: 'paid',
      change_type: 'edit',
    }
    expect(await rowsOf(db, Order, { model_id: _id })).toEqual([
      { ...common, change_type: 'create', logs: [], context, __trail: trail(1) },
      {
        ...common,
        change_type: 'update',
        logs: [{ ...log, context: { doc: { shop: { open: false } } } }],
        __trail: trail(2, { id: 'request', reason: 'paid in full' }),
      },
      { ...common, change_type: 'delete', logs: [], context, __trail: trail(3) },
    ])
  })

  test('values are stored as text', async () => {
    const order = await Order.create({})
    const id = new ObjectId()
    const texts = [
      [new Date(0), '1970-01-01T00:00:00.000Z'],
      [id, `"${id}"`],
      [Buffer.from('hi'), '"aGk="'],
      [Decimal128.fromString('1.10'), '{"$numberDecimal":"1.10"}'],
      [mongoose.mongo.Long.fromString('9007199254740993'), '"9007199254740993"'],
      [{ at: [new Date(0)], big: 5n }, '{"at":["1970-01-01T00:00:00.000Z"],"big":5}'],
      [0, '0'],
      [false, 'false'],
    ]
    for (const [value, text] of texts) expect((await logsAfter(Order, order, { value }))[0][3]).toBe(text)
  })

  test('null, an empty string and a missing field all count as absent', async () => {
    const order = await Order.create({})
    expect(await logsAfter(Order, order, { status: 'a' })).toEqual([['add', 'status', undefined, 'a']])
    expect((await lastRow(Order)).logs[0]).not.toHaveProperty('from_value')
    expect(await logsAfter(Order, order, { status: '' })).toEqual([['remove', 'status', 'a', '']])
    expect(await logsAfter(Order, order, { status: null })).toEqual([])
    expect(await logsAfter(Order, order, { status: 'b' })).toEqual([['add', 'status', null, 'b']])
  })

  test('only tracked fields leave a row, whatever operator reached them', async () => {
    const order = await Order.create({ note: 'n', address: { city: 'Oslo', zip: '1' } })
    expect(await logsAfter(Order, order, { note: 'm', 'address.zip': '2', $setOnInsert: { status: 'x' } })).toEqual([])
    expect(await rowsOf(db, Order, { model_id: order._id })).toHaveLength(1)
    expect(await logsAfter(Order, order, { $rename: { note: 'status' }, 'address.city': 'Bergen' })).toEqual([
      ['add', 'status', undefined, 'm'],
      ['edit', 'address.city', 'Oslo', 'Bergen'],
    ])
  })

  test('a simple array compares by value, and counts repeats', async () => {
    const [a, b, c] = [new ObjectId(), new ObjectId(), new ObjectId()]
    const order = await Order.create({ owners: [a, b] })
    expect(await logsAfter(Order, order, { owners: [b, a] })).toEqual([])
    expect(await logsAfter(Order, order, { owners: [c, a, a] })).toEqual([
      ['add', 'owners', null, `"${c}"`],
      ['add', 'owners', null, `"${a}"`],
      ['remove', 'owners', `"${b}"`, null],
    ])
  })

  test('a keyed array follows its objects wherever they move, and merges contexts', async () => {
    const items = [
      { sku: 0, qty: 1, price: 5 },
      { sku: 'y', qty: 2 },
    ]
    const order = await Order.create({ items, shop: { name: 'North' } })
    const next = [
      { sku: 'z', qty: 9 },
      { sku: 0, qty: 3, price: 6, marks: ['gift'] },
    ]
    expect(await logsAfter(Order, order, { items: next })).toEqual([
      ['edit', 'items.qty', '1', '3'],
      ['add', 'items.marks', null, 'gift'],
      ['remove', 'items', '2', null],
      ['add', 'items', null, '9'],
    ])
    const doc = { shop: { name: 'North' } }
    expect((await lastRow(Order)).logs.map(({ context }) => context)).toEqual(
      [{ sku: 0, price: 6 }, { sku: 0 }, { sku: 'y' }, { sku: 'z' }].map((item) => ({ doc, item })),
    )
  })

  test('`valueField` alone is tracked, also between objects that share a key', async () => {
    const order = await Order.create({
      parts: [
        { name: 'bolt', qty: 1 },
        { name: 'bolt', qty: 2 },
      ],
    })
    expect(await logsAfter(Order, order, { $inc: { 'parts.0.qty': 4 } })).toEqual([['edit', 'parts.qty', '1', '5']])
  })

  test('`deleteOne` logs one document, however many match', async () => {
    await Order.insertMany([{ note: 'twin' }, { note: 'twin' }])
    const count = (await rowsOf(db, Order)).length
    await Order.deleteOne({ note: 'twin' })
    expect(await rowsOf(db, Order)).toHaveLength(count + 1)
  })
})

describe('with no options', () => {
  let Order
  beforeAll(async () => {
    const definition = {
      count: Number,
      tags: [String],
      address: { city: String },
      items: [{ qty: Number }],
      extra: Mixed,
      userId: String,
      created_by: Mixed,
    }
    Order = await db.model(definition, [logHistory, logHistory], { timestamps: true, minimize: false })
  })

  test('every field is tracked, leaf by leaf', async () => {
    const order = await Order.create({ tags: ['a', 'b'], items: [{ qty: 1 }, { qty: 2 }], extra: { a: 1 } })
    const update = { 'address.city': 'Oslo', 'extra.a': 2, 'items.1.qty': 5, $push: { tags: 'c' } }
    expect((await logsAfter(Order, order, update)).toSorted()).toEqual([
      ['add', 'address.city', undefined, 'Oslo'],
      ['add', 'tags', null, 'c'],
      ['edit', 'extra.a', '1', '2'],
      ['edit', 'items.qty', '2', '5'],
    ])
    const { context } = (await lastRow(Order)).logs.find((log) => log.field_name === 'items.qty')
    expect(context).toEqual({ item: { _id: order.items[1]._id } })
  })

  test('a new order, an empty object and a null are changes too, and a timestamp is not', async () => {
    const order = await Order.create({ tags: ['a', 'b'] })
    expect(await logsAfter(Order, order, { tags: ['b', 'a'] })).toEqual([['edit', 'tags', '["a","b"]', '["b","a"]']])
    expect(await logsAfter(Order, order, { extra: {} })).toEqual([['add', 'extra', undefined, '{}']])
    expect(await logsAfter(Order, order, { count: null })).toEqual([['add', 'count', undefined, null]])
    expect(await logsAfter(Order, order, { count: null, updatedAt: new Date(5) })).toEqual([])
  })

  test('the user comes from the call, then the context, then the document', async () => {
    const userAfter = async (write) => {
      await withContext({ actor: 'context' }, write)
      return (await lastRow(Order)).created_by
    }
    const order = new Order()
    const raise = (options) => () => Order.updateOne({ _id: order._id }, { $inc: { count: 1 } }, options)
    expect(await userAfter(() => order.save())).toBe('context')
    expect(await userAfter(() => order.set({ userId: 'owner' }).save())).toBe('context')
    expect(await userAfter(() => order.set({ created_by: { name: 'Ann' } }).save())).toBe('context')
    expect(await userAfter(raise({ context: { created_by: 'option' } }))).toBe('option')
    expect((await lastRow(Order)).__trail.context.actor).toBe('context')
    const user = new Order({ extra: 'password' })
    order.$locals.created_by = user
    expect(await userAfter(() => order.set({ tags: ['x'] }).save())).toEqual(user._id)
  })

  test('concurrent writers leave an unbroken chain', async () => {
    const { _id } = await Order.create({ count: 0 })
    await Promise.all(Array.from({ length: 20 }, () => Order.updateOne({ _id }, { $inc: { count: 1 } })))
    const rows = await rowsOf(db, Order, { model_id: _id, change_type: 'update' })
    expect(rows.sort((a, b) => a.__trail.revision - b.__trail.revision).flatMap(brief)).toEqual(
      Array.from({ length: 20 }, (_, count) => ['edit', 'count', `${count}`, `${count + 1}`]),
    )
  })

  test('no batch is cut short', async () => {
    await Order.insertMany(
      Array.from({ length: 1001 }, () => ({ count: -1 })),
      { lean: true, trail: { id: 'import' } },
    )
    expect(await rowsOf(db, Order, { '__trail.context.id': 'import' })).toHaveLength(1001)
  })

  test('a write and its row take two commands, and a commit', async () => {
    const { _id } = await Order.create({})
    const commit = isReplicaSet ? ['commitTransaction'] : []
    expect(await db.commands(() => Order.updateOne({ _id }, { count: 1 }))).toEqual([
      'findAndModify',
      'insert',
      ...commit,
    ])
    expect(await db.commands(() => Order.create({}))).toEqual(['insert', 'insert', ...commit])
  })

  test('`skip` pauses the log', async () => {
    const order = await Order.create({})
    expect(await logsAfter(Order, order, { count: 1 }, { trail: { skip: ['log-history'] } })).toEqual([])
  })

  test.runIf(isReplicaSet)('an aborted transaction leaves no row, and sees its own until then', async () => {
    const _id = new ObjectId()
    const work = db.connection.transaction(async (session) => {
      await Order.create([{ _id }], { session })
      expect((await logsOf(Order).find({ id: _id, session })).entries).toHaveLength(1)
      expect(await Order.getHistoriesById(_id, null, { session })).toHaveLength(1)
      throw new Error('abort')
    })
    await expect(work).rejects.toThrow('abort')
    expect(await rowsOf(db, Order, { model_id: _id })).toEqual([])
  })
})

describe('soft deletes', () => {
  test('the `softDelete` option logs the flag as a delete, and keeps what else changed', async () => {
    const options = { softDelete: { field: 'status', value: 'gone' }, userField: false, indexes: [] }
    const Order = await db.model({ status: String, total: Number, userId: String }, [[logHistory, options]])
    const { _id } = await Order.create({ status: 'new', userId: 'owner' })
    for (const update of [{ status: 'gone' }, { total: 1 }, { status: 'new' }, { status: 'gone', total: 2 }]) {
      await Order.updateOne({ _id }, update)
    }
    const rows = (await rowsOf(db, Order)).slice(1)
    expect(rows.map((row) => [row.change_type, row.__trail.intent, row.created_by, brief(row)])).toEqual([
      ['delete', 'soft-delete', null, []],
      ['update', undefined, null, [['add', 'total', undefined, '1']]],
      ['update', 'undelete', null, [['edit', 'status', 'gone', 'new']]],
      ['delete', 'soft-delete', null, [['edit', 'total', '1', '2']]],
    ])
  })

  test("@goosetrail/soft-delete's are logged as such, though its flag is not tracked", async () => {
    const Order = await db.model({ total: Number }, [[logHistory, { trackedFields: [], indexes: [] }], softDelete])
    const { _id } = await Order.create({ total: 1 })
    await Order.updateOne({ _id }, { total: 2 })
    await Order.deleteOne({ _id })
    await Order.restoreOne({ _id })
    expect((await rowsOf(db, Order)).map((row) => [row.change_type, row.__trail.intent])).toEqual([
      ['create', undefined],
      ['delete', 'soft-delete'],
      ['update', 'undelete'],
    ])
  })
})

describe.each([false, true])('snapshots, with compressDocs: %s', (compressDocs) => {
  let User
  beforeAll(async () => {
    const definition = {
      name: String,
      born: Date,
      password: String,
      cards: [{ label: String, pin: String }],
      keys: [String],
      note: String,
    }
    const redact = ['password', 'cards.pin', 'keys']
    const options = {
      saveWholeDoc: true,
      compressDocs,
      redact,
      contextFields: ['password'],
      userField: 'password',
      indexes: [],
    }
    User = await db.model(definition, [[logHistory, options]])
  })
  const snapshotsOf = (row) =>
    [row.original_doc, row.updated_doc].map((doc) => (compressDocs && doc ? JSON.parse(gunzipSync(doc.buffer)) : doc))

  test('hold the whole document before and after', async () => {
    const { _id } = await User.create({ name: 'Ann', born: new Date(0), keys: undefined })
    await User.updateOne({ _id }, { name: 'Anne' })
    const typed = { _id, born: new Date(0), cards: [], keys: '[redacted]', __v: 0 }
    const rest = compressDocs ? JSON.parse(JSON.stringify(typed)) : typed
    const expected = [
      [null, { ...rest, name: 'Ann' }],
      [
        { ...rest, name: 'Ann' },
        { ...rest, name: 'Anne' },
      ],
    ]
    expect((await rowsOf(db, User, { model_id: _id })).map(snapshotsOf)).toEqual(expected)
    expect((await User.getHistoriesById(_id)).map((row) => [row.original_doc, row.updated_doc])).toEqual(expected)
    expect((await logsOf(User).find({ id: _id })).entries[0].row.updated_doc).toEqual(expected[1][1])
  })

  test('a redacted field is logged as changed, and its value is nowhere', async () => {
    const user = await User.create({ password: 'hush1', cards: [{ label: 'a', pin: 'hush2' }], keys: ['hush3'] })
    const card = { _id: new ObjectId(), label: 'b', pin: 'hush5' }
    expect(await logsAfter(User, user, { password: 'hush4', $push: { cards: card, keys: 'hush6' } })).toEqual([
      ['edit', 'password', '[redacted]', '[redacted]'],
      ['add', 'cards', null, expect.stringContaining('"pin":"[redacted]"')],
      ['edit', 'keys', '[redacted]', '[redacted]'],
    ])
    await User.deleteOne({ _id: user._id })
    const rows = await rowsOf(db, User, { model_id: user._id })
    expect(JSON.stringify([rows, rows.map(snapshotsOf)])).not.toContain('hush')
  })

  test.runIf(!compressDocs && !isReplicaSet)(
    'a row too large for MongoDB is read whole, and pruned whole',
    async () => {
      const { _id } = await User.create({ note: 'x'.repeat(8_500_000) })
      await User.updateOne({ _id }, { name: 'Big' })
      const [, row] = await User.getHistoriesById(_id)
      expect([row.original_doc.note.length, row.updated_doc.note.length]).toEqual([8_500_000, 8_500_000])
      expect(Object.keys((await User.getHistoriesById(_id, 'change_type'))[1])).toEqual(['_id', 'change_type'])
      const chunks = () => db.raw(`log_histories_${User.modelName}.overflow`, {}, { projection: { _id: 1 } })
      expect(await chunks()).not.toEqual([])
      await logsOf(User).prune({ id: _id, before: new Date(Date.now() + 1000) })
      expect(await chunks()).toEqual([])
    },
  )
})
