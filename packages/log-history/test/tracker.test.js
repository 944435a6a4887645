import { configure, withContext } from '@goosetrail/core'
import { logsOf } from '@goosetrail/log-history'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { recordingLogger } from './rows.js'

const db = useDatabase()
const { ObjectId } = mongoose.Types
const historyOf = async (Model, { _id }, name = 'history') => (await db.raw(Model, { _id }))[0][name]
const brief = ({ action, changes }) => [action, ...changes.map(({ field, before, after }) => [field, before, after])]

/** The entries that a save or an update adds. */
async function entriesAfter(document, change) {
  const Model = document.constructor
  const { length } = await historyOf(Model, document)
  if (typeof change !== 'function') await Model.updateOne({ _id: document._id }, change)
  else {
    change(document)
    await document.save()
  }
  return (await historyOf(Model, document)).slice(length).map(brief)
}

describe('with no options', () => {
  let Car
  beforeAll(async () => {
    const definition = {
      price: Number,
      key: ObjectId,
      historyNote: String,
      tags: [String],
      engine: { power: Number },
      parts: [{ name: String }],
    }
    Car = await db.model(definition, [mongooseTracker, mongooseTracker], { timestamps: true })
  })

  test('a create leaves no entry, and a save one in the old format, which the document shows at once', async () => {
    const car = await Car.create({ price: 1 })
    expect(await historyOf(Car, car)).toEqual([])
    car._changedBy = 'ann'
    await car.set({ price: 2 }).save()
    const entry = {
      action: 'updated',
      at: expect.any(Number),
      changedBy: 'ann',
      changes: [{ field: 'price', before: 1, after: 2 }],
    }
    const trail = { v: 1, epoch: expect.any(ObjectId), revision: 1, context: { id: expect.any(String) } }
    expect(await historyOf(Car, car)).toEqual([{ ...entry, __trail: trail }])
    expect([car.history[0], car.isModified()]).toMatchObject([entry, false])
  })

  test('operators are logged by their result, a nested change once, and an id as it is', async () => {
    const car = await Car.create({ price: 1, engine: { power: 1 } })
    const key = new ObjectId()
    expect(await entriesAfter(car, { $inc: { price: 4 }, 'engine.power': 2, key })).toEqual([
      ['updated', ['price', 1, 5], ['engine.power', 1, 2], ['key', null, key]],
    ])
    expect(await entriesAfter(car, { historyNote: 'x' })).toEqual([['updated', ['historyNote', null, 'x']]])
    expect(await entriesAfter(car, { price: 5 })).toEqual([])
  })

  test('arrays give added, removed and updated entries', async () => {
    const car = await Car.create({ tags: ['a'] })
    expect(await entriesAfter(car, ({ tags }) => tags.push('b'))).toEqual([['added', ['tags', null, 'b']]])
    expect(await entriesAfter(car, { $pull: { tags: 'a' } })).toEqual([['removed', ['tags', 'a', null]]])
    expect(await entriesAfter(car, { tags: ['c', 'd'] })).toEqual([
      ['updated', ['tags', null, 'c'], ['tags', null, 'd'], ['tags', 'b', null]],
    ])
    expect(await entriesAfter(car, { tags: ['d', 'c'] })).toEqual([['updated', ['tags', ['c', 'd'], ['d', 'c']]]])
    expect(await entriesAfter(car, { $push: { parts: { name: 'door' } } })).toEqual([
      ['added', ['parts', null, { name: 'door' }]],
    ])
  })

  test('`changedBy` comes from the option, the document or the context, and `skipMiddleware` skips', async () => {
    const car = await Car.create({ price: 0 })
    const raise = (options) =>
      Car.findOneAndUpdate({ _id: car._id }, { $inc: { price: 1 } }, { returnDocument: 'after', ...options })
    await car.set({ tags: ['x'] }).save()
    await raise()
    await withContext({ actor: 'context' }, async () => [await raise(), await raise({ changedBy: 'option' })])
    const { history, price } = await raise({ skipMiddleware: true })
    expect([price, ...history.map(({ changedBy }) => changedBy)]).toEqual([4, null, '', 'context', 'option'])
  })

  test.each(['auto', ...(isReplicaSet ? ['never'] : [])])(
    'concurrent writers lose no entry (transactions: %s)',
    async (transactions) => {
      const other = (await db.connect()).model(Car.modelName, Car.schema)
      configure(other, { transactions })
      const car = await Car.create({ price: 0 })
      const raise = (_, n) => (n % 2 ? Car : other).updateOne({ _id: car._id }, { $inc: { price: 1 } })
      await Promise.all(Array.from({ length: 16 }, raise))
      expect((await historyOf(Car, car)).map(brief)).toEqual(
        Array.from({ length: 16 }, (_, n) => ['updated', ['price', n, n + 1]]),
      )
    },
  )

  test('neither a stale document, a replacement nor a pipeline loses entries', async () => {
    const { insertedId: _id } = await Car.collection.insertOne({ price: 0, tags: [], parts: [] })
    const stale = await Car.findById(_id)
    await Car.updateOne({ _id }, { price: 1 })
    await stale.set({ price: 2 }).save()
    await Car.replaceOne({ _id }, { price: 3 })
    await Car.replaceOne({ _id }, { price: 3 })
    await Car.replaceOne({ _id }, { ...stale.toObject(), price: 4 })
    await Car.updateOne({ _id }, [{ $project: { tags: 1, parts: 1, price: { $literal: 5 } } }], {
      updatePipeline: true,
    })
    await Car.findByIdAndUpdate(_id, { ...JSON.parse(JSON.stringify(stale)), price: 6 })
    for (const price of [7, 7]) await (await Car.findById(_id)).overwrite({ price, tags: [], parts: [] }).save()
    expect((await historyOf(Car, { _id })).map(brief)).toEqual(
      [0, 1, 2, 3, 4, 5, 6].map((n) => ['updated', ['price', n, n + 1]]),
    )
    await Car.updateOne({ _id }, { history: [] })
    expect(await historyOf(Car, { _id })).toEqual([])
  })

  test('`logsOf` pages through old and new entries of one document', async () => {
    const old = (after) => ({
      action: 'updated',
      at: 1000,
      changedBy: '',
      changes: [{ field: 'price', before: null, after }],
    })
    const { insertedId: id } = await Car.collection.insertOne({ price: 2, history: [old(1), old(2)] })
    await withContext({ id: 'request', actor: 'ann' }, () =>
      Car.updateOne({ _id: id }, { price: 3, 'engine.power': 1 }),
    )
    const logs = logsOf(Car)
    const prices = []
    for (let page = { next: undefined }; page.next !== null; prices.push(page.entries[0].changes[0].to)) {
      page = await logs.find({ id: String(id), limit: 1, cursor: page.next })
    }
    expect(prices).toEqual([3, 2, 1])
    const counts = [
      { field: 'engine' },
      { actor: 'ann' },
      { actor: null },
      { contextId: 'request' },
      { to: '1d' },
      { id: { $ne: null } },
    ]
    const pages = await Promise.all(counts.map((query) => logs.find({ id, ...query })))
    expect(pages.map(({ entries }) => entries.length)).toEqual([1, 1, 2, 1, 2, 0])
    expect(logs.format(pages[0].entries[0])).toMatch(/ ann updated .*: price from 2 to 3; engine.power added 1$/)
    await expect(logs.find({ actor: 'ann' })).rejects.toThrow(/needs an `id`/)
    await expect(logs.prune({ keepLast: 1 })).rejects.toMatchObject({ code: 'UNSUPPORTED' })
    expect(() => logsOf(Car, 'trace')).toThrow(/only 'tracker'/)
  })
})

