import { fieldEncryption } from '@goosetrail/field-encryption'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'
import { failure, isSealed, key, twin } from './support.js'

const db = useDatabase()
const { Binary, Decimal128, Double, Long, ObjectId } = mongoose.mongo
const { Mixed } = mongoose.Schema.Types

const definition = () => ({
  name: String,
  ssn: { type: String, validate: (value) => !value || /^[\w -]+$/.test(value) },
  pin: String,
  salary: Number,
  any: Mixed,
  photo: Buffer,
  boss: { type: ObjectId, ref: () => Person },
  tags: [String],
  address: { city: String, street: String },
  card: { number: String, cvv: { type: String, select: false } },
  phones: [{ kind: String, number: String }],
})
const fields = ['ssn', 'pin', 'salary', 'any', 'photo', 'boss', 'tags', 'address.street', 'card', 'phones.$.number']
const under = (options) => twin(Person, definition(), [[fieldEncryption, { fields, ...options }]])
let Person

beforeAll(async () => {
  Person = await db.model(definition(), [[fieldEncryption, { fields, secret: key(1) }]])
})

const rawOf = async ({ _id }) => (await db.raw(Person, { _id }))[0]

test('any value comes back as the driver would have returned it', async () => {
  const values = [
    ...['', 'æ\0😀', 0, -0, 1.5, Number.NaN, 2 ** 40, false, true, null, [], [[null]], { a: {} }, { c: 1, i: 2 }],
    ...[new Date(0), new ObjectId(), Decimal128.fromString('1.10'), Long.fromString('9007199254740993'), new Double(3)],
    ...[Buffer.alloc(0), new Binary(Buffer.from('GT'), 0), /a/i, 'gt:R1QB', 'x'.repeat(100_000)],
  ]
  const documents = () => values.map((any, index) => ({ _id: new ObjectId(`${index}`.padStart(24, '0')), any }))
  const plain = db.connection.db.collection('plain')
  await Promise.all([plain.insertMany(documents()), Person.insertMany(documents(), { lean: true })])
  for (const options of [{}, { promoteValues: false }, { useBigInt64: true }, { promoteBuffers: true }]) {
    const expected = await plain.find({}, { ...options, sort: { _id: 1 } }).toArray()
    expect(await Person.find({}, null, options).sort('_id').lean()).toEqual(expected)
  }
  expect((await db.raw(Person)).every(({ any }) => isSealed(any))).toBe(true)
  await Person.deleteMany({})
})

test('every read decrypts, and loading marks nothing as modified', async () => {
  const boss = await Person.create({ name: 'Boss', ssn: 'boss-1' })
  const given = {
    name: 'Ann',
    ssn: 'ann-1',
    photo: Buffer.from('png'),
    boss: boss._id,
    tags: ['b', 'a', 'c'],
    address: { city: 'Oslo', street: 'Main' },
    card: { number: '4111', cvv: '737' },
    phones: [{ kind: 'home', number: '555' }],
  }
  const ann = await Person.create(given)
  const raw = await rawOf(ann)
  expect([raw.ssn, raw.photo, raw.tags, raw.address.street, raw.card, raw.phones[0].number].every(isSealed)).toBe(true)
  expect([raw.address.city, raw.phones[0].kind, ann.ssn, ann.isModified()]).toEqual(['Oslo', 'home', 'ann-1', false])

  const byName = { name: 'Ann' }
  const loaded = await Person.findOne(byName).populate('boss')
  expect([loaded.photo.toString(), loaded.boss.ssn, loaded.isModified()]).toEqual(['png', 'boss-1', false])
  expect(loaded.toObject().card).toEqual({ number: '4111' })
  expect((await Person.findOne(byName).cursor().next()).phones[0].number).toBe('555')
  expect(Person.hydrate(raw).ssn).toBe('ann-1')
  expect(Person.hydrate({ ssn: 'plain' }).ssn).toBe('plain')

  const select = (projection) => Person.findOne(byName).select(projection).lean()
  expect(await select('card.cvv phones.number -_id')).toEqual({ card: { cvv: '737' }, phones: [{ number: '555' }] })
  expect(await select({ _id: 0, name: 1, tags: { $slice: [1, 1] } })).toEqual({ name: 'Ann', tags: ['a'] })
  expect(await select({ tags: { $slice: -1 } })).toMatchObject({ ssn: 'ann-1', tags: ['c'] })
  expect(await select('-ssn')).not.toHaveProperty('ssn')

  await Person.create({ ssn: 'ann-1', tags: ['a', 'd'] })
  expect(await Person.distinct('ssn')).toEqual(['ann-1', 'boss-1'])
  expect(await Person.distinct('tags')).toEqual(['a', 'b', 'c', 'd'])
  expect(await Person.distinct('card.number', byName)).toEqual(['4111'])
  expect(await Person.distinct('address')).toEqual([given.address])
})

