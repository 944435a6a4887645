import { fieldEncryption } from '@goosetrail/field-encryption'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { beforeAll, expect, test, vi } from 'vitest'
import { failure, isSealed, key } from './support.js'

const db = useDatabase()
const { Decimal128, Double, Long } = mongoose.mongo
const { Mixed } = mongoose.Schema.Types
const definition = () => ({ _id: Number, n: Mixed, list: Mixed, box: Mixed, rows: Mixed, open: Mixed })
let Plain
let Secret

beforeAll(async () => {
  const plugin = [fieldEncryption, { fields: ['n', 'list', 'box', 'rows.s'], secret: key(1) }]
  ;[Plain, Secret] = await Promise.all([[], [plugin]].map((all) => db.model(definition(), all, { minimize: false })))
})

const number = fc.constantFrom(
  0,
  1,
  -3,
  2.5,
  2 ** 31 - 1,
  new Double(2),
  Long.fromNumber(7),
  Decimal128.fromString('1.50'),
)
const small = fc.constantFrom(1, 2, 3, 'a', 'b', null, { k: 1 }, { k: 2, j: 1 }, [1])
const row = fc.record({ k: fc.constantFrom(1, 2), s: fc.constantFrom(1, 2, 3) }, { noNullPrototype: true })
const condition = fc.constantFrom(
  { $gt: 1 },
  { $in: ['a', 2] },
  { $nin: [1] },
  { k: 1 },
  { k: { $gte: 2 } },
  /^a/,
  2,
  [1],
)
const rowCondition = fc.constantFrom({ s: 1 }, { k: 1 }, { s: { $gt: 1 }, k: 2 }, { $or: [{ s: 3 }, { k: 1 }] })
const step = (operators, paths, operand) =>
  fc
    .tuple(fc.constantFrom(...operators), fc.constantFrom(...paths), operand)
    .map(([operator, path, value]) => ({ [operator]: { [path]: value } }))
const each = (item, sort) =>
  fc.record(
    {
      $each: fc.array(item, { maxLength: 3 }),
      $position: fc.integer({ min: -2, max: 2 }),
      $slice: fc.integer({ min: -3, max: 3 }),
      $sort: sort,
    },
    { requiredKeys: ['$each'], noNullPrototype: true },
  )
const numbers = ['n', 'box.n', 'box.new.deep', 'rows.0.s', 'rows.$[].s', 'rows.$[one].s', 'rows.$.s', 'list.1']
const update = fc.oneof(
  step(['$inc', '$mul', '$min', '$max'], numbers, number),
  step(['$bit'], ['n', 'box.n'], fc.constantFrom({ or: 4 }, { and: Long.fromNumber(3) })),
  step(['$set', '$unset', '$setOnInsert', '$max'], ['box.a', 'box.n.x', 'list.4', 'list.$[]', 'rows.$[].s'], small),
  step(['$push', '$addToSet'], ['list', 'box.list', 'n'], small),
  step(['$push'], ['list'], each(small, fc.constantFrom(1, -1))),
  step(['$push'], ['rows'], each(row, fc.constantFrom({ s: -1, k: 1 }, { k: 1 }))),
  step(['$addToSet', '$push'], ['rows'], row),
  step(['$pull'], ['list', 'box.list'], condition),
  step(['$pull'], ['rows'], rowCondition),
  step(['$pullAll'], ['list', 'rows'], fc.array(fc.oneof(small, row), { maxLength: 3 })),
  step(['$pop'], ['list', 'rows', 'box.none'], fc.constantFrom(1, -1)),
)

