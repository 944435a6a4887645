import { fieldEncryption } from '@goosetrail/field-encryption'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'
import { failure, isSealed, key, twin } from './support.js'

const db = useDatabase()
const definition = () => ({
  _id: Number,
  name: String,
  email: { type: String, lowercase: true, unique: true, sparse: true },
  amount: mongoose.Schema.Types.Decimal128,
  tags: { type: [String], default: undefined },
  cards: { type: [{ _id: false, kind: String, number: String }], default: undefined },
  ssn: String,
})
const searchable = ['email', 'amount', 'tags', 'cards.number']
const options = { fields: [...searchable, 'ssn'], searchable }
const people = () => [
  { _id: 1, name: 'Ann', email: 'ann@example.com', amount: '1.10', tags: ['a', 'b'], ssn: 's1' },
  {
    _id: 2,
    name: 'Bob',
    email: 'bob@example.com',
    amount: '2',
    tags: [],
    cards: [
      { kind: 'x', number: '41' },
      { kind: 'y', number: '42' },
    ],
  },
  { _id: 3, name: 'Ann', email: null, tags: ['b'], ssn: 's3' },
  { _id: 4, name: 'Cat' },
]
let Plain
let Person

beforeAll(async () => {
  Plain = await db.model(definition())
  Person = await db.model(definition(), [[fieldEncryption, { ...options, secret: key(1) }]])
  await Promise.all([Plain, Person].map((Model) => Model.insertMany(people())))
})

const same = async (read) => expect(await read(Person)).toEqual(await read(Plain))

test('plain filters find what they find in a plain collection, also during a migration', async () => {
  const Migrating = twin(Person, definition(), [
    [fieldEncryption, { ...options, secret: key(1), allowPlaintext: true }],
  ])
  const Unmigrated = twin(Plain, definition(), [
    [fieldEncryption, { ...options, secret: key(1), allowPlaintext: true }],
  ])
  const ann = 'ann@example.com'
  for (const filter of [
    ...['ANN@example.com', null, { $ne: null }, { $ne: ann }, { $in: [ann, null] }, { $in: [] }].map((email) => ({
      email,
    })),
    { email: { $nin: [ann], $ne: null } },
    { $or: [{ email: ann }, { name: 'Cat' }] },
    { $nor: [{ email: ann }], $and: [{ tags: 'b' }] },
    { amount: '1.1' },
    { amount: { $in: ['2.00'] } },
    ...['b', ['a', 'b'], [], { $ne: 'a' }].map((tags) => ({ tags })),
    { 'cards.number': '42' },
    { 'cards.0.number': '42' },
    { cards: { $elemMatch: { kind: 'x', number: '42' } } },
    { cards: { $elemMatch: { kind: 'y', number: '42' } } },
    { cards: { $size: 2 } },
  ]) {
    const expected = await Plain.find(filter).sort('_id').lean()
    for (const Model of [Person, Migrating, Unmigrated])
      expect([filter, await Model.find(filter).sort('_id').lean()]).toEqual([filter, expected])
  }
  await same((Model) => Model.countDocuments({ tags: 'b' }))
  await same((Model) => Model.find({ email: ann }).hint({ email: 1 }).lean())
  await same((Model) => Model.findById(2, { cards: { $elemMatch: { number: '42' } } }).lean())
})

test('a search uses the index, and Mongoose takes that index for the declared one', async () => {
  const plan = await Person.find({ email: 'ann@example.com' }).explain('queryPlanner')
  expect(JSON.stringify([plan].flat()[0].queryPlanner.winningPlan)).toMatch(/IXSCAN.*email\.i/)
  expect(await Person.diffIndexes()).toEqual({ toCreate: [], toDrop: [] })
})

