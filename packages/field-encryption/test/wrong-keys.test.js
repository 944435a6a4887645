import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test, vi } from 'vitest'
import { failure, key, twin } from './support.js'

const db = useDatabase()

const definition = () => ({ _id: Number, name: String, email: String, pin: String, cards: [{ number: String }] })
const right = { fields: ['email', 'pin', 'cards.number'], searchable: ['email'], secret: key(1) }
const under = (Model, options) => twin(Model, definition(), [[fieldEncryption, { ...right, ...options }]])
const person = (_id) => ({ _id, name: 'n', email: `${_id}@example.com`, pin: 'p', cards: [{ number: 'c' }] })

async function people(count, { options = right, make = person } = {}) {
  const Person = await db.model(definition(), [[fieldEncryption, options]])
  await Person.insertMany(Array.from({ length: count }, (_, _id) => make(_id)))
  return Person
}

const paused = { trail: { skip: ['field-encryption'] } }

const overwrites = (_id) => [
  (Model) => Model.updateOne({ _id }, { pin: 'new' }),
  (Model) => Model.updateOne({ _id }, { pin: 'new' }, { upsert: true, ...paused }),
  (Model) => Model.updateOne({ _id }, { cards: [{ number: 'new' }] }),
  (Model) => Model.updateMany({ _id: { $gte: _id } }, { 'cards.0.number': 'new' }),
  (Model) => Model.replaceOne({ _id }, { pin: 'new' }),
  (Model) => Model.replaceOne({ _id }, { pin: 'new' }, paused),
  (Model) => Model.findOneAndReplace({ _id }, { pin: 'new' }, paused),
  (Model) => Model.bulkWrite([{ replaceOne: { filter: { _id }, replacement: { pin: 'new' } } }], paused),
  (Model) => Model.bulkWrite([{ updateOne: { filter: { _id }, update: { pin: 'new' } } }]),
  async (Model) => (await Model.findById(_id, 'name')).set({ pin: 'new' }).save(),
  async (Model) => Model.bulkSave([(await Model.findById(_id, 'name')).set({ pin: 'new' })]),
]

const searches = [
  (Model, email) => Model.findOne({ email }),
  (Model, email) => Model.countDocuments({ email: { $ne: email } }),
  (Model, email) => Model.aggregate([{ $match: { email } }, { $count: 'n' }]),
  (Model, email) => Model.updateOne({ email }, { _id: -1 }, { upsert: true }),
  (Model, email) => Model.deleteMany({ email: { $nin: [email] } }),
]

async function expectRefused(Person, options, calls, code) {
  const before = await db.raw(Person)
  for (const call of calls) {
    // Each is a new instance's first call.
    const Model = under(Person, options)
    expect(await failure(() => call(Model)), String(call)).toMatchObject({
      code,
      message: expect.stringContaining(`${Model.modelName}.`),
    })
  }
  expect(await db.raw(Person)).toEqual(before)
}

const searchingFor = (email) => searches.map((search) => (Model) => search(Model, email))

test('under a wrong or an unknown key, nothing is overwritten and no search comes back empty', async () => {
  const calls = [...overwrites(25), ...searchingFor('25@example.com')]
  await expectRefused(await people(30), { secret: key(2) }, calls, 'DECRYPTION_FAILED')
  const named = (keys) => ({ secret: undefined, keys, indexKey: key(1) })
  const Named = await people(30, { options: { ...right, ...named({ a: key(1) }) } })
  await expectRefused(Named, named({ b: key(1) }), calls, 'UNKNOWN_KEY')
})

test('a wrong index key is found out, also where only a late document has the field', async () => {
  const Person = await people(30, { make: (_id) => (_id === 29 ? person(_id) : { _id, pin: 'p' }) })
  await expectRefused(Person, { indexKey: key(2) }, searchingFor('29@example.com'), 'STALE_INDEX')
})

test('a field that has become searchable refuses searches until it is migrated, here or elsewhere', async () => {
  const Person = await people(3, { options: { ...right, searchable: [] } })
  const [Here, Elsewhere] = [under(Person), under(Person)]
  const search = (Model) => Model.countDocuments({ email: '1@example.com' })
  for (const Model of [Here, Elsewhere]) expect((await failure(search(Model))).code).toBe('STALE_INDEX')
  await Here.updateOne({ _id: 2 }, { email: 'writes go on' })

  await encryptionOf(Here).migrate()
  expect(await search(Here)).toBe(1)
  await vi.waitFor(async () => expect(await search(Elsewhere)).toBe(1), { timeout: 20_000, interval: 200 })
})

test('once a value has failed, none is replaced unread, and $unset clears the damaged one', async () => {
  const Person = await people(30)
  const [{ email }] = await db.raw(Person, { _id: 25 })
  await Person.collection.updateOne({ _id: 25 }, { $set: { pin: email.c } })
  expect((await failure(Person.findById(25))).code).toBe('DECRYPTION_FAILED')
  const before = await db.raw(Person)
  for (const call of overwrites(25)) expect((await failure(() => call(Person))).code).toBe('DECRYPTION_FAILED')
  expect(await db.raw(Person)).toEqual(before)

  for (const call of overwrites(26)) await call(Person)
  await Person.updateOne({ _id: 25 }, { $unset: { pin: 1 } })
  await Person.updateOne({ email: '25@example.com' }, { pin: 'mended' })
  expect((await Person.find({ _id: { $in: [25, 26] } }).sort('_id')).map(({ pin }) => pin)).toEqual(['mended', 'new'])
})

test('a write that returns a damaged value leaves it there, whatever is skipped', async () => {
  const Person = await people(30)
  const [{ email }] = await db.raw(Person, { _id: 25 })
  await Person.collection.updateOne({ _id: 25 }, { $set: { pin: email.c } })
  const calls = [{}, paused].flatMap((options) => [
    (Model) => Model.findOneAndUpdate({ _id: 25 }, { pin: 'new' }, { ...options }),
    (Model) => Model.findOneAndReplace({ _id: 25 }, { pin: 'new' }, { ...options }),
    (Model) => Model.findOneAndDelete({ _id: 25 }, { ...options }),
  ])
  await expectRefused(Person, {}, calls, 'DECRYPTION_FAILED')
})

test('one damaged value among good ones stops no search', async () => {
  const Person = await people(3)
  const [{ pin }] = await db.raw(Person, { _id: 0 })
  await Person.collection.updateOne({ _id: 0 }, { $set: { 'email.c': pin } })
  expect((await under(Person).findOne({ email: '1@example.com' }))._id).toBe(1)
})

test('the right keys cost one read, however many calls come first', async () => {
  const Model = under(await people(30))
  const set = (_id) => Model.updateOne({ _id }, { pin: 'new' })
  expect(await db.commands(() => Promise.all([set(1), set(2)]))).toEqual(['find', 'update', 'update'])
  expect(await db.commands(() => set(3))).toEqual(['update'])
})

test("a discriminator's keys are tried on its own documents alone", async () => {
  const Base = await db.model({ _id: Number }, [])
  const kind = (name, secret) => {
    const schema = new mongoose.Schema({ _id: Number, email: String })
    return Base.discriminator(
      name,
      schema.plugin(fieldEncryption, { fields: ['email'], searchable: ['email'], secret }),
    )
  }
  await kind('FirstKind', key(1)).create({ _id: 1, email: 'a' })
  expect(await kind('SecondKind', key(2)).countDocuments({ email: 'a' })).toBe(0)
})
