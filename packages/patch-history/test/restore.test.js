import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failsWith, moment, updates, useHistory } from './history.js'

const db = useDatabase()
const { Double } = mongoose.mongo.BSON
const item = new mongoose.Schema({ _id: Number, qty: Number }, { timestamps: true })
const on = useHistory(
  db,
  {
    _id: Number,
    a: Number,
    later: Number,
    pin: String,
    any: {},
    code: { type: String, unique: true, sparse: true },
    items: [item],
  },
  { excludes: ['pin'] },
  { timestamps: true },
)

test('a restore is a new write that removes later fields, keeps excluded ones and keeps types', async () => {
  const { Model, history } = on
  await Model.create({ _id: 1, a: 1, pin: 'old', any: new Double(2) })
  await updates(Model, 1, { a: 2, later: 1, pin: 'new', any: 'x' })
  const before = await on.stored(1)
  expect(await history.restore(1, 1, { trail: { actor: 'ann' } })).toEqual({ _id: 1, a: 1, any: 2, items: [] })
  const { __rev, updatedAt, ...rest } = await on.stored(1)
  expect(rest).toEqual({ _id: 1, a: 1, pin: 'new', any: 2, items: [], createdAt: before.createdAt, __v: 1 })
  expect(+updatedAt).toBeGreaterThan(+before.updatedAt)
  expect(await db.raw(Model, { any: { $type: 'double' } })).toHaveLength(1)
  expect((await on.rows(1)).at(-1)).toMatchObject({
    revision: 3,
    context: { actor: 'ann' },
    __trail: { intent: 'restore' },
  })

  const restored = await on.stored(1)
  await history.restore(1, 1)
  expect(await on.stored(1)).toEqual(restored)
})

test('a deleted document comes back with its creation time and the timestamps of its subdocuments', async () => {
  const { Model, history } = on
  await Model.create({
    _id: 2,
    a: 1,
    pin: 'secret',
    items: [
      { _id: 1, qty: 1 },
      { _id: 2, qty: 2 },
    ],
  })
  const [{ items }, then] = [await on.stored(2), await moment()]
  await updates(Model, 2, { a: 2, $push: { items: { $each: [{ _id: 0 }], $position: 0 } } })
  const last = await on.stored(2)
  await Model.deleteOne({ _id: 2 })
  await expect(history.restore(2, 3)).rejects.toMatchObject(failsWith('NOTHING_TO_RESTORE'))
  expect([await on.stored(2), JSON.stringify(await on.rows(2)).includes('secret')]).toEqual([undefined, false])

  await Promise.all([history.restore(2, then), history.restore(2, then)])
  const { __rev, updatedAt, ...rest } = await on.stored(2)
  expect(rest).toEqual({ _id: 2, a: 1, items, createdAt: last.createdAt, __v: 1 })
  expect(+updatedAt).toBeGreaterThan(+last.updatedAt)
  expect((await on.rows(2)).map(({ __trail }) => __trail.kind)).toEqual(['create', 'update', 'delete', 'create'])
})

test('a restore that a unique index refuses changes nothing', async () => {
  const { Model, history } = on
  await Model.create({ _id: 3, code: 'x' })
  await Model.deleteOne({ _id: 3 })
  await Model.create({ _id: 4, code: 'x' })
  await expect(history.restore(3, 1)).rejects.toMatchObject({
    ...failsWith('RESTORE_CONFLICT'),
    cause: { code: 11000 },
  })
  expect([await on.stored(3), (await on.rows(3)).length]).toEqual([undefined, 2])
})

test('keys that an update cannot name are restored too', async () => {
  const { Model, history } = on
  await Model.collection.insertOne({ _id: 5, 'a.b': 1, a: 1 })
  await Model.replaceOne({ _id: 5 }, { a: 2 })
  await history.restore(5, 0)
  expect(await on.stored(5)).toMatchObject({ 'a.b': 1, a: 1 })
})

test('beside other writers, a restore leads to exactly its state', async () => {
  const { Model, history } = on
  await Model.create({ _id: 6, a: 0 })
  await updates(Model, 6, { a: 1 })
  const write = (later) => Model.updateOne({ _id: 6 }, { later, $inc: { a: 1 } })
  await Promise.all([write(1), history.restore(6, 1), write(2), write(3)])
  const { _id } = (await on.rows(6)).find(({ __trail }) => __trail.intent === 'restore')
  expect(await history.at(6, _id)).toEqual({ _id: 6, a: 0, items: [] })
})

test.runIf(isReplicaSet)('a restore joins the transaction that Mongoose keeps in async local storage', async () => {
  const own = new mongoose.Mongoose().set('transactionAsyncLocalStorage', true)
  const connection = await db.connect({}, own)
  const Model = connection.model('Ambient', new own.Schema({ _id: Number, a: Number }).plugin(patchHistory))
  await Model.create({ _id: 1, a: 1 })
  await Model.updateOne({}, { a: 2 })
  const aborted = connection.transaction(async () => {
    await historyOf(Model).restore(1, 1)
    throw new Error(`a is ${(await Model.findById(1)).a}`)
  })
  await expect(aborted).rejects.toThrow('a is 1')
  expect(await db.raw(Model)).toMatchObject([{ a: 2 }])
})
