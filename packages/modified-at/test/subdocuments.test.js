import { modifiedAt } from '@goosetrail/modified-at'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { LONG_AGO, moved, seed, stampsAfter } from './moved.js'

const { Schema } = mongoose
const db = useDatabase()
const one = { _id: 1 }
const day = (number) => new Date(LONG_AGO.getTime() + number * 86_400_000)

describe.each([
  ['with ids', (_id) => ({ _id }), { _id: Number }],
  ['without ids', () => ({}), { _id: false }],
])('elements %s', (_, idOf, id) => {
  let Model
  const bare = (number, qty = number) => ({ ...idOf(number), sku: `s${number}`, qty })
  const item = (number) => ({ ...bare(number), qty_modifiedAt: day(number) })
  /** For each element, the day that its stamp has kept, or 'now'. */
  const days = async () =>
    (await db.raw(Model))[0].items.map(({ qty_modifiedAt: at }) =>
      at > day(99) ? 'now' : (at - LONG_AGO) / 86_400_000,
    )

  beforeAll(async () => {
    Model = await db.model({ _id: Number, items: [{ ...id, sku: String, qty: Number }] }, [
      [modifiedAt, ['items.$.qty']],
    ])
  })
  beforeEach(() => seed(Model, { _id: 1, __v: 0, items: [1, 2, 3].map(item) }))

  test.each([
    ['a position', { 'items.1.qty': 9 }, [1, 'now', 3]],
    ['a position with a leading zero', { 'items.01.qty': 9 }, [1, 'now', 3]],
    ['the same value', { 'items.1.qty': 2 }, [1, 2, 3]],
    ['another field', { 'items.1.sku': 'x' }, [1, 2, 3]],
    ['the matched element', { $inc: { 'items.$.qty': 1 } }, [1, 'now', 3]],
    ['each element', { $max: { 'items.$[].qty': 2 } }, ['now', 2, 3]],
    ['an element overwritten', { 'items.0': { ...bare(1), sku: 'x' }, 'items.2': bare(3, 9) }, [1, 2, 'now']],
    ['edits that look like a shift', { 'items.0': { ...item(2), ...idOf(1) }, 'items.1.qty': 3 }, ['now', 'now', 3]],
    ['a push at the front', { $push: { items: { $each: [bare(4)], $position: 0 } } }, ['now', 1, 2, 3]],
    ['a push that drops one', { $push: { items: { $each: [bare(4, 1)], $slice: -3 } } }, [2, 3, 'now']],
    ['a sort', { $push: { items: { $each: [], $sort: { qty: -1 } } } }, [3, 2, 1]],
    ['a pull', { $pull: { items: { sku: 's1' } } }, [2, 3]],
    ['a reordered array without its stamps', { items: [bare(3), bare(1), bare(2, 9)] }, [3, 1, 'now']],
    ['an array with stale stamps', { items: [{ ...item(1), qty_modifiedAt: day(7) }, bare(4)] }, [1, 'now']],
    ['a pipeline', [{ $set: { items: { $reverseArray: '$items' } } }], [3, 2, 1]],
    ['a pipeline on each element', [{ $set: { 'items.qty': 2 } }], ['now', 2, 'now']],
  ])('%s', async (_, update, expected) => {
    await Model.updateOne({ 'items.sku': 's2' }, update, { updatePipeline: true })
    expect(await days()).toEqual(expected)
  })

  test('arrayFilters', async () => {
    await Model.updateMany({}, { 'items.$[big].qty': 3 }, { arrayFilters: [{ 'big.qty': { $gt: 1 } }] })
    expect(await days()).toEqual([1, 'now', 3])
  })

  test('a saved document shows the stamps of its elements', async () => {
    const doc = await Model.findById(1)
    for (const [edit, expected] of [
      [() => doc.items[2].set({ qty: 9 }), [1, 2, 'now']],
      [() => doc.items.splice(0, 1, bare(4), bare(5)), ['now', 'now', 2, 'now']],
    ]) {
      edit()
      await doc.save()
      expect(await days()).toEqual(expected)
      const [{ items }] = await db.raw(Model)
      expect([...doc.items].map((each) => each.qty_modifiedAt)).toEqual(items.map((each) => each.qty_modifiedAt))
      expect(doc.isModified()).toBe(false)
    }
  })
})

