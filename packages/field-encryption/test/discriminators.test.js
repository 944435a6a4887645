import { archiveOf, archiver } from '@goosetrail/archiver'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'
import { failure, isSealed, key } from './support.js'

const db = useDatabase()
const { Schema } = mongoose
const loose = { strict: false }
const retyping = { overwriteDiscriminatorKey: true }

/** Documents 0 to 4 hold `token: 1`: the base's own, two kinds that encrypt it, and a plain kind compiled before and after. */
async function family({ values = ['early', 'card', 'bank', 'late'], plugins = [] } = {}) {
  const Base = await db.model({ _id: Number, name: String, token: Number, kind: values[0].constructor }, plugins, {
    discriminatorKey: 'kind',
  })
  const [Early, Card, Bank, Late] = [undefined, key(1), key(2), undefined].map((secret, index) => {
    const schema = new Schema({ _id: Number, token: Number, ...(index === 1 && { pin: String }) })
    const fields = Object.keys(schema.obj).slice(1)
    if (secret) schema.plugin(fieldEncryption, { fields, searchable: fields, secret })
    return Base.discriminator(`${Base.modelName}Kind${index}`, schema, { value: values[index] })
  })
  for (const [_id, Model] of [Base, Early, Card, Bank, Late].entries()) await Model.create({ _id, token: 1 })
  return { Base, Early, Card, Bank, Late, values }
}

async function expectTokens(Base, tokens, sealed = [false, false, true, true, false]) {
  expect((await Base.find().sort('_id').lean()).map(({ token }) => token)).toEqual(tokens)
  expect((await db.raw(Base)).map(({ token }) => isSealed(token))).toEqual(sealed)
}

async function expectRefused(Base, calls, message) {
  const before = await db.raw(Base)
  for (const call of calls)
    expect(await failure(call), String(call)).toMatchObject({
      code: 'ENCRYPTED_FIELD',
      message: expect.stringMatching(message),
    })
  expect(await db.raw(Base)).toEqual(before)
}

