import { archiveOf, archiver } from '@goosetrail/archiver'
import { definePlugin } from '@goosetrail/core'
import { logHistory } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { isReplicaSet, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { allSix, bytesOf, encrypting, inContext, statesOf, useShops } from './shop.js'

const db = useDatabase()
const openShop = useShops(db)

test.each([
  ['patches', [patchHistory]],
  ['commits', [git]],
  ['an archive', [archiver]],
  ['a log with whole documents', [[logHistory, { saveWholeDoc: true }]]],
])('from %s it takes back only what the context changed, following elements by _id', async (_, plugins) => {
  const { Order, activity } = await openShop({ Order: [plugins] })
  const { _id, items } = await Order.create({
    status: 'new',
    total: 1,
    address: { city: 'Oslo' },
    items: [{ sku: 'a', qty: 1 }, { sku: 'b', qty: 1 }, { sku: 'c' }],
  })
  const other = await Order.create({ status: 'other', due: new Date(5) })
  await inContext('bad', async () => {
    await Order.updateOne({ _id }, { status: 'wrong', 'address.zip': '1', 'items.1.qty': 9 })
    await Order.updateOne({ _id }, { status: 'worse', $pull: { items: { sku: 'c' } } })
    await other.deleteOne()
  })
  await Order.updateOne(
    { _id },
    { total: 2, 'address.city': 'Rome', $push: { items: { $each: [{ sku: 'first' }], $position: 0 } } },
  )

  const result = await activity.undo('bad', { trail: { actor: 'ann', reason: 'mistake' } })
  expect(result).toEqual({ undone: 2, conflicts: [], contextId: expect.any(String) })
  const [order, back] = await statesOf(Order)
  expect(order).toEqual({
    _id,
    status: 'new',
    total: 2,
    tags: [],
    address: { city: 'Rome' },
    items: [expect.objectContaining({ sku: 'first' }), ...items.toObject()],
  })
  expect(back).toMatchObject({ _id: other._id, status: 'other', due: new Date(5) })
  expect((await Order.findById(other._id)).createdAt).toEqual(other.createdAt)
  expect((await activity.find({ contextId: result.contextId, id: _id })).entries).toMatchObject([
    { actor: 'ann', reason: 'mistake', intent: 'undo' },
  ])
  expect(await activity.undo('bad')).toMatchObject({ undone: 0, conflicts: [] })
})

test('a create is deleted softly, and a cascade and a move come back, also with what no history holds', async () => {
  const cascade = [{ model: 'Line', foreignField: 'parent' }]
  const fields = { status: String, email: String, password: { type: String, trail: false } }
  const { Order, Line, activity } = await openShop({ Order: [allSix({ cascade }), fields], Line: [allSix()] })
  const [kept, moved] = await Order.create([{ status: 'kept' }, { status: 'moved', password: 'hash' }])
  await Line.create({ parent: kept._id })
  const before = [await statesOf(Order), await statesOf(Line)]
  await inContext('bad', async () => {
    await kept.deleteOne()
    await archiveOf(Order).move({ _id: moved._id })
    await Order.create({ status: 'imported' })
  })
  expect((await activity.undo('bad')).undone).toBe(4)
  expect([await statesOf(Order), await statesOf(Line)]).toEqual(before)
  expect(await Order.countDocuments({ status: 'imported', deleted: true })).toBe(1)
})

test('conflicts write nothing by default, and can be skipped or overwritten', async () => {
  const { Order, activity, connection } = await openShop({ Order: [[patchHistory]] })
  const [clean, edited, gone] = await Order.insertMany([1, 2, 3].map((total) => ({ status: 'new', total })))
  await inContext('bad', () => Order.updateMany({}, { status: 'wrong' }))
  await Order.updateOne({ _id: edited._id }, { status: 'later' })
  await gone.deleteOne()
  const conflicts = [
    { model: 'Order', id: edited._id, field: 'status', reason: 'changed' },
    { model: 'Order', id: gone._id, reason: 'deleted' },
  ]
  const stored = await bytesOf(connection)

  await expect(activity.undo('bad')).rejects.toMatchObject({ code: 'UNDO_CONFLICT', conflicts })
  const plan = await activity.undo('bad', { dryRun: true })
  expect(plan).toMatchObject({ undone: 1, conflicts, contextId: undefined })
  expect(plan.documents[0]).toMatchObject({
    id: clean._id,
    result: { status: 'new' },
    changes: [{ field: 'status', from: 'wrong', to: 'new' }],
  })
  expect(await bytesOf(connection)).toEqual(stored)

  const statuses = async () => (await statesOf(Order)).map(({ status }) => status)
  expect(await activity.undo('bad', { onConflict: 'skip' })).toMatchObject({ undone: 1, conflicts })
  expect(await statuses()).toEqual(['new', 'later'])
  expect(await activity.undo('bad', { onConflict: 'overwrite' })).toMatchObject({ undone: 2, conflicts })
  expect(await statuses()).toEqual(['new', 'new', 'new'])
})

test.each([
  ['plain', []],
  ['encrypted', [encrypting('email')]],
])('a %s unique value is a conflict if another has taken it, and none if the undo frees it', async (_, more) => {
  const { User, activity } = await openShop({
    User: [[patchHistory, ...more], { _id: Number, email: { type: String, unique: true } }],
  })
  await User.insertMany(['a', 'b', 'c'].map((email, _id) => ({ _id, email })))
  await inContext('chain', async () => {
    await User.updateOne({ _id: 0 }, { email: 'z' })
    await User.updateOne({ _id: 1 }, { email: 'a' })
    await User.updateOne({ _id: 0 }, { email: 'y' })
  })
  await inContext('taken', () => User.deleteOne({ _id: 2 }))
  await User.create({ _id: 3, email: 'c' })
  const conflicts = [{ model: 'User', id: 2, field: 'email', reason: 'unique' }]
  expect(await activity.undo('taken', { onConflict: 'overwrite' })).toMatchObject({ undone: 0, conflicts })
  expect((await activity.undo('chain', { batchSize: 1 })).undone).toBe(2)
  expect((await statesOf(User)).map(({ email }) => email)).toEqual(['a', 'b', 'c'])
})

test.each([
  ['patches', [patchHistory]],
  ['an archive', [archiver]],
  ['all six plugins', allSix()],
])('with %s, a value that was set again is a conflict, unless an undo has set it', async (_, plugins) => {
  const { Order, activity } = await openShop({ Order: [plugins] })
  const { _id } = await Order.create({ status: 'new', total: 1 })
  const set = (id, update) => inContext(id, () => Order.updateOne({ _id }, update))
  const refused = { code: 'UNDO_CONFLICT', conflicts: [{ field: 'status', reason: 'changed' }] }
  await set('bad', { status: 'cancelled', total: 2 })
  await set('support', { status: 'paid' })
  await set('customer', { status: 'cancelled' })
  await expect(activity.undo('bad')).rejects.toMatchObject(refused)

  for (const id of ['customer', 'support', 'bad']) expect((await activity.undo(id)).undone).toBe(1)
  expect(await statesOf(Order)).toMatchObject([{ status: 'new', total: 1 }])
  await set('on purpose', { status: 'cancelled' })
  await expect(activity.undo('bad')).rejects.toMatchObject(refused)
  expect(await statesOf(Order)).toMatchObject([{ status: 'cancelled', total: 1 }])
})

test('a history that cannot give the old values is a conflict, and a dry run names what cannot return', async () => {
  const { Logged, Broken, Compacted, Partial, activity } = await openShop({
    Logged: [[logHistory]],
    Broken: [[patchHistory]],
    Compacted: [[patchHistory]],
    Partial: [[[patchHistory, { excludes: ['email'] }]]],
  })
  const models = [Logged, Broken, Compacted, Partial]
  for (const Model of models) await Model.create({ status: 'new' })
  await Broken.collection.updateOne({}, { $set: { status: 'raw' } })
  await inContext('bad', () => Promise.all(models.map((Model) => Model.updateOne({}, { status: 'wrong', email: 'x' }))))
  await historyOf(Compacted).compact({ keep: 0 })
  const { conflicts, documents } = await activity.undo('bad', { dryRun: true })
  expect(conflicts.map(({ model, reason }) => [model, reason])).toEqual([
    ['Broken', 'broken'],
    ['Compacted', 'compacted'],
    ['Logged', 'not-recorded'],
  ])
  expect(documents).toMatchObject([
    { model: 'Partial', result: { status: 'new', email: 'x' }, unrecoverable: ['email'] },
  ])
})

test('a write that slips in before the undo is stored is a conflict, and is kept', async () => {
  let slip
  const rival = definePlugin('rival', () => ({
    async rewrite({ intent }) {
      if (intent === 'undo') await slip?.()
    },
  }))
  const { Order, activity } = await openShop({ Order: [[patchHistory, rival]] })
  await Order.create({ status: 'new' })
  await inContext('bad', () => Order.updateOne({}, { status: 'wrong' }))
  slip = () => {
    slip = undefined
    return Order.updateOne({}, { status: 'slipped' })
  }
  await expect(activity.undo('bad')).rejects.toMatchObject({ code: 'UNDO_CONFLICT', conflicts: [{ field: 'status' }] })
  expect(await statesOf(Order)).toMatchObject([{ status: 'slipped' }])
})

test.runIf(isReplicaSet)('a small undo is one transaction across models', async () => {
  const failing = definePlugin('failing', () => ({
    record([{ intent }]) {
      if (intent === 'undo') throw new Error('disk on fire')
    },
  }))
  const { A, B, activity } = await openShop({ A: [[patchHistory]], B: [[patchHistory, failing]] })
  await inContext('bad', () => Promise.all([A.create({}), B.create({})]))
  await expect(activity.undo('bad')).rejects.toMatchObject({ code: 'RECORD_FAILED' })
  expect([await A.countDocuments(), await B.countDocuments()]).toEqual([1, 1])
})

test('a large undo goes in batches, can be stopped, and goes on when it is run again', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory], { n: Number }] })
  await Order.collection.insertMany([...Array(1100)].map((_, index) => ({ n: index % 2 })))
  await inContext('bad', () => Order.updateMany({}, { n: 7 }))
  const stop = new AbortController()
  const onProgress = ({ undone }) => undone > 0 && stop.abort()
  await expect(activity.undo('bad', { signal: stop.signal, onProgress })).rejects.toMatchObject({ name: 'AbortError' })
  expect(await Order.countDocuments({ n: 7 })).toBe(600)
  expect((await activity.undo('bad')).undone).toBe(600)
  expect([await Order.countDocuments({ n: 0 }), await Order.countDocuments({ n: 1 })]).toEqual([550, 550])
})

