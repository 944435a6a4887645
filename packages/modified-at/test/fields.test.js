import { definePlugin, withContext } from '@goosetrail/core'
import { modifiedAt } from '@goosetrail/modified-at'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { withoutPreamble } from '../../../testing/src/conformance.js'
import { LONG_AGO, moved, seed, stampsAfter } from './moved.js'

const db = useDatabase()
const one = { _id: 1 }
const pipeline = { updatePipeline: true }
const after = { returnDocument: 'after' }
const ALL = ['1:address.city', '1:name', '1:score']

const definition = () => ({
  _id: Number,
  name: String,
  score: { type: Number, default: 1 },
  note: String,
  tags: [String],
  lines: [{ _id: false, q: Number }],
  address: { city: String, zip: String },
})
const person = (_id, more) => ({
  _id,
  name: 'Ann',
  name_modifiedAt: LONG_AGO,
  score: 5,
  score_modifiedAt: LONG_AGO,
  tags: [],
  lines: [{ q: 1 }],
  address: { city: 'Oslo', zip: '1', city_modifiedAt: LONG_AGO },
  ...more,
})
const fields = [modifiedAt, ['name', 'score', 'address.city']]

describe.each([
  ['alone', []],
  ['beside a recorder', [spy()]],
])('%s', (_, others) => {
  let Model
  const stamps = (write) => moved(db, Model, write)
  beforeAll(async () => {
    Model = await db.model(definition(), [fields, ...others])
  })
  beforeEach(() => seed(Model, person(1)))

  test.each([
    [{ name: 'Bo', score: 5 }, ['1:name']],
    [{ name: 'Ann', 'address.city': 'Oslo', note: 'x' }, []],
    [{ name: '$note' }, ['1:name']],
    [{ name: null }, ['1:name']],
    [{ $unset: { name: 1, 'address.city': 1 } }, ['1:address.city', '1:name']],
    [{ $inc: { score: 1 } }, ['1:score']],
    [{ $inc: { score: 0 } }, []],
    [{ $mul: { score: 2 } }, ['1:score']],
    [{ $mul: { score: 1 } }, []],
    [{ $min: { score: 4 } }, ['1:score']],
    [{ $min: { score: 6 } }, []],
    [{ $max: { score: 6 } }, ['1:score']],
    [{ $max: { score: 4 } }, []],
    [{ $bit: { score: { or: 2 } } }, ['1:score']],
    [{ $rename: { 'address.zip': 'name' } }, ['1:name']],
    [{ $setOnInsert: { name: 'Bo' } }, []],
    [{ address: { city: 'Bergen' } }, ['1:address.city']],
    [{ address: { zip: '2' } }, ['1:address.city']],
    [{ name: 'Bo', name_modifiedAt: LONG_AGO }, ['1:name']],
    [[{ $set: { name: '$address.city', score: '$score' } }], ['1:name']],
    [[{ $set: { address: { city: 'Bergen' } } }], ['1:address.city']],
    [[{ $replaceWith: { _id: 1, name: '$name', score: 6, address: { city: 'Oslo' } } }], ['1:score']],
  ])('%j moves %j, and keeps the other stamps', async (update, expected) => {
    expect(await stampsAfter(db, Model, () => Model.updateOne(one, update, pipeline))).toEqual({
      moved: expected,
      kept: ALL.filter((stamp) => !expected.includes(stamp)),
    })
  })

  test('a new document has a stamp for each value, defaults too, and shows them', async () => {
    await seed(Model)
    const given = Object.freeze({ _id: 3, name: 'Cy' })
    const documents = []
    const write = async () => {
      documents.push(await Model.create({ _id: 1, name: 'Ann' }), ...(await Model.insertMany([{ _id: 2 }])))
      await Model.insertMany([given], { lean: true })
      await Model.bulkWrite([{ insertOne: { document: { _id: 4, address: { city: 'Oslo' } } } }])
    }
    expect(await stamps(write)).toEqual(['1:name', '1:score', '2:score', '3:name', '4:address.city', '4:score'])
    const stored = await db.raw(Model)
    expect(documents.map((doc) => [doc.score_modifiedAt, doc.isModified()])).toEqual(
      stored.slice(0, 2).map((raw) => [raw.score_modifiedAt, false]),
    )
  })

  test('an upsert stamps what it inserts, from its filter too', async () => {
    const upsert = { upsert: true, setDefaultsOnInsert: false }
    const write = async () => {
      await Model.updateOne({ _id: 2, name: 'Bo' }, { note: 'x' }, upsert)
      await Model.updateOne({ $and: [{ _id: 3 }, { 'address.city': 'Oslo' }] }, { note: 'x' }, upsert)
      await Model.updateOne({ _id: 4 }, { $setOnInsert: { name: 'Di' } }, { upsert: true })
      await Model.updateOne(one, { note: 'x', $setOnInsert: { name: 'Di' } }, { upsert: true })
    }
    expect(await stamps(write)).toEqual(['2:name', '3:address.city', '4:name', '4:score'])
  })

  test('a write to many stamps only the documents that it changed, with one time', async () => {
    for (const write of [
      () => Model.updateMany({}, { score: 7 }),
      () => Model.updateMany({}, { $max: { score: 7 } }),
      () => Model.bulkWrite([1, 2, 3].map((_id) => ({ updateOne: { filter: { _id }, update: { score: 7 } } }))),
    ]) {
      await seed(Model, person(1), person(2, { score: 7 }), person(3))
      expect(await stamps(write)).toEqual(['1:score', '3:score'])
      const [first, , third] = await db.raw(Model)
      expect(third.score_modifiedAt).toEqual(first.score_modifiedAt)
    }
  })

  test('the caller sees the new stamps', async () => {
    const doc = await Model.findById(1)
    const shown = () => [doc.name_modifiedAt, doc.address.city_modifiedAt, doc.isModified()]
    for (const write of [
      () => doc.set({ name: 'Bo' }).save(),
      () => doc.set({ address: { city: 'Bergen' } }).save(),
      () => doc.set({ name: 'Cy', 'address.city': 'Moss', 'lines.0.q': 2 }).save(),
      () => Model.bulkSave([doc.set({ name: 'Di' })]),
    ]) {
      expect(await stamps(write)).not.toEqual([])
      const [raw] = await db.raw(Model)
      expect(shown()).toEqual([raw.name_modifiedAt, raw.address.city_modifiedAt, false])
    }
    const found = await Model.findOneAndUpdate(one, { score: 6 }, after)
    expect(found.score_modifiedAt.getTime()).toBeGreaterThan(LONG_AGO.getTime())
    expect(found.score_modifiedAt).toEqual((await db.raw(Model))[0].score_modifiedAt)
    const old = await Model.findOneAndUpdate(one, { score: 7 })
    expect(old.score_modifiedAt).toEqual(found.score_modifiedAt)
    await doc.updateOne({ score: 8 })
    expect([doc.score, doc.score_modifiedAt]).toEqual([5, LONG_AGO])
  })

  test('a save of what another writer has stored already stamps nothing', async () => {
    for (const more of [{}, { 'lines.0.q': 2 }]) {
      await seed(Model, person(1))
      const doc = await Model.findById(1)
      await Model.collection.updateOne(one, { $set: { name: 'Bo' } })
      expect(await stamps(() => doc.set({ name: 'Bo', score: 6, ...more }).save())).toEqual(['1:score'])
      await Model.collection.deleteOne(one)
      await expect(doc.set({ name: 'Cy', 'lines.0.q': 3 }).save()).rejects.toThrow(/No (matching )?document found/)
    }
  })

  test('overwriting an object keeps the stamps of its unchanged values, and is no modification', async () => {
    const write = () => Model.updateOne(one, { address: { city: 'Oslo', zip: '1' } })
    expect(await write()).toMatchObject({ matchedCount: 1, modifiedCount: 0 })
    await Model.updateOne(one, { address: { city: 'Oslo', city_modifiedAt: new Date(5) } })
    expect((await db.raw(Model))[0].address).toEqual({ city: 'Oslo', city_modifiedAt: LONG_AGO })
  })

  test('a stamp goes with its object, and can be set or removed by name', async () => {
    await Model.updateOne(one, { name: 'Ann', name_modifiedAt: new Date(5), $unset: { address: 1 } })
    await Model.updateOne(one, { score: 5, $unset: { score_modifiedAt: 1, 'address.city': 1 } })
    const [{ __rev, ...raw }] = await db.raw(Model)
    expect(raw).toEqual({ _id: 1, name: 'Ann', name_modifiedAt: new Date(5), score: 5, tags: [], lines: [{ q: 1 }] })
  })

  test('modifiedAt: false stamps nothing, in any call', async () => {
    const off = { modifiedAt: false }
    const write = async () => {
      await (await Model.findById(1)).set({ name: 'a' }).save(off)
      await Model.bulkSave([(await Model.findById(1)).set({ name: 'b' })], off)
      await Model.create([{ _id: 2 }], off)
      await Model.insertMany([{ _id: 3 }], off)
      await Model.updateOne(one, { name: 'c' }, off)
      await Model.updateMany({}, { $inc: { score: 1 } }, off)
      await Model.findOneAndUpdate(one, { name: 'd' }, off)
      await Model.bulkWrite([{ updateOne: { filter: one, update: { name: 'e' } } }], off)
      await Model.bulkWrite([{ updateOne: { filter: one, update: { name: 'f' }, ...off } }])
      await withContext({ skip: ['modified-at'] }, () => Model.updateOne(one, { name: 'g' }))
    }
    expect(await stamps(write)).toEqual([])
    await expect(Model.updateOne(one, { name: 'h' }, { modifiedAt: 'no' })).rejects.toMatchObject({
      code: 'INVALID_OPTION',
    })
    expect((await db.raw(Model)).map(({ name }) => name)).toEqual(['g', undefined, undefined])
  })

  test('a replace is stamped only with modifiedAt: true', async () => {
    const replacement = { name: 'Ann', score: 6, address: { city: 'Oslo' } }
    for (const replace of [
      (options) => Model.replaceOne(one, replacement, options),
      (options) => Model.findOneAndReplace(one, replacement, options),
      async (options) => (await Model.findById(1)).replaceOne(replacement, options),
      (options) => Model.bulkWrite([{ replaceOne: { filter: one, replacement } }], options),
    ]) {
      await seed(Model, person(1))
      expect(await stampsAfter(db, Model, () => replace({ modifiedAt: true }))).toEqual({
        moved: ['1:score'],
        kept: ['1:address.city', '1:name'],
      })
      expect(await stampsAfter(db, Model, () => replace({}))).toEqual({ moved: [], kept: [] })
    }
  })

  test('a collation hides no change, and an unchanged first match is not passed over', async () => {
    await seed(Model, person(1), person(2, { name: 'Bo' }))
    expect(await stamps(() => Model.updateOne({}, { name: 'Ann' }))).toEqual([])
    const collation = { locale: 'en', strength: 1 }
    expect(await stamps(() => Model.updateOne({ name: 'ann' }, { name: 'ANN' }, { collation }))).toEqual(['1:name'])
    expect((await db.raw(Model)).map(({ name }) => name)).toEqual(['ANN', 'Bo'])
  })

  test('a position in an unwatched array is still a position', async () => {
    expect(await stamps(() => Model.updateOne(one, { name: 'Bo', 'lines.0.q': 2 }))).toEqual(['1:name'])
    expect((await db.raw(Model))[0].lines).toEqual([{ q: 2 }])
  })

  test('a path through a value that is no object fails as it does without the plugin', async () => {
    for (const address of [null, 'text', [{ city: 'Oslo' }]]) {
      await seed(Model, person(1, { address }))
      const plain = await Model.collection.updateOne(one, { $set: { 'address.city': 'x' } }).catch((e) => e)
      const [code, message] = [plain.code, expect.stringContaining(withoutPreamble(plain.message))]
      const update = { name: 'Bo', 'address.city': 'x' }
      await expect(Model.updateOne(one, update)).rejects.toMatchObject({ code, message })
      await expect(Model.updateMany({}, update)).rejects.toMatchObject({ code, message })
      await expect(Model.bulkWrite([{ updateOne: { filter: one, update } }])).rejects.toMatchObject({ code })
      if (isReplicaSet) {
        const inTransaction = db.connection.transaction((session) => Model.updateOne(one, update, { session }))
        await expect(inTransaction).rejects.toMatchObject({ code, message })
      }
      expect(await db.raw(Model)).toEqual([person(1, { address })])
    }
  })
})