test('paths lead through subdocuments, nested arrays, maps and embedded discriminators', async () => {
  const schema = new Schema({
    _id: Number,
    owner: new Schema({ name: { first: String } }),
    boxes: [{ parts: [{ n: Number }] }],
    prices: { type: Map, of: new Schema({ amount: Number }, { _id: false }) },
    events: [new Schema({ n: Number }, { discriminatorKey: 'kind' })],
  })
  schema.path('events').discriminator('click', new Schema({ x: Number }))
  const fields = ['owner.name.first', 'boxes.parts.*.n', 'prices.$*.amount', 'events.$[].n', 'events.$.x']
  const Model = await db.model(schema, [[modifiedAt, fields]])
  await Model.create({
    _id: 1,
    owner: { name: { first: 'Ann' } },
    boxes: [{ parts: [{ n: 1 }, { n: 2 }] }],
    prices: { eur: { amount: 1 }, usd: { amount: 2 } },
    events: [{ kind: 'click', n: 1, x: 1 }],
  })
  const doc = await Model.findById(1)
  doc.set({ 'owner.name.first': 'Bo', 'boxes.0.parts.1.n': 3, 'prices.usd.amount': 3, 'events.0.x': 2 })
  expect(await stampsAfter(db, Model, () => doc.save())).toEqual({
    moved: ['1:boxes.0.parts.1.n', '1:events.0.x', '1:owner.name.first', '1:prices.usd.amount'],
    kept: ['1:boxes.0.parts.0.n', '1:events.0.n', '1:prices.eur.amount'],
  })
  const [{ __rev, ...raw }] = await db.raw(Model)
  expect(doc.toObject({ flattenMaps: true })).toEqual(raw)
  const shown = [doc.owner.name.first_modifiedAt, doc.prices.get('usd').amount_modifiedAt, doc.events[0].x_modifiedAt]
  expect(shown).toEqual(Array(3).fill(raw.owner.name.first_modifiedAt))
  expect(await moved(db, Model, () => Model.updateOne(one, { 'prices.eur.amount': 5 }))).toEqual([
    '1:prices.eur.amount',
  ])
})

test("on a subdocument's schema it runs in each model that holds one, and predicates get the subdocument", async () => {
  const task = new Schema({ title: String, done: Boolean })
  task.plugin(modifiedAt, { fields: ['title'], doneAt: ({ done }) => done })
  const Model = await db.model({ _id: Number, main: task, tasks: [task] })
  await Model.create({ _id: 1, main: { title: 'a' }, tasks: [{ title: 'b' }, { title: 'c', done: true }] })
  const update = { 'main.title': 'z', 'tasks.$[].done': true }
  expect(await stampsAfter(db, Model, () => Model.updateOne(one, update))).toEqual({
    moved: ['1:main.title', '1:tasks.0.doneAt'],
    kept: ['1:tasks.0.title', '1:tasks.1.doneAt', '1:tasks.1.title'],
  })
})

test('a shared subdocument schema is stamped only where it is watched, and hidden stamps survive a save', async () => {
  const line = new Schema({ n: Number })
  const Model = await db.model({ _id: Number, a: [line], b: [line] }, [
    [modifiedAt, { fields: ['a.n'], select: false }],
  ])
  await Model.create({ _id: 1, a: [{ n: 1 }, { n: 2 }], b: [{ n: 1 }] })
  const doc = await Model.findById(1)
  expect(doc.a[0].n_modifiedAt).toBeUndefined()
  doc.a.shift()
  doc.a.unshift({ n: 3 })
  expect(await stampsAfter(db, Model, () => doc.save())).toEqual({ moved: ['1:a.0.n'], kept: ['1:a.1.n'] })
})
