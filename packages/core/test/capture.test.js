import { configure } from '@goosetrail/core'
import { fingerprint } from '@goosetrail/core/kit'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const db = useDatabase()
const { BSON } = mongoose.mongo
const { Decimal128, Double, Long, Timestamp } = BSON
const loose = { strict: false, strictQuery: false, versionKey: false, minimize: false }
const commit = isReplicaSet ? ['commitTransaction'] : []

async function watched(definition = { _id: Number }, options = loose) {
  const plugin = spy()
  return { Model: await db.model(definition, [plugin], options), changes: plugin.changes }
}

test('the image that core works out after $set, $unset and $inc is the one the server stores', async () => {
  const { Model, changes } = await watched()
  const whole = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31)]
  const numbers = [
    ...whole,
    0.5,
    -0.5,
    0.1,
    -0,
    2 ** 40,
    Number.NaN,
    new Double(2),
    Long.fromNumber(3),
    Long.fromString('9007199254740993'),
  ]
  const number = fc.constantFrom(...numbers)
  const value = fc.oneof(
    number,
    number,
    fc.constantFrom(Decimal128.fromString('1.10'), null, 'x', [], [1, { a: 2 }], {}, { a: 1.5, 0: 1 }, new Date(3)),
  )
  const path = fc.constantFrom('a', 'b', 'c', 'a.a', 'a.0', 'b.1.a', 'b.3', 'c.a.b')
  const fields = (values) => fc.dictionary(path, values, { minKeys: 1, maxKeys: 1, noNullPrototype: true })
  const operators = { $set: fields(value), $unset: fields(fc.constant(1)), $inc: fields(number) }
  const single = (name) => fc.record({ [name]: operators[name] })
  const updates = fc.oneof(fc.record(operators), single('$set'), single('$unset'), single('$inc'), single('$inc'))
  const exactly = async () =>
    fingerprint(await Model.collection.findOne({}, { promoteValues: false, projection: { __rev: 0 } }))

  let recorded = 0
  const property = fc.asyncProperty(fc.record({ a: value, b: value }), updates, async (start, update) => {
    await Model.collection.replaceOne({ _id: 1 }, start, { upsert: true })
    const before = await exactly()
    changes.length = 0
    await Model.$__collection
      .updateOne({ _id: 1 }, update)
      .catch((error) => expect(error.name).toBe('MongoServerError'))
    expect(changes[0] ? fingerprint(changes[0].exact.after) : before).toBe(await exactly())
    recorded += changes.length
  })
  await fc.assert(property, {
    seed: 2,
    numRuns: 350,
    examples: [[{ a: Decimal128.fromString('1.10') }, { $inc: { a: -0.5 } }]],
  })
  expect(recorded).toBeGreaterThan(100)
})

test('a plain update takes one command, and any other two', async () => {
  const { Model } = await watched()
  await Model.create({ _id: 1, list: [] })
  expect(await db.commands(() => Model.updateOne({ _id: 1 }, { $inc: { n: 1 } }))).toEqual(['findAndModify', ...commit])
  expect(await db.commands(() => Model.updateOne({ _id: 1 }, { $push: { list: 1 } }))).toEqual([
    'find',
    'findAndModify',
    ...commit,
  ])
  expect(await db.commands(() => Model.updateOne({ _id: 1 }, { n: 5 }, { trail: { skip: ['spy'] } }))).toEqual([
    'update',
  ])
})

test('a whole double is a number in `after`, and keeps its type in `exact`', async () => {
  const { Model, changes } = await watched()
  await Model.create({ _id: 1, n: 0.5, big: Long.fromNumber(4) })
  await Model.updateOne({ _id: 1 }, { $inc: { n: 0.5 } })
  expect(changes[1].after).toStrictEqual({ _id: 1, n: 1, big: Long.fromNumber(4) })
  expect(changes[1].exact.after.n).toStrictEqual(new Double(1))
  expect(changes[1].diff).toEqual([{ op: 'replace', path: '/n', value: 1 }])
})

test('a timestamp that the server fills in is recorded as stored', async () => {
  const { Model, changes } = await watched()
  await Model.insertMany([{ _id: 1, at: new Timestamp({ t: 0, i: 0 }) }], { lean: true })
  expect(changes[0].after.at).toEqual((await db.raw(Model))[0].at)
})

test('the revision goes on through replaces and pipelines, and a re-created id has a later epoch', async () => {
  const { Model, changes } = await watched()
  await Model.create({ _id: 1, a: 1 })
  await Model.replaceOne({ _id: 1 }, { a: 2, __rev: 'mine' })
  await Model.updateOne({ _id: 1 }, [{ $project: { copy: '$$ROOT' } }], { updatePipeline: true })
  await Model.updateOne({ _id: 1 }, { $set: { a: 3, __rev: 7 }, $unset: { '__rev.n': 1 } })
  await Model.deleteOne({ _id: 1 })
  await Model.create({ _id: 1 })
  expect(changes.map((change) => change.revision)).toEqual([1, 2, 3, 4, 5, 1])
  expect(changes[2].after).toEqual({ _id: 1, copy: { _id: 1, a: 2 } })
  const epochs = [...new Set(changes.map((change) => String(change.epoch)))]
  expect(epochs).toHaveLength(2)
  expect(epochs[0] < epochs[1]).toBe(true)
})