describe('round trips', () => {
  let Model
  beforeAll(async () => {
    Model = await db.model(definition(), [fields], { timestamps: true })
  })
  beforeEach(() => seed(Model, person(1, { __v: 0 })))

  test('a save or a $set of a watched value takes one', async () => {
    const doc = await Model.findById(1)
    const pushing = () => doc.tags.push('a') && doc.set({ name: 'Cy', 'address.city': 'Moss' }).save()
    for (const [write, command] of [
      [() => doc.set({ name: 'Bo' }).save(), 'findAndModify'],
      [() => doc.set({ address: { city: 'Bergen' }, note: undefined }).save(), 'findAndModify'],
      [() => doc.set({ name: 'Al' }).save({ writeConcern: { w: 0 } }), 'findAndModify'],
      [pushing, 'update'],
      [() => Model.updateOne(one, { name: 'Di', 'address.city': 'Alta', tags: ['b'] }), 'update'],
      [() => Model.updateMany({}, { score: 6 }), 'update'],
      [() => Model.findOneAndUpdate(one, { score: 7 }, after), 'findAndModify'],
      [() => Model.bulkWrite([8, 9].map((score) => ({ updateOne: { filter: one, update: { score } } }))), 'update'],
      [() => Model.create({ _id: 2 }), 'insert'],
      [() => Model.insertMany([{ _id: 3 }, { _id: 4 }]), 'insert'],
    ]) {
      let commands
      expect(await moved(db, Model, async () => (commands = await db.commands(write)))).not.toEqual([])
      expect(commands, String(write)).toEqual([command])
    }
  })

  test.runIf(isReplicaSet)("a save in the caller's transaction takes one, and is undone with it", async () => {
    const session = await db.connection.startSession()
    session.startTransaction()
    const doc = await Model.findById(1).session(session)
    for (const values of [{ name: 'Bo' }, { 'address.city': 'Moss' }])
      expect(await db.commands(() => doc.set(values).save())).toHaveLength(1)
    expect(doc.address.city_modifiedAt).not.toEqual(LONG_AGO)
    await session.abortTransaction()
    await session.endSession()
    expect(await db.raw(Model)).toEqual([person(1, { __v: 0 })])
  })

  test('a write that touches no watched path is sent as it is', async () => {
    const write = async () => {
      await Model.updateMany({}, { note: 'x', 'address.zip': '2', $push: { tags: 'a' } })
      await Model.updateOne(one, [{ $set: { note: '$name' } }, { $unset: 'tags' }], pipeline)
      await Model.updateOne({ _id: 2 }, { note: 'x' }, { upsert: true, setDefaultsOnInsert: false })
      await Model.replaceOne({ _id: 2 }, { name: 'Bo' })
      await Model.deleteOne({ _id: 2 })
    }
    expect(await db.commands(write)).toEqual(['update', 'update', 'update', 'update', 'delete'])
    expect((await db.raw(Model))[0]).not.toHaveProperty('__rev')
  })
})

