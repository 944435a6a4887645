import { patchHistory, RollbackError } from '@goosetrail/patch-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { rowsOf, trackedOf } from './replay.js'

const db = useDatabase()
const { ObjectId } = mongoose.Types

async function setUp(definition, options) {
  const Model = await db.model({ _id: Number, ...definition }, [[patchHistory, options]], { timestamps: true })
  return {
    Model,
    stored: async () => trackedOf((await db.raw(Model))[0]),
    patchIds: async () => (await rowsOf(db, Model, 1)).map(({ _id }) => _id),
  }
}

test('a rollback restores the state, removes later fields, and is a patch itself', async () => {
  const { Model, stored, patchIds } = await setUp({
    title: String,
    later: String,
    at: Date,
    nest: { a: Number, b: Number },
    items: [{ qty: Number }],
    map: { type: Map, of: Number },
  })
  const doc = await Model.create({
    _id: 1,
    title: 'one',
    at: new Date(1),
    nest: { a: 1 },
    items: [{ qty: 1 }, { qty: 2 }],
    map: { x: 1 },
  })
  const first = await stored()
  doc.items.shift()
  await doc.set({ title: 'two', later: 'x', at: undefined, 'nest.b': 2, 'map.y': 2 }).save()
  expect(await doc.rollback(String((await patchIds())[0]))).toBe(doc)
  expect(await stored()).toEqual(first)
  expect(trackedOf(doc.toObject({ flattenMaps: true }))).toEqual(first)
  expect((await rowsOf(db, Model, 1)).map((row) => row.__trail.intent)).toEqual([undefined, undefined, 'rollback'])
})

test('injected data wins, and without saving nothing is stored until save', async () => {
  const { Model, stored, patchIds } = await setUp({ a: Number, b: Number })
  const doc = await Model.create({ _id: 1, a: 1, b: 1 })
  await doc.set({ a: 2, b: 2 }).save()
  await doc.rollback((await patchIds())[0], Object.freeze({ b: 9 }), false)
  expect([doc.a, doc.b, await stored()]).toEqual([1, 9, { a: 2, b: 2 }])
  await doc.save()
  expect(await stored()).toEqual({ a: 1, b: 9 })
})

test('excluded fields are left alone, also in elements that have moved', async () => {
  const definition = {
    title: String,
    pin: { type: String, select: false },
    auth: { name: String, key: String },
    items: [{ _id: Number, cost: Number }],
  }
  const { Model, stored, patchIds } = await setUp(definition, { excludes: ['/pin', '/auth/key', '/items/*/cost'] })
  await Model.create({
    _id: 1,
    title: 'one',
    pin: 'old',
    items: [
      { _id: 1, cost: 1 },
      { _id: 2, cost: 2 },
    ],
  })
  await Model.updateOne(
    {},
    {
      title: 'two',
      pin: 'new',
      auth: { name: 'n', key: 'k' },
      items: [
        { _id: 2, cost: 20 },
        { _id: 1, cost: 10 },
      ],
    },
  )
  await (await Model.findById(1)).rollback((await patchIds())[0])
  expect(await stored()).toEqual({
    title: 'one',
    pin: 'new',
    auth: { key: 'k' },
    items: [
      { _id: 1, cost: 10 },
      { _id: 2, cost: 20 },
    ],
  })
})

test('a stale or partly loaded document rolls back whole, and setters do not run again', async () => {
  const { Model, stored, patchIds } = await setUp({
    a: Number,
    hash: { type: String, set: (text) => `#${text}` },
    later: Number,
  })
  const stale = await Model.create({ _id: 1, a: 1, hash: 'x' })
  for (const load of [() => stale, () => Model.findById(1).select('a')]) {
    await Model.updateOne({}, { a: 2, hash: 'y', later: 1 })
    await (await load()).rollback((await patchIds())[0])
    expect(await stored()).toEqual({ a: 1, hash: '#x' })
  }
})

test('a document that is older than the plugin rolls back with its untouched fields', async () => {
  const { Model, stored, patchIds } = await setUp({ a: Number, old: String })
  await Model.collection.insertOne({ _id: 1, a: 0, old: 'kept' })
  for (const a of [0, 1, 2, 3]) await Model.updateOne({}, { a })
  expect((await rowsOf(db, Model, 1)).map((row) => row.__states)).toEqual([
    { before: { a: 0, old: 'kept' } },
    undefined,
    undefined,
  ])
  await (await Model.findById(1)).rollback((await patchIds())[1])
  expect(await stored()).toEqual({ a: 2, old: 'kept' })
})