test('anything else is an error, and never an empty result', async () => {
  const anyCase = { collation: { locale: 'en', strength: 2 } }
  const group = (stage) => Person.aggregate([{ $group: stage }])
  for (const call of [
    () => Person.find({ ssn: 's1' }),
    () => Person.deleteMany({ $or: [{ ssn: { $ne: 's1' } }] }),
    () => Person.find({ email: /ann/ }),
    () => Person.find({ email: { $in: [/ann/] } }),
    () => Person.find({ email: { $gt: 'a' } }),
    () =>
      Person.find({ email: { $exists: true } })
        .cursor()
        .next(),
    () => Person.find({ 'tags.0': 'a' }),
    () => Person.find({ cards: { kind: 'x', number: '41' } }),
    () => Person.find({ $expr: { $eq: ['$email', 'x'] } }),
    () => Person.find({ $where: 'this.ssn === "s1"' }),
    () => Person.find({ email: 'x' }, null, anyCase),
    () => Person.find().sort('email'),
    () => Person.findOneAndUpdate({}, { name: 'x' }, { sort: { 'cards.number': 1 } }),
    () => Person.find({}, { upper: { $toUpper: '$ssn' } }),
    () => Person.aggregate([{ $sort: { ssn: 1 } }]),
    () => Person.aggregate([{ $project: { x: '$ssn' } }, { $match: { x: 's1' } }]),
    () => Person.aggregate([{ $unwind: '$tags' }]),
    () => Person.aggregate([{ $sortByCount: '$email' }]),
    () => Person.aggregate([{ $set: { x: { $ifNull: ['$email', 'none'] } } }]),
    () => Person.aggregate([{ $lookup: { from: 'others', localField: 'email', foreignField: 'email', as: 'x' } }]),
    () => group({ _id: '$email' }),
    () => group({ _id: null, sum: { $sum: '$amount' } }),
    () => group({ _id: null, all: { $addToSet: '$ssn' } }),
  ]) {
    const { code, message } = await failure(call)
    expect([String(call), code]).toEqual([String(call), expect.stringMatching(/^(NOT_SEARCHABLE|ENCRYPTED_FIELD)$/)])
    expect(message).toMatch(new RegExp(`^${Person.modelName}\\.\\w+`))
  }
})

test('values that pass through an aggregate are decrypted', async () => {
  const byId = { $sort: { _id: 1 } }
  for (const pipeline of [
    () => [{ $match: { email: 'ann@example.com' } }, { $project: { ssn: 1, name: 1 } }],
    () => [{ $project: { ssn: '$email', email: '$name', deep: { numbers: '$cards.number' } } }, byId],
    () => [{ $set: { mail: '$email' } }, { $unset: 'email' }, { $match: { mail: 'bob@example.com' } }],
    () => [byId, { $group: { _id: '$name', all: { $push: '$$ROOT' }, first: { $first: '$ssn' } } }, byId],
    () => [{ $unwind: '$cards' }, { $replaceWith: { $mergeObjects: ['$cards', { of: '$email' }] } }],
    () => [{ $project: { x: { $cond: [{ $eq: ['$name', 'Ann'] }, '$ssn', 'hidden'] } } }, byId],
    () => [{ $project: { x: { $map: { input: '$cards', in: '$$this.number' } }, n: { $isArray: '$cards' } } }, byId],
    () => [{ $facet: { some: [{ $match: { tags: 'b' } }, byId], count: [{ $count: 'n' }] } }],
    (from) => [
      { $lookup: { from, localField: 'name', foreignField: 'name', as: 'kin' } },
      { $match: { 'kin.tags': 'a' } },
      byId,
    ],
    (coll) => [{ $unionWith: { coll, pipeline: [{ $match: { tags: 'a' } }] } }, byId],
  ])
    await same((Model) => Model.aggregate(pipeline(Model.collection.name)))

  const Note = await db.model({ _id: Number, text: String }, [[fieldEncryption, { fields: ['text'], secret: key(2) }]])
  await Note.create({ _id: 1, text: 'note' })
  const join = { $lookup: { from: Person.collection.name, localField: '_id', foreignField: '_id', as: 'by' } }
  const joined = await Note.aggregate([
    join,
    { $match: { 'by.email': 'ann@example.com' } },
    { $project: { text: 1, ssn: '$by.ssn' } },
  ])
  expect(joined).toEqual([{ _id: 1, text: 'note', ssn: ['s1'] }])
  expect((await failure(Note.aggregate([join, { $match: { 'by.ssn': 's1' } }]))).code).toBe('NOT_SEARCHABLE')
})