describe('patterns and displays', () => {
  const logger = recordingLogger()
  let Demand
  let Person
  let Badge
  beforeAll(async () => {
    Person = await db.model({ _display: String }, [softDelete])
    Badge = await db.model({ _display: { type: ObjectId, ref: Person.modelName } })
    const ref = { type: ObjectId, ref: Person.modelName }
    const definition = {
      title: String,
      user: { first: String, last: String, token: String },
      seat: new mongoose.Schema({ _display: String, row: Number }),
      owner: ref,
      drivers: [ref],
      badge: { type: ObjectId, ref: Badge },
      links: [{ kind: String, to: { type: ObjectId, refPath: 'links.kind' } }],
      orders: [{ _display: String, note: String, items: [{ _display: ref, price: Number }] }],
      phones: [{ _id: false, number: String }],
      pin: String,
    }
    const fieldsToTrack = [
      'user',
      'seat',
      'owner',
      'drivers',
      'badge',
      'links.$.to',
      'orders',
      'orders.$.items.$.price',
      'phones.$.*',
      'pin',
    ]
    Demand = await db.model(definition, [
      [mongooseTracker, { fieldsToTrack, fieldsNotToTrack: ['token', '_id'], redact: ['pin'], logger }],
    ])
  })

  test('a pattern tracks what it names', async () => {
    const demand = await Demand.create({
      user: { first: 'a' },
      seat: { _display: 'A1', row: 1 },
      phones: [{ number: '1' }],
      pin: '1',
    })
    expect(await entriesAfter(demand, { title: 'x', 'user.token': 'x' })).toEqual([])
    expect(await entriesAfter(demand, { 'user.first': 'b' })).toEqual([['updated', ['user first', 'a', 'b']]])
    expect(await entriesAfter(demand, { seat: { _display: 'B2', row: 2 } })).toEqual([
      ['updated', ['seat', 'A1', 'B2']],
    ])
    expect(await entriesAfter(demand, { 'phones.0.number': '2' })).toEqual([['updated', ['phones.0.number', '1', '2']]])
    expect(await entriesAfter(demand, { pin: '2' })).toEqual([['updated', ['pin', '[redacted]', '[redacted]']]])
  })

  test('`_display` stands for elements, and labels their fields', async () => {
    const ann = await Person.create({ _display: 'Ann' })
    const demand = await Demand.create({
      orders: [{ _display: 'First', items: [{ price: 1 }, { _display: ann._id, price: 2 }] }],
    })
    expect(await entriesAfter(demand, ({ orders }) => orders.push({ _display: 'Second' }))).toEqual([
      ['added', ['orders', null, 'Second']],
    ])
    expect(await entriesAfter(demand, { $inc: { 'orders.0.items.$[].price': 10 }, 'orders.0.note': 'x' })).toEqual([
      ['updated', ['First price', 1, 11], ['Ann price', 2, 12]],
    ])
    expect((await logsOf(Demand).find({ id: demand, field: 'orders.items.price' })).entries).toHaveLength(1)
    expect(await entriesAfter(demand, { $pop: { orders: -1 } })).toEqual([['removed', ['orders', 'First', null]]])
  })

  test('references resolve, through others and to soft-deleted documents, else stay ids', async () => {
    const [ann, bob] = await Person.create([{ _display: 'Ann' }, { _display: 'Bob' }])
    const badge = await Badge.create({ _display: bob._id })
    const demand = await Demand.create({ owner: ann, links: [{ kind: Person.modelName, to: ann._id }] })
    await Person.deleteOne({ _id: ann._id })
    expect(await entriesAfter(demand, { owner: bob._id })).toEqual([['updated', ['owner', 'Ann', 'Bob']]])
    expect(await entriesAfter(demand, { $push: { drivers: bob._id } })).toEqual([['added', ['drivers', null, 'Bob']]])
    expect(await entriesAfter(demand, { badge: badge._id })).toEqual([['updated', ['badge', null, 'Bob']]])
    expect(await entriesAfter(demand, { 'links.0.to': bob._id })).toEqual([['updated', ['links.0.to', 'Ann', 'Bob']]])
    const nobody = new ObjectId()
    expect(await entriesAfter(demand, { owner: nobody })).toEqual([['updated', ['owner', 'Bob', nobody]]])
    expect(logger.lines.warn).toEqual([expect.stringContaining('leads to no document')])
  })

  test('a circle of references ends', async () => {
    const name = `Circle${db.name}`
    const Circle = db.connection.model(
      name,
      new mongoose.Schema({ _display: { type: ObjectId, ref: name }, next: { type: ObjectId, ref: name } }).plugin(
        mongooseTracker,
      ),
    )
    const _id = new ObjectId()
    expect(await entriesAfter(await Circle.create({ _id, _display: _id }), { next: _id })).toEqual([
      ['updated', ['next', null, _id]],
    ])
  })
})

