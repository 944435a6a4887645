import { withContext } from '@goosetrail/core'
import { disable } from '@goosetrail/soft-delete/disable'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { failure, ids, LONG_AGO, ObjectId, seed } from './seed.js'

const db = useDatabase()
const quiet = { autoIndex: false, autoCreate: false }

describe.each([
  ['/mongoose-delete', mongooseDelete, 'deleted', 'delete', 'restore', ['soft-delete', 'undelete']],
  ['/disable', disable, 'disabled', 'disable', 'enable', ['disable', 'enable']],
])('%s', (_, plugin, flag, hide, show, intents) => {
  const [at, by] = [`${flag}At`, `${flag}By`]
  const Flag = flag.replace('d', 'D')
  const pets = [
    { _id: 1, name: 'a', [flag]: false },
    { _id: 2, name: 'b', [flag]: true, [at]: LONG_AGO, [by]: 'ann' },
    { _id: 3, name: 'c' },
  ]
  const definition = {
    _id: Number,
    name: { type: String, required: true },
    tags: { type: [String], default: undefined },
  }
  const stored = async (_id) => (await db.raw(Pet, { _id }))[0]
  const variant = (options, schema = definition, more = []) =>
    db.model(schema, [[plugin, options], ...more], { ...quiet, collection: Pet.collection.name })
  let Pet

  beforeAll(async () => {
    const options = { [at]: true, [by]: true, [`${by}Type`]: String, overrideMethods: 'all' }
    Pet = await db.model(definition, [[plugin, options]], quiet)
  })
  beforeEach(() => seed(Pet, pets))

  test("a document's methods save it, and store the old format", async () => {
    const pet = await Pet.create({ _id: 4, name: 'd' })
    expect(await stored(4)).toEqual({ _id: 4, name: 'd', [flag]: false, __v: 0 })
    expect(await db.commands(() => pet.set({ name: 'e' })[hide]('bob'))).toEqual(['update'])
    expect(await stored(4)).toEqual({ _id: 4, name: 'e', [flag]: true, [at]: pet[at], [by]: 'bob', __v: 0 })
    expect(await pet[show]()).toBe(pet)
    expect(await stored(4)).toEqual({ _id: 4, name: 'e', [flag]: false, __v: 0 })

    await withContext({ actor: 'cy' }, () => pet[hide]())
    expect([pet[by], (await stored(4))[by]]).toEqual(['cy', 'cy'])
    await new Pet({ _id: 5, name: 'new' })[hide]()
    expect((await stored(5))[flag]).toBe(true)
  })

  test('the statics are updates that never restamp, and a restore removes the stamps', async () => {
    expect(await Pet[hide]({ _id: { $lt: 3 } }, 'bob')).toMatchObject({ matchedCount: 1, modifiedCount: 1 })
    await Pet[`${hide}ById`]('3').exec()
    expect(await db.raw(Pet)).toEqual([
      { ...pets[0], [flag]: true, [at]: expect.any(Date), [by]: 'bob' },
      pets[1],
      { ...pets[2], [flag]: true, [at]: expect.any(Date) },
    ])
    expect((await Pet[show]({ name: 'b' })).modifiedCount).toBe(1)
    expect((await Pet[show]()).modifiedCount).toBe(2)
    expect(await db.raw(Pet)).toEqual(pets.map(({ _id, name }) => ({ _id, name, [flag]: false })))
    expect(await Pet[show]({ _id: 1 })).toMatchObject({ matchedCount: 1, modifiedCount: 0 })
    expect((await Pet[hide]()).modifiedCount).toBe(3)
  })

  test('a document that is out of date neither restamps nor misses', async () => {
    const [first, second, partial] = await Promise.all([Pet.findById(1), Pet.findById(1), Pet.findById(1, 'name')])
    await first[hide]('ann')
    const stamped = await stored(1)
    await first[hide]('bob')
    await partial[hide]('bob')
    await second.set({ tags: ['x'] })[hide]('bob')
    expect(await stored(1)).toEqual({ ...stamped, tags: ['x'], __v: 1 })
    expect([second[by], second[at], second.isModified()]).toEqual(['ann', stamped[at], false])

    await partial[show]()
    expect(await stored(1)).toEqual({ ...pets[0], tags: ['x'], __v: 1 })
    await first[hide]('cy')
    expect(await stored(1)).toMatchObject({ [flag]: true, [by]: 'cy' })
    await partial[show]()
    expect((await stored(1))[flag]).toBe(false)
    await Pet.deleteOne({ _id: 1 })
    expect((await failure(() => partial[hide]())).name).toBe('DocumentNotFoundError')
  })

  test('a save never writes a flag that was not selected, or not stored', async () => {
    await (await Pet[`findOneWith${Flag}`]({ _id: 2 }, 'name')).set({ name: 'x' }).save()
    const unflagged = await Pet.findById(3)
    expect(unflagged[flag]).toBe(false)
    await Pet[`${hide}ById`](3)
    await unflagged.set({ name: 'x' }).save()
    expect(ids(await db.raw(Pet, { name: 'x', [flag]: true }))).toEqual([2, 3])
  })

  test.each([true, false])('overridden methods come in three forms, with use$neOperator %s', async (use$neOperator) => {
    const Model = await variant({ overrideMethods: true, use$neOperator })
    for (const [suffix, expected] of [
      ['', use$neOperator ? [1, 3] : [1]],
      [Flag, [2]],
      [`With${Flag}`, [1, 2, 3]],
    ]) {
      const filter = {}
      const call = (method, ...args) => Model[method + suffix](...args)
      expect(ids(await call('find', filter))).toEqual(expected)
      expect(await call('countDocuments')).toBe(expected.length)
      expect((await call('updateMany', filter, { name: 'x' })).matchedCount).toBe(expected.length)
      expect(Boolean(await call('findOne', { _id: 2 }))).toBe(expected.includes(2))
      expect(Boolean(await call('findOneAndUpdate', { _id: 3 }, { name: 'y' }))).toBe(expected.includes(3))
      expect(filter).toEqual({})
      if (plugin === disable) continue
      const pipeline = [{ $sort: { _id: 1 } }]
      expect(ids(await call('aggregate', pipeline))).toEqual(expected)
      expect(pipeline).toHaveLength(1)
      expect(await call('distinct', '_id')).toEqual(expected)
      expect((await call('updateOne', { _id: 2 }, { name: 'z' })).matchedCount).toBe(Number(expected.includes(2)))
    }
    expect(ids(await Model.where('_id').gt(0))).toEqual(use$neOperator ? [1, 3] : [1])
    expect(Boolean(await Model.findById(3))).toBe(use$neOperator)
    expect(ids(await Model.find({ [flag]: true }))).toEqual([2])
    expect(ids(await Model.find({}, null, { [`with${Flag}`]: true }))).toEqual([1, 2, 3])
    expect((await Model[`${hide}ById`](3)).modifiedCount).toBe(1)
  })

  test('only the named methods are filtered, and an unknown name is warned of', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    const Model = await variant({ overrideMethods: ['count', 'update', 'updateMany', 'fnd'] })
    const warnings = warn.mock.calls.map(([message]) => message)
    warn.mockRestore()
    expect(warnings).toEqual([expect.stringMatching(/`fnd`.*Did you mean `find`/)])
    expect([ids(await Model.find()), Model[`find${Flag}`]]).toEqual([[1, 2, 3], undefined])
    expect((await Model.updateMany({}, { name: 'x' })).matchedCount).toBe(2)
    expect((await Model[show]()).modifiedCount).toBe(1)
  })

  test("Mongoose's deletes stay real, and one that began as a find reaches what that would", async () => {
    await Pet[`find${Flag}`]().deleteMany()
    expect(ids(await db.raw(Pet))).toEqual([1, 3])
    await seed(Pet, pets)
    await Pet.deleteMany(Pet[`find${Flag}`]().getFilter())
    expect(ids(await db.raw(Pet))).toEqual([1, 3])
    await seed(Pet, pets)
    await Pet.find().deleteMany()
    expect(ids(await db.raw(Pet))).toEqual([2])
    await Pet.deleteMany()
    expect(await db.raw(Pet)).toEqual([])
  })

  test('validation runs unless it is switched off', async () => {
    const switches = plugin === disable ? ['Disable'] : ['Delete', 'Restore']
    const Lax = await variant(Object.fromEntries(switches.map((name) => [`validateBefore${name}`, false])))
    const invalid = async (Model) => (await Model.findOne({ _id: 1, [flag]: { $exists: true } })).set({ name: '' })
    expect((await failure(async () => (await invalid(Pet))[hide]())).name).toBe('ValidationError')
    await (await invalid(Lax))[hide]()
    expect((await failure(async () => (await invalid(Pet))[show]())).name).toBe('ValidationError')
    expect((await stored(1))[flag]).toBe(true)
    if (plugin === disable) return
    await (await invalid(Lax))[show]()
    expect((await stored(1))[flag]).toBe(false)
  })

  test('siblings see each turn for what it is, and hooks on the methods run', async () => {
    const watcher = spy()
    const schema = new mongoose.Schema({ ...definition, [at]: Date }, { ...quiet, collection: Pet.collection.name })
    const hook = vi.fn()
    schema.pre(hide, () => void hook())
    const Model = await variant({}, schema, [watcher])
    const pet = await Model.findById(1)
    await pet[hide]()
    await pet[show]()
    await Model[hide]({ _id: 1 })
    expect((await stored(1))[at]).toBeInstanceOf(Date)
    await Model[show]({ _id: { $ne: 2 } })
    expect(watcher.changes.map(({ intent }) => intent)).toEqual([...intents, ...intents])
    expect(hook).toHaveBeenCalledTimes(2)
  })

  test('bad arguments change nothing', async () => {
    for (const id of [undefined, null, { $ne: null }, /./]) expect((await Pet[`${hide}ById`](id)).matchedCount).toBe(0)
    for (const args of [[], [() => {}]]) {
      const mandatory = new TypeError('First argument is mandatory and must not be a function.')
      expect(() => Pet[`${hide}ById`](...args)).toThrow(mandatory)
    }
    const pet = await Pet.findById(1)
    for (const call of [() => Pet[hide](() => {}), () => Pet[show]({}, () => {}), () => pet[hide]('ann', () => {})])
      expect((await failure(call)).code).toBe('INVALID_ARGUMENT')
    expect(await db.raw(Pet)).toEqual(pets)
  })

  test('indexFields chooses the indexes, and the stamp is an ObjectId by default', () => {
    const schemaFor = (indexFields) =>
      new mongoose.Schema({}, { typeKey: '$type' }).plugin(plugin, { [at]: true, [by]: true, indexFields })
    const indexed = (indexFields) =>
      schemaFor(indexFields)
        .indexes()
        .flatMap(([keys]) => Object.keys(keys))
    expect([undefined, true, 'all', [by]].map(indexed)).toEqual([[], [flag, at, by], [flag, at, by], [by]])
    expect(schemaFor().path(by).cast('0'.repeat(24))).toBeInstanceOf(ObjectId)
  })

  test.runIf(plugin === mongooseDelete)(
    'aggregates and populate take the old ways of asking for deleted ones',
    async () => {
      const pipeline = [{ $match: { showAllDocuments: true, _id: { $gt: 1 } } }]
      expect(ids(await Pet.aggregate(pipeline))).toEqual([2, 3])
      expect(pipeline[0].$match.showAllDocuments).toBe(true)
      expect(ids(await Pet.aggregate([{ $match: { deleted: true } }]))).toEqual([2])
      expect(ids(await Pet.aggregateDeleted())).toEqual([2])
      expect(ids(await Pet.aggregateWithDeleted([]))).toEqual([1, 2, 3])
      expect(await Pet.aggregate([{ $collStats: { count: {} } }])).toMatchObject([{ count: 3 }])
      expect(await Pet.aggregate([{ $unionWith: Pet.collection.name }])).toHaveLength(5)

      const populated = async (options) =>
        ids((await Pet.populate({ pets: [1, 2] }, { path: 'pets', model: Pet, options })).pets)
      expect(await populated()).toEqual([1])
      expect(await populated({ withDeleted: true })).toEqual([1, 2])
      expect(await populated({ onlyDeleted: true })).toEqual([2])
    },
  )
})