test('an update of encrypted values stores what the server stores for plain ones, or fails as it does', async () => {
  const start = fc.record({ n: number, list: fc.array(small, { maxLength: 4 }), rows: fc.array(row, { maxLength: 3 }) })
  const cases = fc.sample(fc.tuple(start, update, fc.nat(5)), { seed: 6, numRuns: Number(process.env.RUNS ?? 120) })
  const documents = () => cases.map(([{ n, list, rows }], _id) => ({ _id, n, list, rows, box: { n, list } }))
  const outcomes = await Promise.all(
    [Plain, Secret].map(async (Model) => {
      // Past Mongoose's casting, which would turn away many of these.
      const collection = Model.$__collection
      await collection.insertMany(documents().filter((_, index) => cases[index][2] > 0))
      const failed = []
      for (const [_id, [, change, present]] of cases.entries()) {
        const text = JSON.stringify(change)
        const filter = { _id, ...(text.includes('.$.') && { 'rows.k': 2 }) }
        const options = { upsert: !present, ...(text.includes('$[one]') && { arrayFilters: [{ 'one.k': 1 }] }) }
        failed.push(
          await collection.updateOne(filter, change, options).then(
            ({ upsertedCount }) => upsertedCount,
            () => 'failed',
          ),
        )
      }
      const stored = await Model.find({}, null, { promoteValues: false }).lean()
      return cases.map(([, change], _id) => [change, failed[_id], stored.find((doc) => Number(doc._id) === _id)])
    }),
  )
  for (const [index, expected] of outcomes[0].entries()) expect(outcomes[1][index]).toEqual(expected)
  for (const { n, list, box, rows = [] } of await db.raw(Secret))
    expect(
      [n, list, box, ...[rows].flat().map((each) => each?.s)].every((value) => value === undefined || isSealed(value)),
    ).toBe(true)
})

test('a position where there is no array is encrypted and decrypted all the same', async () => {
  const _id = 1_000_002
  await Secret.updateOne({ _id }, { 'rows.0.s': 'hush' }, { upsert: true })
  expect((await Secret.findById(_id).lean()).rows).toEqual({ 0: { s: 'hush' } })
  await Secret.updateOne({ _id }, { rows: { 1: { s: 'hush' } } })
  expect(isSealed((await db.raw(Secret, { _id }))[0].rows[1].s)).toBe(true)
})

test('setting and removing one field in one update is a conflict, as for a plain field', async () => {
  const _id = 1_000_003
  for (const Model of [Plain, Secret]) {
    await Model.create({ _id, n: 1 })
    expect((await failure(Model.updateOne({ _id }, { $set: { n: 2 }, $unset: { n: 1 } }))).code).toBe(40)
    expect((await Model.findById(_id)).n).toBe(1)
  }
})

test('concurrent increments and pushes lose nothing', async () => {
  const _id = 1_000_000
  await Secret.create({ _id, n: 0, list: [] })
  const writers = [0, 1, 2, 3, 4, 5]
  await Promise.all(writers.map((writer) => Secret.updateOne({ _id }, { $inc: { n: 1 }, $push: { list: writer } })))
  const { n, list } = await Secret.findById(_id).lean()
  expect([n, list.sort()]).toEqual([6, writers])
})

// A transaction would hold the $set back until the increment had ended.
test.runIf(!isReplicaSet)('an increment does not undo a $set that lands between its read and its write', async () => {
  const fields = ['byYear.$*.sum', 'bonus']
  const Pay = await db.model(
    { byYear: { type: Map, of: new mongoose.Schema({ sum: Number }, { _id: false }) }, bonus: Number },
    [[fieldEncryption, { fields, secret: key(1) }]],
  )
  const { _id } = await Pay.create({ byYear: { 2025: { sum: 1 }, 2026: { sum: 1 } } })
  const { findOneAndUpdate } = Pay.collection
  for (const path of ['byYear.2026.sum', 'bonus']) {
    vi.spyOn(Pay.collection, 'findOneAndUpdate').mockImplementationOnce(async (...args) => {
      await Pay.updateOne({ _id }, { [path]: 100 })
      return findOneAndUpdate.apply(Pay.collection, args)
    })
    await Pay.updateOne({ _id }, { $inc: { [path]: 1 } })
    expect((await Pay.findById(_id)).get(path)).toBe(101)
  }
})