test("mongoose-patch-history's rows can be rolled back to", async () => {
  const { Model, stored } = await setUp({ at: Date, a: Number })
  await Model.collection.insertOne({ _id: 1, at: new Date(5), a: 2 })
  const { insertedIds } = await Model.Patches.collection.insertMany([
    {
      ref: 1,
      date: new Date(1),
      ops: [
        { op: 'add', path: '/at', value: new Date(9).toJSON() },
        { op: 'add', path: '/a', value: 1 },
      ],
    },
    {
      ref: 1,
      date: new Date(1),
      ops: [
        { op: 'replace', path: '/at', value: new Date(5).toJSON() },
        { op: 'replace', path: '/a', value: 2 },
      ],
    },
  ])
  const doc = await Model.findById(1)
  await expect(doc.rollback(insertedIds[1])).rejects.toThrow('rollback to latest patch')
  await doc.rollback(insertedIds[0])
  expect([(await stored()).a, (await db.raw(Model))[0].at]).toEqual([1, new Date(9)])
})

test('a rollback across an unrecorded write is refused', async () => {
  const { Model, stored, patchIds } = await setUp({ a: Number, raw: Number })
  const doc = await Model.create({ _id: 1, a: 1 })
  await Model.collection.updateOne({}, { $set: { raw: 1 } })
  for (const a of [2, 3]) await Model.updateOne({}, { a })
  await expect(doc.rollback((await patchIds())[1])).rejects.toMatchObject({ code: 'HISTORY_BROKEN' })
  expect(await stored()).toEqual({ a: 3, raw: 1 })
})

test("an unknown patch, another document's, a query and the latest are refused", async () => {
  const { Model, patchIds } = await setUp({ a: Number })
  const [doc] = await Model.create([
    { _id: 1, a: 1 },
    { _id: 2, a: 1 },
  ])
  await doc.set({ a: 2 }).save()
  for (const id of [new ObjectId(), (await rowsOf(db, Model, 2))[0]._id, { $ne: null }, 'nonsense', undefined]) {
    await expect(doc.rollback(id)).rejects.toMatchObject({ name: 'RollbackError', message: "patch doesn't exist" })
  }
  await expect(doc.rollback((await patchIds())[1])).rejects.toBeInstanceOf(RollbackError)
  await expect(doc.rollback((await patchIds())[0], () => {})).rejects.toThrow(/no callback/)
})

test('a rollback brings back subdocuments, at any depth', async () => {
  const address = () => new mongoose.Schema({ city: String, geo: new mongoose.Schema({ zone: Number }) })
  const { Model, stored, patchIds } = await setUp({
    home: address(),
    nest: { work: address() },
    past: [address()],
    named: { type: Map, of: address() },
  })
  const all = (city) => {
    const one = { city, geo: { zone: city.length } }
    return { home: one, nest: { work: one }, past: [one], named: { a: one } }
  }
  await Model.create({ _id: 1, ...all('Oslo') })
  const first = await stored()
  await Model.updateOne({}, all('Bergen'))

  const doc = await (await Model.findById(1)).rollback((await patchIds())[0])
  expect(await stored()).toEqual(first)
  doc.home.geo.zone = doc.past[0].geo.zone = doc.nest.work.geo.zone = doc.named.get('a').geo.zone = 9
  await doc.save()
  expect(JSON.stringify(await stored()).match(/"zone":9/g)).toHaveLength(4)
})

test('an array that is rolled back and then pushed to is saved as the document shows it', async () => {
  const { Model, stored, patchIds } = await setUp({
    tags: [String],
    items: [{ _id: false, qty: Number }],
    nest: { list: [Number] },
  })
  await Model.create({ _id: 1, tags: ['a'], items: [{ qty: 1 }], nest: { list: [1] } })
  await Model.updateOne({}, { tags: ['x', 'y'], items: [{ qty: 5 }, { qty: 6 }], 'nest.list': [7] })

  const doc = await (await Model.findById(1)).rollback((await patchIds())[0], {}, false)
  doc.tags.push('b')
  doc.items.push({ qty: 2 })
  doc.nest.list.push(2)
  await doc.save()
  expect(await stored()).toEqual({ tags: ['a', 'b'], items: [{ qty: 1 }, { qty: 2 }], nest: { list: [1, 2] } })
})

test('fields that were not selected are rolled back, and stay out of the document', async () => {
  const hidden = { type: String, select: false }
  const { Model, stored, patchIds } = await setUp({
    password: hidden,
    nest: { n: Number, pin: hidden },
    items: [{ _id: false, n: Number, pin: hidden }],
  })
  const all = (n) => ({ password: `p${n}`, nest: { n, pin: `p${n}` }, items: [{ n, pin: `p${n}` }] })
  await Model.create({ _id: 1, ...all(1) })
  await Model.updateOne({}, all(2))

  const doc = await (await Model.findById(1)).rollback((await patchIds())[0])
  expect(doc.toJSON()).toEqual((await Model.findById(1)).toJSON())
  await doc.save()
  expect(await stored()).toEqual(all(1))
})