test('an unknown, empty or query-like context id is refused', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory]] })
  await Order.create({})
  await expect(activity.undo('none')).rejects.toMatchObject({ code: 'UNKNOWN_CONTEXT' })
  for (const id of [undefined, '', { $ne: null }])
    await expect(activity.undo(id)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' })
  expect(await Order.countDocuments()).toBe(1)
})

test('undoing a random context gives the states from before it, and undoing the undo those from after', async () => {
  const { A, B, activity } = await openShop({ A: [allSix()], B: [allSix()] })
  const writes = [
    (Model, n) => Model.create({ total: n, email: `${n}@x`, items: [{ qty: n }, { qty: 0 }] }),
    (Model, n, one) => Model.updateOne(one, { status: `s${n}`, email: `${n}@y`, $inc: { total: 1 } }),
    (Model, n, one) =>
      Model.updateOne(one, { $push: { items: { $each: [{ qty: n }], $position: n % 2 }, tags: `t${n}` } }),
    (Model, _, one) => Model.updateOne(one, { $pop: { items: -1 }, $unset: { email: 1, address: 1 } }),
    (Model, _, one) => Model.updateOne(one, { $push: { items: { $each: [], $sort: { qty: -1 } } } }),
    (Model, n) => Model.updateMany({}, { 'address.city': `c${n}`, 'items.$[].note': `n${n}` }),
    (Model, n, one) => Model.replaceOne(one, { total: n, due: new Date(n) }),
    (Model, _, one) => Model.deleteOne(one),
    (Model, _, one) => Model.deleteOne(one, { softDelete: false }),
    (Model) => Model.restoreOne({}),
    (Model, _, one) => archiveOf(Model).move(one),
  ]
  const step = fc.tuple(fc.nat(writes.length - 1), fc.boolean(), fc.nat(9))
  const run = async (steps) => {
    for (const [which, first, n] of steps) {
      const Model = first ? A : B
      const ids = await Model.distinct('_id')
      await writes[ids.length < 2 ? 0 : which](Model, n, { _id: ids[n % ids.length] })
    }
  }
  const states = async () => [await statesOf(A), await statesOf(B)]
  let runs = 0
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 3 }),
    fc.array(step, { maxLength: 6 }),
    async (earlier, steps) => {
      await run(earlier)
      const before = await states()
      const id = await inContext(`run ${++runs}`, () => run([[0, true, 1], ...steps]))
      const after = await states()
      const { contextId, undone } = await activity.undo(id)
      expect(await states()).toEqual(before)
      if (undone > 0) await activity.undo(contextId)
      expect(await states()).toEqual(after)
    },
  )
  await fc.assert(property, { seed: 19, numRuns: 25, endOnFailure: true })
  for (const Model of [A, B]) expect((await historyOf(Model).verify()).drifted).toEqual([])
})