describe.each([
  ['named by text', {}],
  ['named by numbers, with a recorder', { values: [10, 11, 12, 13], plugins: [patchHistory] }],
])('discriminators that store one path in different forms, %s', (_, options) => {
  test('a write through the base stores each document in its own form', async () => {
    const { Base, Early, Late, values } = await family(options)
    const documents = await Base.find().sort('_id')
    await Base.bulkSave(documents.map((document) => document.set({ token: 2 })))
    await expectTokens(Base, [2, 2, 2, 2, 2])
    for (const Plain of [Early, Late]) expect(await Plain.findOne().lean()).not.toHaveProperty('__rev')
    await Base.updateMany({}, { token: 3 })
    await Base.updateMany({ _id: { $gt: 0 } }, { $inc: { token: 1 } })
    await Base.updateMany({ kind: { $in: values.slice(0, 2) } }, { $mul: { token: 2 } })
    await (await Base.findById(0)).set({ token: 5 }).save()
    await expectTokens(Base, [5, 8, 8, 4, 4])

    const upsert = (_id, kind) =>
      Base.updateOne({ _id }, { token: 6, $setOnInsert: { kind } }, { upsert: true, ...loose })
    await upsert(5, values[2])
    await upsert(6, values[3])
    await Base.updateOne({ _id: 7, $or: [{ kind: values[1] }] }, { token: 6 }, { upsert: true })
    await expectTokens(Base, [5, 8, 8, 4, 4, 6, 6, 6], [false, false, true, true, false, true, false, true])
    expect((await Base.distinct('token')).sort()).toEqual([4, 5, 6, 8])
    if (options.plugins) expect((await historyOf(Base).verify({ settleMs: 0 })).drifted).toEqual([])
  })

  test('a condition on the path needs the kind, and is then exact', async () => {
    const { Base, values } = await family(options)
    const from = Base.collection.name
    const Other = await db.model({ _id: Number }, [patchHistory])
    await Other.create({ _id: 1 })
    const joining = ($match) => Other.aggregate([{ $lookup: { from, pipeline: [{ $match }], as: 'found' } }])
    await expectRefused(
      Base,
      [
        () => Base.find({ token: 1 }),
        () => Base.countDocuments({ $or: [{ kind: values[0], token: 1 }, { name: 'n' }] }),
        () => Base.deleteMany({ token: { $ne: 1 } }),
        () => Base.replaceOne({ token: 1 }, { name: 'n' }),
        () => Base.aggregate([{ $match: { token: 1 } }]),
        () => joining({ token: 1 }),
        () => joining({ kind: values[0], token: 1 }),
      ],
      /token is encrypted/,
    )
    for (const [index, kind] of [null, ...values].entries()) {
      const filter = { kind, token: 1 }
      const found = [Base.find(filter), Base.find({ $and: [filter] }), Base.aggregate([{ $match: filter }])]
      for (const each of found) expect(await each).toMatchObject([{ _id: index, token: 1 }])
    }
    expect(await Base.countDocuments({ kind: { $nin: values.slice(1, 3) }, token: 1 })).toBe(3)
  })

  test('a document changes its kind by a replace, and an update that would strand its values is refused', async () => {
    const { Base, Early, Card, Late, values } = await family(options)
    const [early, card, bank, late] = values
    const stray = async () => (await Card.findById(2)).set({ token: 9 })
    await expectRefused(
      Base,
      [
        () => Base.updateOne({ _id: 2 }, { kind: late }, retyping),
        () => Base.updateOne({ _id: 2 }, { kind: bank }, retyping),
        () => Base.updateOne({ _id: 1 }, { kind: card }, retyping),
        () => Base.updateOne({ _id: 2 }, { $unset: { kind: 1 } }, retyping),
        () => Base.updateOne({ _id: 1 }, [{ $set: { kind: card } }], { updatePipeline: true }),
        () => Card.updateOne({}, { kind: late }, retyping),
        ...[Early, Late].flatMap((Plain) => [
          () => Plain.updateOne({}, { kind: card }, retyping),
          () => Plain.insertMany([{ _id: 9, kind: card, token: 9 }], { lean: true }),
          async () => Plain.bulkSave([await stray()]),
        ]),
      ],
      /has encrypted fields of its own/,
    )
    await Base.updateOne({ _id: 2 }, { kind: card, name: 'same' }, retyping)
    await Base.updateOne({ _id: 4 }, { kind: early }, retyping)
    await Base.replaceOne({ _id: 1 }, { kind: card, token: 2 }, retyping)
    await Base.replaceOne({ _id: 3 }, { kind: late, token: 3 }, retyping)
    await expectTokens(Base, [1, 2, 1, 3, 1], [false, true, true, false, false])
    expect((await db.raw(Base)).map(({ kind }) => kind)).toEqual([undefined, card, card, late, early])
    expect(await encryptionOf(Card).status()).toMatchObject({ blocked: 0 })
  })
})

test('a path that only one discriminator has is searched and set through the base', async () => {
  const { Base, Early, Card } = await family()
  await Base.updateOne({ _id: 2 }, { pin: 'hush' }, loose)
  expect(await Base.find({ pin: 'hush' })).toMatchObject([{ _id: 2, pin: 'hush' }])
  expect(JSON.stringify(await db.raw(Card))).not.toContain('hush')

  const $lookup = {
    from: Base.collection.name,
    pipeline: [{ $match: { _id: 2 } }, { $project: { pin: 1 } }],
    as: 'cards',
  }
  for (const aggregate of [
    Early.aggregate([{ $lookup }]),
    Base.aggregate([{ $match: { kind: 'early' } }, { $lookup }]),
  ])
    expect(await aggregate).toMatchObject([{ token: 1, cards: [{ pin: 'hush' }] }])
  const all = await Base.aggregate([{ $lookup }])
  expect(all.map(({ token, cards }) => [token, cards[0].pin])).toEqual(Array(5).fill([1, 'hush']))
})

