import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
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
    const { Base, values } = await family(options)
    const documents = await Base.find().sort('_id')
    await Base.bulkSave(documents.map((document) => document.set({ token: 2 })))
    await expectTokens(Base, [2, 2, 2, 2, 2])
    await Base.updateMany({}, { token: 3 })
    await Base.updateMany({ _id: { $gt: 0 } }, { $inc: { token: 1 } })
    await Base.updateMany({ kind: { $in: values.slice(0, 2) } }, { $mul: { token: 2 } })
    await (await Base.findById(0)).set({ token: 5 }).save()
    await expectTokens(Base, [5, 8, 8, 4, 4])

    const upsert = (_id, kind) =>
      Base.updateOne({ _id }, { token: 6, $setOnInsert: { kind } }, { upsert: true, ...loose })
    await upsert(5, values[2])
    await upsert(6, values[3])
    await expectTokens(Base, [5, 8, 8, 4, 4, 6, 6], [false, false, true, true, false, true, false])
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
        () => Base.countDocuments({ $or: [{ kind: values[0], token: 1 }] }),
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