test('what cannot work is refused before anything is written, and no plaintext is sent', async () => {
  const _id = 1_000_001
  await Secret.create({ _id, n: 1, list: ['hush'], open: 1 })
  const pipeline = (stages) => () => Secret.updateOne({ _id }, stages, { updatePipeline: true })
  const sent = await db.commands(async () => {
    for (const call of [
      pipeline([{ $set: { n: 2 } }]),
      pipeline([{ $set: { box: { a: 2 } } }]),
      pipeline([{ $set: { open: '$n' } }]),
      pipeline([{ $set: { rows: [] } }]),
      pipeline([{ $unset: 'box.a' }]),
      pipeline([{ $replaceWith: { _id, n: 1 } }]),
      () => Secret.updateOne({ _id }, { $rename: { open: 'n' } }),
      () => Secret.updateOne({ _id }, { $rename: { n: 'open' } }),
      () => Secret.updateOne({ _id }, { $pull: { list: 'A' } }, { collation: { locale: 'en', strength: 2 } }),
      () =>
        Secret.bulkWrite([
          { updateOne: { filter: { _id }, update: { open: 2 } } },
          { updateOne: { filter: { _id }, update: [{ $set: { n: 2 } }] } },
        ]),
    ])
      expect((await failure(call)).code).toBe('ENCRYPTED_FIELD')
  })
  expect(sent).toEqual([])
  const twice = { $set: { 'box.a': 1 }, $inc: { 'box.a.b': 1 } }
  expect((await failure(Secret.updateOne({ _id }, twice))).code).toBe('INVALID_UPDATE')

  const commands = []
  const note = ({ command }) => commands.push(JSON.stringify(command))
  db.connection.getClient().on('commandStarted', note)
  await Secret.updateOne({ _id }, { $pull: { list: 'hush' }, $set: { 'box.a': 'hush' } })
  await Secret.updateOne({ _id }, { $set: { 'list.$[x]': 'hush' } }, { arrayFilters: [{ x: 'hush' }] })
  db.connection.getClient().off('commandStarted', note)
  expect(commands.join()).not.toContain('hush')
  await pipeline([{ $set: { open: { $add: ['$open', 1] } } }, { $unset: 'n' }])()
  expect(await Secret.findById(_id).select('-__v').lean()).toEqual({ _id, list: [], open: 2, box: { a: 'hush' } })
})

test.each([true, false])(
  'a bulk write lists an update that does not fit as the server does, ordered: %s',
  async (ordered) => {
    const outcomes = []
    for (const plugins of [[], [[fieldEncryption, { fields: ['n'], secret: key(1) }]]]) {
      const Model = await db.model({ _id: Number, n: Number }, plugins)
      await Model.insertMany([1, null, 1, 1, null].map((n, _id) => ({ _id, n })))
      const update = { $inc: { n: 1 } }
      const singles = [0, 1, 2].map((_id) => ({ updateOne: { filter: { _id }, update } }))
      const operations = [...singles, { updateMany: { filter: { _id: { $gt: 2 } }, update } }]
      const { name, writeErrors, result } = await failure(Model.bulkWrite(operations, { ordered }))
      const stored = await Model.find().sort('_id').lean()
      outcomes.push([name, writeErrors.map(({ index }) => index), result.modifiedCount, stored.map(({ n }) => n)])
    }
    expect(outcomes[1]).toEqual(outcomes[0])
  },
)

test('a value under a key with a dot is refused, and not stored in the clear beside its field', async () => {
  const Model = await db.model({ a: { b: { c: String } }, box: {} }, [
    [fieldEncryption, { fields: ['a.b.c', 'box'], secret: key(1) }],
  ])
  for (const document of [{ 'a.b.c': 'x' }, { a: { 'b.c': 'x' } }, { 'a.b': { c: 'x' } }, { 'box.k': 'x' }])
    expect((await failure(Model.insertMany([document], { lean: true }))).code).toBe('ENCRYPTED_FIELD')
  expect(await db.raw(Model)).toEqual([])
  await Model.insertMany([{ 'a.other': 'x', box: { 'k.l': 'x' } }], { lean: true })
  expect(await Model.findOne().lean()).toMatchObject({ 'a.other': 'x', box: { 'k.l': 'x' } })
})