test('an upsert takes a searchable field from its filter, as it does a plain one', async () => {
  const upsert = { upsert: true, updatePipeline: true }
  for (const [_id, filter, update] of [
    [10, { email: 'a@new' }, { name: 'x' }],
    [11, { email: { $in: ['b@new'] } }, { name: 'x' }],
    [12, { email: { $in: ['c@new', 'd@new'] } }, { name: 'x' }],
    [13, { $or: [{ email: 'e@new' }, { name: 'nobody' }] }, { ssn: 'x' }],
    [14, { email: 'f@new' }, { email: 'g@new' }],
    [15, { amount: '5' }, { $inc: { amount: '0.5' } }],
    [16, { email: 'h@new' }, [{ $set: { name: 'x' } }]],
    [17, { $and: [{ email: { $eq: 'i@new' } }] }, { $setOnInsert: { ssn: 'x' } }],
  ]) {
    await same(async (Model) => [
      await Model.updateOne({ _id, ...filter }, update, upsert),
      await Model.findById(_id).lean(),
    ])
  }
  expect((await db.raw(Person)).every(({ email }) => email === undefined || isSealed(email))).toBe(true)
  await same(async (Model) => {
    await Model.updateOne({ 'cards.number': '42' }, { 'cards.$.number': '43' })
    await Model.updateOne({ _id: 2 }, { 'cards.$[c].kind': 'z' }, { arrayFilters: [{ 'c.number': '41' }] })
    return Model.findOne({ 'cards.number': '43' }).lean()
  })
})

test('a unique field stays unique while a rotation is half done', async () => {
  const keys = { old: key(1), next: key(2) }
  const Rotated = twin(Person, definition(), [
    [fieldEncryption, { ...options, keys, activeKey: 'next', indexKey: key(1) }],
  ])
  const error = await failure(Rotated.create({ _id: 20, email: 'ann@example.com' }))
  expect(error).toMatchObject({ code: 11000, keyPattern: { email: 1 }, keyValue: { email: '[redacted]' } })
  expect(error.message).not.toContain('ann@')
  await Rotated.updateOne({ email: 'ann@example.com' }, { name: 'Anne' }, { upsert: true })
  await Rotated.create({ _id: 21, email: 'new@example.com' })
  const found = await Rotated.find({ email: { $in: ['ann@example.com', 'new@example.com'] } }).sort('_id')
  expect(found.map(({ _id, name }) => [_id, name])).toEqual([
    [1, 'Anne'],
    [21, undefined],
  ])
})

test('concurrent upserts by a unique field make one document, and none fails', async () => {
  const Account = await db.model({ email: { type: String, unique: true }, n: Number, m: Number }, [
    [fieldEncryption, { fields: ['email', 'm'], searchable: ['email'], secret: key(1) }],
  ])
  for (const path of ['n', 'm']) {
    const upsert = () => Account.updateOne({ email: path }, { $inc: { [path]: 1 } }, { upsert: true })
    await Promise.all(Array.from({ length: 8 }, upsert))
    expect(await Account.find({ email: path }).lean()).toMatchObject([{ email: path, [path]: 8 }])
  }
})

test('a blind index cannot be pointed at another value', async () => {
  const [ann, bob] = await db.raw(Person, { _id: { $in: [1, 2] } })
  expect((await failure(() => Person.hydrate({ email: { c: ann.email.c, i: bob.email.i } }))).code).toBe(
    'DECRYPTION_FAILED',
  )
})
