import { configure } from '@goosetrail/core'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { encrypt, fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { patchHistory } from '@goosetrail/patch-history'
import { major, mongoose, readable, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, isSealed, key, sentBy, twin } from './support.js'

const db = useDatabase()
const secret = key(1)

class Dto {
  constructor(fields) {
    Object.assign(this, fields)
  }
}

test.each([
  ['a class instance', (fields) => new Dto(fields)],
  ['a Map', (fields) => new Map(Object.entries(fields))],
  ['an object with toBSON', (fields) => Object.create({ toBSON: () => fields, constructor: Dto })],
])('%s in a filter is encrypted as a plain object is', async (_, as) => {
  const definition = () => ({ _id: Number, email: String, n: Number, cards: [{ _id: false, pin: String, n: Number }] })
  const fields = ['email', 'cards.pin']
  const Plain = await db.model(definition())
  const Sealed = await db.model(definition(), [[fieldEncryption, { fields, searchable: fields, secret }]])
  const ann = () => as({ email: 'hush-a' })
  async function run(Model) {
    await Model.insertMany(
      ['a', 'b', 'c'].map((each, _id) => ({
        _id,
        email: `hush-${each}`,
        cards: [{ pin: 'hush-1' }, { pin: 'hush-2' }],
      })),
    )
    // Mongoose casts some of these to plain objects, so they go to the collection that it would call.
    const staged = Model.$__collection
    const arrayFilters = [as({ 'card.pin': 'hush-2' })]
    const update = { $inc: { 'cards.$[card].n': 1 } }
    return [
      await Model.aggregate([{ $match: ann() }]),
      await Model.aggregate([{ $facet: { found: [as({ $match: ann() })] } }]),
      await staged
        .find({ $or: [ann()] }, { projection: as({ cards: as({ $elemMatch: as({ pin: 'hush-2' }) }) }) })
        .toArray(),
      await staged.findOne(as({ email: as({ $in: ['hush-b'] }) })),
      await staged.countDocuments(ann()),
      await staged.distinct('email', { $and: [ann()] }),
      await staged.updateMany(ann(), update, { arrayFilters }),
      (await staged.bulkWrite([{ updateOne: { filter: ann(), update, arrayFilters } }])).modifiedCount,
      await staged.findOneAndUpdate(ann(), { $set: as({ n: 1 }) }),
      await staged.replaceOne(as({ email: 'hush-b' }), as({ email: 'hush-d' })),
      await staged.updateOne({ _id: 9, $and: [as({ email: 'hush-e' })] }, { $set: { n: 2 } }, { upsert: true }),
      await staged.deleteMany({ $nor: [ann(), as({ email: 'hush-e' })] }),
      await Model.find().sort('_id').lean(),
    ]
  }
  const expected = await run(Plain)
  expect(expected.at(-1).map(({ email }) => email)).toEqual(['hush-a', 'hush-e'])
  const sent = await sentBy(db, async () => expect(await run(Sealed)).toEqual(expected))
  expect(sent + readable(await db.raw(Sealed))).not.toContain('hush')
  for (const call of [
    () => Sealed.$__collection.findOne({}, { min: ann(), hint: 'x' }),
    () => Sealed.$__collection.findOne({}, { sort: as({ email: 1 }) }),
    () => Sealed.aggregate([{ $group: { _id: 1, n: { $top: { output: '$n', sortBy: as({ email: 1 }) } } } }]),
    () =>
      Sealed.aggregate([
        {
          $lookup: {
            from: 'x',
            as: 'x',
            let: as({ e: '$email' }),
            pipeline: [{ $match: { $expr: { $eq: ['$$e', 'a'] } } }],
          },
        },
      ]),
  ])
    expect([String(call), (await failure(call)).code]).toEqual([String(call), 'ENCRYPTED_FIELD'])
})

test('a key is taken byte for byte, or refused', async () => {
  const fields = ['pin']
  const Model = await db.model({ pin: String }, [[fieldEncryption, { fields, secret }]])
  await Model.create({ pin: '1' })
  const under = (options) => twin(Model, { pin: String }, [[fieldEncryption, { fields, ...options }]])
  for (const view of [new DataView(new ArrayBuffer(32)), new Uint32Array(8), new Uint16Array(32)]) {
    for (const given of [view, async () => view]) {
      for (const options of [{ secret: given }, { secret, indexKey: given }, { keys: async () => ({ a: view }) }])
        expect((await failure(async () => under(options).findOne())).code).toBe('INVALID_OPTION')
    }
    expect((await failure(() => encrypt('text', view))).code).toBe('INVALID_ARGUMENT')
    expect((await failure(() => twin(Model, { pin: String }, [[legacy, { fields, secret: view }]]))).code).toBe(
      'INVALID_OPTION',
    )
  }
  const wiped = key(1)
  const Late = under({ keys: { default: wiped }, indexKey: async () => key(2) })
  wiped.fill(0)
  const inner = new Uint8Array([9, ...secret, 9]).subarray(1, 33)
  for (const Reader of [Late, under({ secret: inner })]) expect((await Reader.findOne()).pin).toBe('1')
})

test('a weak key gets one warning, which does not quote it', async () => {
  async function warningsOf(plugin, options) {
    const warnings = []
    const schema = new mongoose.Schema({ a: String, b: String })
    configure(schema, { logger: { error() {}, warn: (message) => warnings.push(message) } })
    await (await db.model(schema, [[plugin, { fields: ['a', 'b'], ...options }]])).create({ a: 'x' })
    return warnings
  }
  for (const [plugin, options, warning] of [
    [fieldEncryption, { secret: 'hush' }, /`secret` is short/],
    [fieldEncryption, { keys: async () => ({ one: 'undefined' }) }, /key `one` is the text 'undefined'/],
    [fieldEncryption, { secret, indexKey: key(0) }, /`indexKey` is all zeros/],
    [fieldEncryption, { secret: key(200).toString() }, /has lost bytes/],
    [legacy, { secret: () => 'hush' }, /`secret` is short/],
  ]) {
    const warnings = await warningsOf(plugin, options)
    expect(warnings).toEqual([expect.stringMatching(warning)])
    expect(warnings[0]).not.toContain('hush')
  }
  expect(await warningsOf(fieldEncryption, { secret })).toEqual([])
})

test("under a schema's collation a search works where it is exact, and its error gives the way out", async () => {
  const simple = { collation: { locale: 'simple' } }
  const anyCase = { collation: { locale: 'en', strength: 2 } }
  const fields = ['email', 'n']
  const plugins = [[fieldEncryption, { fields, searchable: fields, secret }]]
  const wayOut = /collation: \{ locale: 'simple' \}/
  expect(
    (await failure(db.model({ email: { type: String, unique: true }, n: Number }, plugins, anyCase))).message,
  ).toMatch(wayOut)
  const definition = {
    name: String,
    email: { type: String, index: { unique: true, ...simple } },
    n: { type: Number, unique: true },
  }
  const Model = await db.model(definition, plugins, anyCase)
  await Model.create([
    { name: 'Ann', email: 'a', n: 1 },
    { name: 'Ann', email: 'A', n: 2 },
  ])
  expect((await Model.findOne({ name: 'ANN', n: 2 })).email).toBe('A')
  expect((await failure(Model.findOne({ email: 'a' }))).message).toMatch(wayOut)
  expect(await Model.find({ email: 'a' }, null, simple)).toMatchObject([{ n: 1 }])
  expect((await Model.updateMany({ email: 'A' }, { $max: { n: 3 } }, simple)).modifiedCount).toBe(1)
  expect((await failure(Model.create({ email: 'b', n: 3 }))).code).toBe(11000)
})

test.each([[['cards']], [['cards.pin']]])(
  'with %s encrypted, a document from an $elemMatch projection saves',
  async (fields) => {
    const Model = await db.model({ _id: Number, cards: [{ _id: false, label: String, pin: String }] }, [
      [fieldEncryption, { fields, secret }],
    ])
    await Model.create({
      _id: 1,
      cards: [
        { label: 'a', pin: '1' },
        { label: 'b', pin: '2' },
      ],
    })
    const load = () => Model.findById(1, { cards: { $elemMatch: { label: 'b' } } })
    const [first, stale] = [await load(), await load()]
    await first.set('cards.0.pin', 'hush').save()
    expect((await Model.findById(1).lean()).cards).toEqual([
      { label: 'a', pin: '1' },
      { label: 'b', pin: 'hush' },
    ])
    expect(readable(await db.raw(Model))).not.toContain('hush')
    await Model.updateOne({}, { $pull: { cards: { label: 'b' } } })
    await failure(stale.set('cards.0.pin', 'lost').save())
    expect((await Model.findById(1).lean()).cards).toEqual([{ label: 'a', pin: '1' }])
  },
)

test.each([
  { readConcern: { level: 'majority' }, readPreference: 'secondaryPreferred' },
  { serverApi: { version: '1', strict: true } },
  { promoteValues: false },
  { promoteBuffers: true, useBigInt64: true },
  { raw: true },
  { writeConcern: { w: 0 } },
  ...(major === 8 ? [{ timeoutMS: 20_000 }] : []),
])('the key check, status and migrate work on a client with %j', async (options) => {
  const fields = ['email', 'n']
  const definition = () => ({ _id: Number, email: String, n: Number })
  const common = { fields, searchable: ['email'], indexKey: key(3) }
  const Model = await db.model(definition(), [[fieldEncryption, { ...common, keys: { a: key(1) } }], patchHistory])
  await Model.create({ _id: 1, email: 'a', n: 1 })
  const connection = await db.connect(options)
  function deploy(keys, more) {
    const schema = new mongoose.Schema(definition(), { autoIndex: false, autoCreate: false })
    schema.plugin(fieldEncryption, { ...common, keys, ...more }).plugin(patchHistory)
    return connection.model(Model.modelName, schema, undefined, { overwriteModels: true })
  }
  expect((await failure(deploy({ a: key(9) }).findOne({ email: 'b' }))).code).toBe('DECRYPTION_FAILED')
  const Rotating = deploy({ a: key(1), b: key(2) }, { activeKey: 'b' })
  expect(await Rotating.findOne({ email: 'b' })).toBe(null)
  const { keys } = await encryptionOf(Model).status()
  expect(await encryptionOf(Rotating).status()).toMatchObject({ keys, pending: keys.a, blocked: 0 })
  expect(await encryptionOf(Rotating).migrate()).toEqual({ scanned: 2, migrated: 2, left: 0, problems: [] })
  expect((await encryptionOf(Rotating).status()).keys).toEqual({ b: keys.a })
  expect(isSealed((await db.raw(Model))[0].email)).toBe(true)
  await connection.close()
})