test('documents that JavaScript cannot hold in order, or that are large, can still be written', async () => {
  const { Model, changes } = await watched()
  await Model.collection.insertMany([
    {
      _id: 1,
      list: [],
      years: new Map([
        ['b', 1],
        ['2020', 2],
        ['1', 3],
      ]),
    },
    { _id: 2, list: [], pattern: new BSON.BSONRegExp('a/(?#x)', 'sx'), ref: { $ref: 'a.b', $id: 1 }, 'a.b': 1 },
    { _id: 3, list: [], text: 'x'.repeat(9e6) },
  ])
  for (const _id of [1, 2, 3]) await Model.updateOne({ _id }, { $push: { list: 1 } })
  await Model.updateMany({}, { $unset: { years: 1, text: 1, pattern: 1 } })
  expect(changes.map((change) => change.after.list)).toEqual(Array(6).fill([1]))
})

test('a raw write between the read and the write stays out of the diff', async () => {
  const { Model, changes } = await watched()
  await Model.create({ _id: 1, list: [] })
  const { findOneAndUpdate } = Model.collection
  Model.collection.findOneAndUpdate = async function (...args) {
    Model.collection.findOneAndUpdate = findOneAndUpdate
    await Model.collection.updateOne({ _id: 1 }, { $set: { raw: true } })
    return findOneAndUpdate.apply(this, args)
  }
  await Model.updateOne({ _id: 1 }, { $push: { list: 1 } })
  expect(changes[1].diff).toEqual([{ op: 'add', path: '/list/0', value: 1 }])
  expect(changes[1].before.raw).toBe(true)
})

test('updateMany updates each document once, even along the index that it walks', async () => {
  const { Model, changes } = await watched({ _id: Number, n: { type: Number, index: true } })
  await Model.collection.insertMany(Array.from({ length: 2300 }, (_, _id) => ({ _id, n: _id })))
  const result = await Model.updateMany({ n: { $gte: 0 } }, { $inc: { n: 5000 } }, { hint: { n: 1 } })
  expect([result.modifiedCount, changes.length]).toEqual([2300, 2300])
  expect((await db.raw(Model)).every(({ _id, n }) => n === _id + 5000)).toBe(true)
})

test.each([
  { count: 500, padding: 0, reads: 1 },
  { count: 501, padding: 0, reads: 4 },
  { count: 3, padding: 5000, reads: 2 },
])('updateMany of $count documents, one with $padding more bytes, reaches all', async ({ count, padding, reads }) => {
  const { Model, changes } = await watched()
  const documents = Array.from({ length: count }, (_, _id) => ({ _id, text: _id === 1 ? 'x'.repeat(padding) : '' }))
  await Model.collection.insertMany(documents)
  const sent = await db.commands(() => Model.updateMany({}, { n: 1 }))
  expect(changes.map(({ before }) => before)).toEqual(documents)
  expect(await db.raw(Model, { n: 1 })).toHaveLength(count)
  if (!isReplicaSet) expect(sent.filter((name) => name === 'find' || name === 'getMore')).toHaveLength(reads)
})

test('a batch beside steady writers finishes, and every change follows from the one before', async () => {
  const { Model, changes } = await watched()
  await Model.insertMany(Array.from({ length: 200 }, (_, _id) => ({ _id, n: 0 })))
  let busy = true
  let singles = 0
  const steady = [20, 150].map(async (_id) => {
    for (; busy; singles++) await Model.updateOne({ _id }, { $inc: { n: 1 } })
  })
  for (let round = 0; round < 3; round++) await Model.updateMany({}, { $inc: { n: 1 } })
  busy = false
  await Promise.all(steady)

  const states = new Map()
  for (const change of changes.toSorted((a, b) => a.revision - b.revision)) {
    expect(change.before).toEqual(states.get(change.id) ?? null)
    states.set(change.id, change.after)
  }
  expect(await db.raw(Model, {}, { projection: { __rev: 0 } })).toEqual([...states.values()])
  expect([...states.values()].reduce((sum, { n }) => sum + n, 0)).toBe(600 + singles)
})

test('workers that claim jobs by a filter each get another one', async () => {
  const { Model, changes } = await watched()
  await Model.collection.insertMany(Array.from({ length: 16 }, (_, _id) => ({ _id, free: true })))
  const claim = (by) =>
    Model.findOneAndUpdate({ free: true }, { $set: { free: false }, $push: { by } }, { sort: { _id: 1 } })
  const jobs = await Promise.all(Array.from({ length: 16 }, (_, by) => claim(by)))
  expect([new Set(jobs.map((job) => job._id)).size, changes.length]).toEqual([16, 16])
})

