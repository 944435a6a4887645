import { configure } from '@goosetrail/core'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, isSealed, key } from './support.js'

const db = useDatabase()
const { Schema } = mongoose
const secret = key(1)
const encrypting = (definition, fields, more) =>
  new Schema(definition).plugin(fieldEncryption, { fields, secret, ...more })

test('bad options fail at set-up, and no message holds a key', async () => {
  const fields = ['a']
  for (const [options, problem] of [
    [undefined, /`fields`/],
    [{ fields }, /key is missing/],
    [{ fields, secret: '' }, /`secret`/],
    [{ fields, secret: Buffer.from('hush') }, /32 bytes/],
    [{ fields, secret: 'hush', keys: { a: 'hush' } }, /either/],
    [{ fields, keys: { a: 'hush', b: undefined }, activeKey: 'a' }, /key `b`/],
    [{ fields, keys: { a: 'hush', b: 'hush' } }, /`activeKey`/],
    [{ fields, keys: { a: 'hush' }, activeKey: 'hush' }, /`activeKey`/],
    [{ fields, keys: { a: 'hush' }, searchable: fields }, /`indexKey`/],
    [{ fields, secret, searchable: ['list'] }, /not in `fields`/],
    [{ fields, secret, legacy: {} }, /`legacy`/],
    [{ fields, secret, useAes256Ctr: true }, /field-encryption\/legacy/],
    [{ fields, secret, serchable: fields }, /`searchable`/],
    [{ fields: ['lisst'], secret }, /no path `lisst`.*`list`/],
    [{ fields: ['list.$'], secret }, /`list\.\$`/],
    [{ fields: ['_id'], secret }, /cannot be encrypted/],
  ]) {
    const { message } = await failure(() => new Schema({ a: String, list: [String] }).plugin(fieldEncryption, options))
    expect(message).toMatch(problem)
    expect(message).not.toContain('hush')
  }
  const compiling = (schema) => failure(db.model(schema)).then(({ code }) => code)
  const find = { searchable: fields }
  expect(await compiling(encrypting({ a: { type: String, unique: true } }, fields))).toBe('NOT_SEARCHABLE')
  expect(await compiling(encrypting({ a: String }, fields, find).index({ a: 'text' }))).toBe('ENCRYPTED_FIELD')
  expect(await compiling(encrypting({ a: { type: Date, expires: 5 } }, fields, find))).toBe('ENCRYPTED_FIELD')
  expect(await compiling(encrypting({ a: { b: String } }, ['a', 'a.b'], { searchable: ['a.b'] }))).toBe(
    'PLUGIN_CONFLICT',
  )
  expect((await failure(() => encryptionOf({}))).code).toBe('INVALID_ARGUMENT')
})

test("a plugin on a subdocument's schema is lifted to a parent that has none", async () => {
  const card = encrypting(
    { number: { type: String, unique: [true, 'Card taken'], sparse: true }, pin: String },
    ['number', 'pin'],
    { searchable: ['number'] },
  )
  const holder = new Schema({
    main: card,
    spares: [card],
    byName: { type: Map, of: encrypting({ pin: String }, ['pin']) },
    deep: new Schema({ grid: [[card]] }),
  })
  const Wallet = await db.model(holder)
  const { _id } = await Wallet.create({
    main: { number: '1', pin: 'a' },
    byName: { ann: { pin: 'c' } },
    deep: { grid: [[{ pin: 'd' }]] },
  })
  await Wallet.updateOne({ 'main.number': '1' }, { $push: { spares: { pin: 'b' } }, 'byName.bob': { pin: 'e' } })
  const pins = ({ main, spares, byName, deep }) =>
    [main, spares[0], byName.ann, deep.grid[0][0], byName.bob].map(({ pin }) => pin)
  expect(pins((await db.raw(Wallet))[0]).every(isSealed)).toBe(true)
  expect(pins(await Wallet.findById(_id).lean())).toEqual(['a', 'b', 'c', 'd', 'e'])
  expect((await failure(Wallet.create({ main: { number: '1' } }))).code).toBe(11000)
  expect((await encryptionOf(Wallet).status()).keys).toEqual({ default: 6 })

  const node = encrypting({ pin: String }, ['pin'])
  node.add({ children: [node] })
  expect((await failure(db.model(node))).code).toBe('INVALID_SCHEMA')
})

test('schemas that hold one another are walked once', async () => {
  const blocks = Array.from({ length: 4 }, () => new Schema({ text: String }))
  for (const block of blocks) block.add(Object.fromEntries(blocks.map((other, index) => [`in${index}`, other])))
  const schema = encrypting({ body: blocks[0] }, ['body'])
  const Page = await db.model(schema.set('autoIndex', false))
  await Page.create({ body: { in1: { in0: { text: 'deep' } } } })
  expect([isSealed((await db.raw(Page))[0].body), (await Page.findOne()).body.in1.in0.text]).toEqual([true, 'deep'])
})

test('several applications with keys of their own work out one array together', async () => {
  const schema = encrypting(
    { rows: [{ _id: false, a: Number, b: Number }], code: { type: String, unique: [true, 'Code taken'] } },
    ['rows.a'],
  )
  const second = { fields: ['rows.b', 'code'], searchable: ['code'], secret: key(2) }
  const Model = await db.model(schema, [
    [fieldEncryption, second],
    [fieldEncryption, second],
  ])
  await Model.create({
    code: 'x',
    rows: [
      { a: 1, b: 1 },
      { a: 2, b: 2 },
    ],
  })
  await Model.updateOne({}, { $pull: { rows: { b: 1 } } })
  expect((await db.raw(Model))[0].rows.flatMap(Object.values).map(isSealed)).toEqual([true, true])
  expect((await Model.findOne().lean()).rows).toEqual([{ a: 2, b: 2 }])
  expect((await failure(Model.create({ code: 'x' }))).message).toBe('Code taken')
})