test('`name` and `limit` apply to each document of an `updateMany`, and soft deletes are logged as such', async () => {
  const options = { name: 'changes', limit: 3, fieldsToTrack: ['price'], instanceMongoose: mongoose }
  const Car = await db.model({ price: Number }, [[mongooseTracker, options], softDelete])
  const cars = await Car.insertMany([{ price: 0 }, { price: 10 }])
  for (const _ of [1, 2, 3, 4]) await Car.updateMany({}, { $inc: { price: 1 } })
  await Car.deleteMany({})
  await Car.restoreMany({})
  for (const car of cars) {
    expect((await historyOf(Car, car, 'changes')).map(brief)).toEqual([
      ['updated', ['price', car.price + 3, car.price + 4]],
      ['deleted'],
      ['restored'],
    ])
  }
})

test('`logLevel` chooses what reaches the console', async () => {
  const [info, debug] = ['info', 'debug'].map((level) => vi.spyOn(console, level).mockImplementation(() => {}))
  try {
    const Car = await db.model({ price: Number }, [[mongooseTracker, { logLevel: 'info' }]])
    await Car.updateOne({ _id: (await Car.create({ price: 1 }))._id }, { price: 1 })
    expect([info.mock.calls[0][0], debug.mock.calls]).toEqual(['[mongoose-tracker] [INFO]', []])
  } finally {
    vi.restoreAllMocks()
  }
})

test.each([
  [{ fieldsToTrack: ['a('] }, 'Invalid field pattern: a('],
  [{ fieldsToTrack: ['a..b'] }, 'Invalid field pattern: a..b'],
  [{ limit: 0 }, '`limit` must be'],
  [{ logLevel: 'verbose' }, '`logLevel` must be'],
  [{ name: 'price' }, 'which the schema has as a Number'],
])('%j is refused at set-up', (options, message) => {
  expect(() => new mongoose.Schema({ price: Number }).plugin(mongooseTracker, options)).toThrow(message)
})