test('upserts that race make one document', async () => {
  const { Model, changes } = await watched({ key: String })
  await Promise.all(
    Array.from({ length: 12 }, () => Model.updateOne({ key: 'k' }, { $inc: { n: 1 } }, { upsert: true })),
  )
  expect(await db.raw(Model)).toMatchObject([{ key: 'k', n: 12 }])
  expect(changes.filter((change) => change.kind === 'create')).toHaveLength(1)
})

test('ids that a collation takes for the same are kept apart', async () => {
  const { Model, changes } = await watched({ _id: String })
  await Model.collection.insertMany([{ _id: 'a.b' }, { _id: 'A.B' }])
  const collation = { locale: 'en', strength: 2 }
  await Model.updateMany({}, { $inc: { n: 1 } }, { collation })
  await Model.updateMany({}, { $push: { list: 1 } }, { collation })
  expect(await db.raw(Model)).toMatchObject(Array(2).fill({ n: 1, list: [1] }))
  expect(changes.map((change) => change.id).sort()).toEqual(['A.B', 'A.B', 'a.b', 'a.b'])
})

test('with a shard key, findAndModify is only sent with it', async () => {
  const { Model } = await watched({ _id: Number, region: String }, { ...loose, shardKey: { region: 1 } })
  await Model.create({ _id: 1, region: 'eu' })
  const queries = []
  const note = ({ command }) => command.findAndModify && queries.push(command.query.region)
  db.connection.getClient().on('commandStarted', note)
  await Model.updateOne({ _id: 1 }, { n: 1 })
  db.connection.getClient().off('commandStarted', note)
  expect(queries).toEqual([{ $eq: 'eu' }])
})

test('the hidden field is in no result', async () => {
  const { Model } = await watched()
  const given = { _id: 1, a: 1 }
  const results = [
    await Model.insertMany([given], { lean: true }),
    given,
    await Model.find().lean(),
    await Model.findOne(),
  ]
  results.push(
    await Model.find().select('-a'),
    await Model.findOne({}, { a: { $slice: 1 } }).lean(),
    await Model.find().cursor().next(),
  )
  const self = { $lookup: { from: Model.collection.name, localField: '_id', foreignField: '_id', as: 'self' } }
  results.push(
    await Model.aggregate([self, { $group: { _id: 1, all: { $push: '$$ROOT' } } }]),
    await Model.aggregate([self]).cursor().next(),
  )
  expect(JSON.stringify(results)).not.toContain('__rev')
  expect(results.every(Boolean)).toBe(true)
  expect((await db.raw(Model))[0].__rev.n).toBe(1)
})

test('the hidden field can be renamed, and a clash with it is explained', async () => {
  await expect(watched({ __rev: String })).rejects.toThrow(/configure\({ revisionField }\)/)
  const schema = new mongoose.Schema({ _id: Number, __rev: String })
  configure(schema, { revisionField: '_trail' })
  const renamed = await watched(schema)
  await renamed.Model.create({ _id: 1, __rev: 'mine' })
  expect(await db.raw(renamed.Model)).toMatchObject([{ __rev: 'mine', _trail: { n: 1 } }])

  const { Model } = await watched()
  await Model.collection.insertOne({ _id: 1, __rev: 'theirs' })
  await expect(Model.updateOne({}, { a: 1 })).rejects.toMatchObject({ code: 'HIDDEN_FIELD' })
  await expect(Model.replaceOne({}, { a: 1 })).rejects.toMatchObject({ code: 'HIDDEN_FIELD' })
  expect(await db.raw(Model)).toEqual([{ _id: 1, __rev: 'theirs' }])
})

test('a closed $jsonSchema is explained', async () => {
  const { Model } = await watched()
  const validator = { $jsonSchema: { additionalProperties: false, properties: { _id: {}, a: {} } } }
  await db.connection.db.command({ collMod: Model.collection.name, validator })
  await Model.collection.insertOne({ _id: 1 })
  for (const write of [
    () => Model.create({ _id: 2 }),
    () => Model.insertMany([{ _id: 2 }]),
    () => Model.updateOne({}, { a: 1 }),
  ]) {
    await expect(write()).rejects.toThrow(/Add `__rev/)
  }
})

test('a malformed operation stops a bulkWrite before anything is written', async () => {
  const { Model } = await watched()
  const operations = [{ insertOne: { document: { _id: 1 } } }, { updateOne: { filter: {}, update: { a: 1 } } }]
  await expect(Model.$__collection.bulkWrite(operations)).rejects.toThrow('Update document requires atomic operators')
  expect(await db.raw(Model)).toEqual([])
})