test('discriminators encrypt their own fields, also when reached through the base', async () => {
  const Base = await db.model(encrypting({ _id: Number, total: Number }, ['total']))
  const kind = (name, schema) => Base.discriminator(`${Base.modelName}${name}`, schema)
  const [Card, Bank] = ['Card', 'Bank'].map((name, index) =>
    kind(name, encrypting({ token: Number }, ['token'], { secret: key(index + 2) })),
  )
  const Cash = kind('Cash', new Schema({ token: Number }))
  await Base.insertMany([Card, Bank, Cash].map((Model, _id) => new Model({ _id, total: 1, token: 1 })))
  await Card.updateOne({}, { $inc: { total: 1, token: 1 } })
  for (const { modelName } of [Bank, Cash]) await Base.updateOne({ __t: modelName }, { token: 5 })
  expect((await db.raw(Base)).map(({ total, token }) => [isSealed(total), isSealed(token)])).toEqual([
    [true, true],
    [true, true],
    [true, false],
  ])
  const expected = [
    { total: 2, token: 2 },
    { total: 1, token: 5 },
    { total: 1, token: 5 },
  ]
  expect(await Base.find().sort('_id').lean()).toMatchObject(expected)
  expect(await Base.aggregate([{ $sort: { _id: 1 } }])).toMatchObject(expected)
  expect((await failure(Base.updateOne({ __t: Card.modelName }, { token: 'hush' }))).message).toContain('[redacted]')
  expect(await encryptionOf(Card).status()).toMatchObject({ keys: { default: 5 }, pending: 0, blocked: 0 })
})

test('as a global plugin it encrypts the fields that each model has', async () => {
  const connection = await db.connect()
  connection.plugin(fieldEncryption, { fields: ['ssn', 'pin'], secret })
  const With = connection.model('With', new Schema({ ssn: String }))
  const Without = connection.model('Without', new Schema({ name: String }))
  await Promise.all([With.create({ ssn: 'x' }), Without.create({ name: 'y' })])
  expect([isSealed((await db.raw(With))[0].ssn), (await db.raw(Without))[0].name]).toEqual([true, 'y'])
})

test.each([
  ['main', fieldEncryption, secret],
  ['legacy', legacy, 'a passphrase of some length'],
])(
  'the %s entry takes fields with the names of methods, and maps of discriminated subdocuments',
  async (_, plugin, secret) => {
    const names = ['schema', 'isInit', 'isSelected', 'ownerDocument', 'equals', 'hydrate', 'valueOf']
    const definition = Object.fromEntries(names.map((name) => [name, String]))
    const widget = new Schema({}, { _id: false, discriminatorKey: 'type' })
    const schema = new Schema(
      { ...definition, pin: String, widgets: { type: Map, of: widget } },
      { suppressReservedKeysWarning: true },
    )
    schema.path('widgets.$*').discriminator('Lock', new Schema({ code: String }, { _id: false }))
    const Model = await db.model(schema, [[plugin, { fields: ['schema', 'equals', 'pin', 'widgets.$*.code'], secret }]])
    const values = { ...Object.fromEntries(names.map((name) => [name, 'x'])), schema: 'hush-1', equals: 'hush-2' }
    const { _id } = await Model.create({ ...values, widgets: { door: { type: 'Lock', code: 'hush-3' } } })
    await (await Model.findById(_id)).set({ pin: 'hush-4' }).save()
    expect(readable(await db.raw(Model))).not.toContain('hush')
    const found = await Model.findById(_id)
    expect([found.get('schema'), found.get('equals'), found.widgets.get('door').code, found.pin]).toEqual(
      [1, 2, 3, 4].map((n) => `hush-${n}`),
    )
  },
)

test('as a global plugin it compiles whatever Mongoose does, and loses no constraint silently', async () => {
  const connection = await db.connect()
  connection.plugin(fieldEncryption, { fields: ['ssn', 'made'], secret })
  const warnings = []
  async function compile(name, definition, options) {
    const schema = new Schema(definition, options)
    configure(schema, { logger: { error() {}, warn: (message) => warnings.push(message) } })
    const Model = connection.model(name, schema)
    await Model.init()
    return Model
  }
  const Indexed = await compile('Indexed', { ssn: { type: String, index: true } })
  await Indexed.create({ ssn: 'x' })
  expect(isSealed((await db.raw(Indexed))[0].ssn)).toBe(true)
  const Unique = await compile('Unique', { ssn: { type: String, unique: true } })
  expect([(await failure(Unique.create({ ssn: 'x' }))).code, await Unique.find()]).toEqual(['NOT_SEARCHABLE', []])
  await compile('Stamped', {}, { timestamps: { createdAt: 'made' } })
  await compile('Bare', { ssn: String }, { _id: false })
  expect(warnings).toEqual(
    [
      /index of Indexed is left out\./,
      /Unique is left out, so its writes fail/,
      /Stamped\.made stays in plaintext/,
    ].map((each) => expect.stringMatching(each)),
  )
})