test('a save, a find and a plain $set cost no further round trip', async () => {
  const sent = await db.commands(async () => {
    const { _id } = await Person.create({ ssn: 'a' })
    const person = await Person.findById(_id)
    await person.set({ ssn: 'b' }).save()
    await Person.updateOne({ _id }, { salary: 1 })
  })
  expect(sent).toEqual(['insert', 'find', 'update', 'update'])
})

test('a value that cannot be read is an error that holds no secret, and is never overwritten', async () => {
  const person = await Person.create({ ssn: 'secret-1', pin: 'secret-2', salary: 5 })
  const { _id } = person
  const good = await rawOf(person)
  const bytes = Buffer.from(good.ssn.buffer)
  const flipped = (at) =>
    new Binary(
      bytes.map((byte, index) => (index === at ? byte ^ 1 : byte)),
      0x80,
    )
  const damaged = [...[...bytes.keys()].map(flipped), new Binary(bytes.subarray(0, 20), 0x80), good.pin]
  for (const ssn of damaged) {
    const error = await failure(() => Person.hydrate({ ssn }))
    expect(error.code).toMatch(/^(DECRYPTION_FAILED|UNKNOWN_KEY)$/)
    expect(error.message).toContain(`${Person.modelName}.ssn`)
  }

  for (const [Model, code] of [
    [under({ secret: key(2) }), 'DECRYPTION_FAILED'],
    [under({ keys: { other: key(2) }, allowPlaintext: true }), 'DECRYPTION_FAILED'],
  ]) {
    for (const call of [
      () => Model.findById(_id).lean(),
      () => Model.aggregate([{ $match: { _id } }]),
      () => Model.updateOne({ _id }, { $inc: { salary: 1 } }),
      () => Model.findOneAndUpdate({ _id }, { ssn: 'new' }),
      () => Model.findOneAndReplace({ _id }, { ssn: 'new' }),
      () => Model.findOneAndDelete({ _id }),
    ]) {
      const error = await failure(call)
      expect([error.code, error.stack.includes('secret-')]).toEqual([code, false])
    }
  }
  expect(await rawOf(person)).toEqual(good)

  const { _id: other } = await under({ keys: { later: key(3) } }).create({ ssn: 'x' })
  expect(await failure(Person.findById(other))).toMatchObject({ code: 'UNKNOWN_KEY', message: /`later`/ })
  await Person.collection.updateOne({ _id }, { $set: { ssn: 'in the clear' } })
  expect((await failure(Person.findById(_id))).code).toBe('PLAINTEXT_FOUND')
  expect((await under({ secret: key(1), allowPlaintext: true }).findById(_id)).ssn).toBe('in the clear')
  expect((await failure(Person.insertMany([good], { lean: true }))).code).toBe('ENCRYPTED_FIELD')
  await Person.deleteMany({})
})

test('keys from a function are fetched once, and again after a failure', async () => {
  let calls = 0
  const keys = async () => {
    if (++calls === 1) throw new Error('The key service is down.')
    return { a: key(1), b: key(2) }
  }
  const Model = under({ keys, activeKey: 'b' })
  expect((await failure(Model.create({ ssn: 'x' }))).code).toBe('KEYS_UNAVAILABLE')
  expect(await db.raw(Person)).toEqual([])
  await Person.create({ ssn: 'under the former secret' })
  await Promise.all([Model.create({ ssn: 'y' }), Model.find().cursor().next()])
  expect([await Model.distinct('ssn'), calls]).toEqual([['under the former secret', 'y'], 2])
  expect((await failure(under({ secret: async () => '' }).findOne())).code).toBe('INVALID_OPTION')
})
