import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeEach, expect, test } from 'vitest'
import { failsWith, moment, useHistory } from './history.js'

const db = useDatabase()
const { Types } = mongoose.Schema
const { Binary, Decimal128, ObjectId, UUID } = mongoose.mongo.BSON
const on = useHistory(db, {
  _id: Number,
  title: String,
  extra: String,
  nest: { at: Date },
  owners: { type: [Types.ObjectId], default: undefined },
  price: Types.Decimal128,
  bytes: Buffer,
  key: Types.UUID,
  map: { type: Map, of: Number },
  items: [{ qty: Number, due: Date }],
})
const verify = async (options) => (await on.history.verify({ settleMs: 0, ...options })).drifted
const add = (path, value) => ({ op: 'add', path, value })
const replace = (path, value) => ({ op: 'replace', path, value })
beforeEach(() => on.clear())

/** Stores patches as mongoose-patch-history did, dated one second apart, and returns their ids. */
async function oldRows(ref, ...patches) {
  const rows = patches.map((ops, index) => ({ ref, ops, date: new Date((index + 1) * 1000), __v: 0 }))
  // Backwards, as their order is that of their dates and not of their ids.
  await on.Model.Patches.collection.insertMany(rows.toReversed())
  return rows.map(({ _id }) => _id)
}

test('old rows read with the types of the schema, and new rows follow them', async () => {
  const { Model, history } = on
  const [owner, itemId, key] = [new ObjectId(), new ObjectId(), new UUID()]
  const typed = {
    nest: { at: new Date(5) },
    owners: [owner],
    price: Decimal128.fromString('1.5'),
    bytes: new Binary(Buffer.from('hi')),
    key,
  }
  const items = [{ qty: 1, due: new Date(7) }, { qty: 2 }]
  await Model.collection.insertOne({
    _id: 1,
    title: 'two',
    ...typed,
    map: { x: 1 },
    items: [{ ...items[0], _id: itemId }],
  })
  const ids = await oldRows(
    1,
    [
      add('/title', 'one'),
      add('/nest', { at: '1970-01-01T00:00:00.005Z' }),
      add('/owners', [String(owner)]),
      add('/price', { $numberDecimal: '1.5' }),
      add('/bytes', 'aGk='),
      add('/key', key.toString('base64')),
      { op: 'add', path: '/map' },
      add('/items', [{ qty: 1, due: '1970-01-01T00:00:00.007Z' }, { qty: 2 }]),
    ],
    [replace('/title', 'two'), { op: 'remove', path: '/items/1' }],
  )
  const first = { _id: 1, title: 'one', ...typed, map: {}, items }
  expect([await history.at(1, ids[0]), await verify()]).toEqual([first, []])
  const between = await moment()
  await Model.updateOne({}, { title: 'three', extra: 'x' })

  expect([await history.at(1, new Date(1500)), await history.at(1, new Date(500)), await verify()]).toEqual([
    first,
    null,
    [],
  ])
  expect(await history.at(1, between)).toMatchObject({ title: 'two' })
  expect(await history.at(1, 1)).toMatchObject({ title: 'three', map: { x: 1 } })
  const page = await history.list(1, { limit: 1, after: ids[0] })
  expect([page.next, (await history.list(1, { after: page.next })).entries]).toMatchObject([ids[1], [{ revision: 1 }]])
  expect(await history.blame(1)).toMatchObject({
    title: { revision: 1 },
    price: { _id: ids[0] },
    items: { _id: ids[1] },
  })

  await history.restore(1, ids[0])
  const { __rev, __v, ...restored } = await on.stored(1)
  const withIds = [
    { ...items[0], _id: itemId },
    { ...items[1], _id: expect.any(ObjectId) },
  ]
  expect(restored).toEqual({ ...first, map: { x: 1 }, items: withIds })
})

test('old rows that do not lead to what was stored are refused unless trusted, and then remove nothing', async () => {
  const { Model, history } = on
  await Model.collection.insertOne({ _id: 1, title: 'two', extra: 'older than its rows' })
  const ids = await oldRows(1, [replace('/title', 'one')], [replace('/title', 'two')])
  await expect(history.at(1, ids[0])).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
  await expect(history.restore(1, ids[0])).rejects.toThrow(/trustOldRows/)
  expect(await history.at(1, ids[0], { trustOldRows: true })).toEqual({ _id: 1, title: 'one' })
  expect([await history.compact({ keep: 0 }), await history.blame(1)]).toEqual([
    { compacted: 0, removed: 0 },
    { title: null, extra: null },
  ])

  await (await Model.findById(1)).rollback(ids[0])
  expect(await on.stored(1)).toMatchObject({ title: 'one', extra: 'older than its rows' })
  expect([await verify({ repair: true }), await verify()]).toEqual([[1], []])
})

test('a document that was deleted under the old package is found, and can be restored', async () => {
  const { history } = on
  const ids = await oldRows(1, [add('/title', 'one')], [replace('/title', 'two')])
  expect(await history.at(1, new Date(1500))).toEqual({ _id: 1, title: 'one' })
  await expect(history.at(1, new Date())).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
  expect([await verify({ repair: true }), await verify(), await history.at(1, await moment())]).toEqual([[1], [], null])
  await history.restore(1, ids[1])
  expect([await on.stored(1), await verify()]).toMatchObject([{ title: 'two' }, []])
})

test('compact folds old rows by themselves, and then with new ones', async () => {
  const { Model, history } = on
  await Model.collection.insertOne({ _id: 1, title: 'three', nest: { at: new Date(5) } })
  const start = [add('/title', 'one'), add('/nest', { at: new Date(5).toJSON() })]
  const ids = await oldRows(1, start, [replace('/title', 'two')], [replace('/title', 'three')])
  await Model.updateOne({}, { title: 'four' })
  expect(await history.compact({ before: new Date(2500) })).toEqual({ compacted: 1, removed: 1 })
  const state = (title) => ({ _id: 1, title, nest: { at: new Date(5) } })
  expect([await history.at(1, ids[1]), await history.at(1, ids[2]), await verify()]).toEqual([
    state('two'),
    state('three'),
    [],
  ])
  await expect(history.at(1, new Date(1500))).rejects.toMatchObject(failsWith('BEFORE_HISTORY'))
  await history.compact({ keep: 0 })
  expect([(await on.rows(1)).length, await history.at(1, 1), await verify()]).toEqual([1, state('four'), []])
})