test('a bulk error shows no plain value of a discriminator', async () => {
  const { Base } = await family()
  const updateOne = { filter: { _id: 2 }, update: { token: 31337, $inc: { name: 1 } } }
  await Base.collection.updateOne({ _id: 2 }, { $set: { name: 'text' } })
  const { writeErrors } = await failure(Base.bulkWrite([{ updateOne }], { skipValidation: true }))
  expect(writeErrors.map(({ err }) => err.op.u)).toEqual([{ $set: {}, $inc: { name: '1' } }])
})

test('a document that was loaded before a change of kind is not saved in the old form', async () => {
  const { Base } = await family()
  const stale = await Base.find({ _id: { $in: [1, 2, 3] } }).sort('_id')
  for (const [_id, kind] of [
    [1, 'card'],
    [2, 'bank'],
    [3, 'late'],
  ])
    await Base.replaceOne({ _id }, { kind, token: 2 }, retyping)
  for (const document of stale)
    expect((await failure(document.set({ token: 9 }).save())).name).toBe('DocumentNotFoundError')
  await expectTokens(Base, [1, 2, 2, 2, 1], [false, true, true, false, false])
})

test('values decrypt wherever a result puts them, whatever kind it names', async () => {
  const { Base, Card } = await family()
  const tokens = (documents) => documents.map(({ token }) => token)
  const $lookup = { from: Base.collection.name, pipeline: [], as: 'all' }
  for (const documents of [
    await Base.find().select('-kind').lean(),
    await Base.aggregate([{ $project: { token: 1 } }]),
    await Base.aggregate([{ $set: { kind: 'early' } }]),
    (await Card.aggregate([{ $lookup }]))[0].all,
    (await db.raw(Base)).map((stored) => Base.hydrate(stored)),
  ])
    expect(tokens(documents)).toEqual([1, 1, 1, 1, 1])

  await Base.updateMany({}, { pin: 'p' }, loose)
  expect((await Base.find().lean()).map(({ pin }) => pin)).toEqual(Array(5).fill('p'))

  const [{ token }] = await db.raw(Base, { _id: 2 })
  await Base.collection.updateOne({ _id: 3 }, { $set: { 'token.c': token.c } })
  expect((await failure(Base.aggregate([{ $project: { token: 1 } }]))).code).toBe('DECRYPTION_FAILED')
})

const kindOf = (Base, value, definition, plugins = []) => {
  const schema = new Schema({ _id: Number, ...definition })
  for (const plugin of plugins) schema.plugin(...[plugin].flat())
  return Base.discriminator(`${Base.modelName}${value}`, schema, { value })
}
const encrypting = (fields, options = { secret: key(1) }) => [fieldEncryption, { fields, ...options }]

test('a projection inside an encrypted value applies to every kind', async () => {
  const parts = () => ({ x: Number, y: Number })
  const Base = await db.model({ _id: Number, own: parts() }, [encrypting(['own'])], { versionKey: false })
  const kinds = [[encrypting(['box'])], [encrypting(['box'], { secret: key(2) })], []].map((plugins, index) =>
    kindOf(Base, `Kind${index}`, { box: parts() }, plugins),
  )
  for (const [_id, Model] of kinds.entries()) await Model.create({ _id, own: { x: 1, y: 2 }, box: { x: 1, y: 2 } })
  for (const Model of [Base, ...kinds]) {
    for (const selected of ['own.x box.x', '-own.y -box.y']) {
      const found = await Model.find().select(selected).lean()
      expect(found.map(({ own, box }) => [own, box])).toEqual(Array(Model === Base ? 3 : 1).fill([{ x: 1 }, { x: 1 }]))
    }
  }
})