test('beside a recorder, stamps go out with the write where they are certain', async () => {
  const watcher = spy()
  const Model = await db.model(definition(), [[modifiedAt, ['name', 'score', 'address.city', 'lines.q']], watcher])
  await seed(Model, person(1), person(2, { name: 'Cy', lines: [{ q: 2 }] }), person(3))
  const doc = await Model.findById(1)
  for (const [write, expected, count] of [
    [() => doc.set({ name: 'Bo', 'address.city': 'Moss' }).save(), ['1:address.city', '1:name'], 1],
    [() => Model.updateOne(one, { score: 6, note: 'x' }), ['1:score'], 1],
    [() => Model.updateMany({}, { $inc: { score: 1 } }), ['1:score', '2:score', '3:score'], 1],
    [() => Model.updateMany({}, { name: 'Cy' }), ['1:name', '3:name'], isReplicaSet ? 2 : 1],
    [() => Model.updateMany({}, { 'lines.0.q': 2 }), ['1:lines.0.q', '3:lines.0.q'], isReplicaSet ? 2 : 1],
  ]) {
    let commands
    expect(await moved(db, Model, async () => (commands = await db.commands(write)))).toEqual(expected)
    expect(commands.filter((name) => /^(update|findAndModify)$/.test(name))).toHaveLength(count)
    const { id, after } = watcher.changes.at(-1)
    expect([after]).toEqual(await db.raw(Model, { _id: id }, { projection: { __rev: 0 } }))
  }
  expect(doc.name_modifiedAt).toEqual(watcher.changes[0].at)
})