test("migrate moves a discriminator's own rows under its own keys, and leaves a plain sibling's alone", async () => {
  const compile = async (keysOf) => {
    const connection = db.connection.useDb(db.connection.name)
    const Base = connection.model(
      'Party',
      new Schema({ _id: Number, tax: String }).plugin(...encrypting(['tax'], keysOf(3))),
    )
    const kinds = [1, 2, undefined].map((byte, index) =>
      kindOf(Base, `Kind${index}`, { pin: String }, [
        patchHistory,
        archiver,
        ...(byte ? [encrypting(['pin'], keysOf(byte))] : []),
      ]),
    )
    await Promise.all(kinds.map((Model) => Model.init()))
    return [Base, kinds]
  }
  const [Old, olds] = await compile((byte) => ({ secret: key(byte) }))
  for (const [_id, Model] of olds.entries()) await Model.create({ _id, tax: 't', pin: 'first' })
  await Old.updateMany({}, { pin: 'second' }, loose)
  await olds[1].insertMany([{ _id: 9, pin: 'unnamed' }], { lean: true })

  const keys = (byte) => ({ default: key(byte), next: key(byte + 10) })
  const [Rotating] = await compile((byte) => ({ keys: keys(byte), activeKey: 'next', allowPlaintext: true }))
  expect(await encryptionOf(Rotating).migrate()).toMatchObject({ left: 0, problems: [] })

  const [Rotated, kinds] = await compile((byte) => ({ keys: { next: keys(byte).next } }))
  expect((await Rotated.findById(9).lean()).pin).toBe('unnamed')
  for (const [_id, Model] of kinds.entries()) {
    expect(await historyOf(Model).at(_id, 1)).toMatchObject({ tax: 't', pin: 'first' })
    expect((await archiveOf(Model).versions(_id)).map(({ document }) => document.pin)).toEqual(['first'])
  }
})

test("a change of kind is refused where it would bring secrets to a sibling's own recorder", async () => {
  const Base = await db.model({ _id: Number })
  const Secret = kindOf(Base, 'Secret', { pin: String }, [encrypting(['pin'])])
  const Recorded = kindOf(Base, 'Recorded', {}, [patchHistory])
  await Promise.all([Secret.create({ _id: 1, pin: 'hush' }), Recorded.create({ _id: 2 })])
  await expectRefused(
    Base,
    [
      () => Base.replaceOne({ _id: 1 }, { __t: 'Recorded' }),
      () => Base.replaceOne({ _id: 2 }, { __t: 'Secret', pin: 'hush' }),
    ],
    /recorders of Recorded/,
  )
  expect((await db.raw(Recorded.Patches)).length).toBe(1)
})

test.each([
  ['fieldEncryption', fieldEncryption],
  ['the legacy entry', legacy],
])('as a global plugin, %s encrypts the fields that a discriminator adds', async (_, plugin) => {
  for (const [index, [fields, again]] of [
    [['ssn']],
    [['name', 'ssn']],
    [['ssn'], ['ssn']],
    [['name', 'ssn'], ['ssn']],
  ].entries()) {
    const connection = await db.connect()
    const secret = 'a passphrase'
    connection.plugin(plugin, { fields, secret })
    const Person = connection.model(
      `${plugin === legacy ? 'Old' : 'New'}Person${index}`,
      new Schema({ _id: Number, name: String }),
    )
    const Staff = kindOf(Person, 'Staff', { ssn: String }, again ? [[plugin, { fields: again, secret }]] : [])
    const Guest = kindOf(Person, 'Guest', {})
    await Staff.create({ _id: 1, name: 'Ann', ssn: 'hush one' })
    await Guest.create({ _id: 2, name: 'Bo' })
    expect(readable(await db.raw(Person))).not.toContain('hush')
    await (await Person.findById(1)).set({ ssn: 'hush two' }).save()
    expect(readable(await db.raw(Person))).not.toContain('hush')
    expect(await Person.find().sort('_id')).toMatchObject([{ name: 'Ann', ssn: 'hush two' }, { name: 'Bo' }])
  }
})