test("a collection's default collation hides no change", async () => {
  const Model = await db.model(definition(), [fields], { collation: { locale: 'en', strength: 1 } })
  await seed(Model, person(1))
  expect(await Model.collection.countDocuments({ name: 'ANN' })).toBe(1)
  const doc = await Model.findById(1)
  expect(await moved(db, Model, () => doc.set({ name: 'ANN' }).save())).toEqual(['1:name'])
})

test("a subdocument's timestamp is no change of the subdocument", async () => {
  const profile = new mongoose.Schema({ bio: String }, { _id: false, timestamps: { createdAt: false } })
  const Model = await db.model({ _id: Number, profile }, [[modifiedAt, ['profile']]])
  await Model.create({ _id: 1, profile: { bio: 'a' } })
  expect(await moved(db, Model, () => Model.updateOne(one, { 'profile.bio': 'a' }))).toEqual(['1:profile.updatedAt'])
  expect(await moved(db, Model, () => Model.updateOne(one, { profile: { bio: 'a' } }))).toEqual(['1:profile.updatedAt'])
  expect(await moved(db, Model, () => Model.updateOne(one, { 'profile.bio': 'b' }))).toContain('1:profile')
})

describe.runIf(!isReplicaSet)('without a transaction, when another write lands before the stamp', () => {
  let Model
  let meanwhile
  const interloper = definePlugin('interloper', () => ({
    watches: () => false,
    async amend() {
      const write = meanwhile
      meanwhile = undefined
      await write?.()
    },
  }))
  beforeAll(async () => {
    Model = await db.model(definition(), [[modifiedAt, ['score', 'address.city', 'lines.$.q']], interloper])
  })
  beforeEach(() => seed(Model, person(1, { lines: [{ q: 1 }, { q: 2 }] })))

  test('the later stamp stays', async () => {
    const later = new Date('2999-01-01')
    meanwhile = () => Model.collection.updateOne(one, { $set: { score: 9, score_modifiedAt: later } })
    await Model.updateOne(one, { $inc: { score: 1 } })
    expect(await db.raw(Model)).toMatchObject([{ score: 9, score_modifiedAt: later }])
  })

  test('the stamp follows its element, and brings back no object', async () => {
    meanwhile = () => Model.collection.updateOne(one, { $pop: { lines: -1 }, $unset: { address: 1 } })
    await Model.updateOne(one, { 'address.city': 'Moss', $inc: { 'lines.1.q': 1 } })
    const [{ lines, address }] = await db.raw(Model)
    expect([lines, address]).toEqual([[{ q: 3, q_modifiedAt: expect.any(Date) }], undefined])
  })
})
