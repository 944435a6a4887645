import { definePlugin, matchPaths, withContext } from '@goosetrail/core'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const plugin = (name, stages) => definePlugin(name, () => stages)
const visible = (Model) => db.raw(Model, {}, { projection: { __rev: 0, __v: 0 } })

const flag = plugin('flag', {
  scope: () => ({ gone: { $ne: true } }),
  rewrite: (write) =>
    write.kind === 'delete'
      ? { ...write, kind: 'update', update: { $set: { gone: true } }, intent: 'hide' }
      : undefined,
})

const word = matchPaths(['word'])
const reverse = (text) => [...text].reverse().join('')
const reverseIn = (doc) => word.map(doc, reverse)
const mirror = (ready) =>
  plugin('mirror', {
    ready,
    encode: (operation) => ({
      ...operation,
      ...(operation.filter && { filter: reverseIn(operation.filter) }),
      ...(operation.document && { document: reverseIn(operation.document) }),
      ...(operation.update?.$set && { update: { ...operation.update, $set: reverseIn(operation.update.$set) } }),
    }),
    decode: (result, operation) => (operation?.kind === 'distinct' ? result.map(reverse) : reverseIn(result)),
    secrets: { paths: word, seal: reverse, open: reverse },
  })

const counter = plugin('counter', {
  untracked: ['writes', 'items.seen'],
  amend: (change, { current }) => ({
    writes: (current.writes ?? 0) + 1,
    ...(current.items?.[0] && { 'items.0.seen': change.at }),
  }),
})

test('scope narrows every read and write', async () => {
  const Model = await db.model({ _id: Number, n: Number, gone: Boolean }, [flag])
  await Model.create([{ _id: 1 }, { _id: 2, gone: true }])
  await Model.updateMany({}, { n: 1 })
  await Model.bulkWrite([{ updateOne: { filter: { _id: 2 }, update: { n: 2 } } }])
  const from = Model.collection.name
  const joins = [
    { $lookup: { from, pipeline: [], as: 'a' } },
    { $graphLookup: { from, startWith: [1, 2], connectFromField: 'x', connectToField: '_id', as: 'b' } },
    { $facet: { all: [{ $unionWith: from }] } },
  ]
  expect(await Model.aggregate(joins)).toMatchObject([
    { all: [{ _id: 1, a: [{ _id: 1 }], b: [{ _id: 1 }] }, { _id: 1 }] },
  ])
  const reads = [
    Model.distinct('_id'),
    Model.countDocuments(),
    Model.exists({ _id: 2 }),
    Model.find({ _id: 2 }).cursor().next(),
  ]
  expect(await Promise.all(reads)).toEqual([[1], 1, null, null])
  expect(await visible(Model)).toEqual([
    { _id: 1, n: 1 },
    { _id: 2, gone: true },
  ])
})

test.each([
  ['alone', false],
  ['beside a recorder', true],
])('a rewritten delete returns what a delete returns, %s', async (_, watched) => {
  const watcher = spy()
  const Model = await db.model({ _id: Number, n: Number }, watched ? [flag, watcher] : [flag])
  await Model.collection.insertMany([1, 2, 3, 4, 5].map((_id) => ({ _id })))
  expect(await Model.deleteOne({ _id: 1 })).toEqual({ acknowledged: true, deletedCount: 1 })
  expect(await Model.findOneAndDelete({ _id: 2 }).lean()).toEqual({ _id: 2 })
  const bulk = [
    { updateOne: { filter: { _id: 3 }, update: { n: 1 } } },
    { deleteMany: { filter: { _id: { $lt: 5 } } } },
  ]
  expect(await Model.bulkWrite(bulk)).toMatchObject({ matchedCount: 1, modifiedCount: 1, deletedCount: 2 })
  expect((await db.raw(Model)).map(({ gone }) => gone)).toEqual([true, true, true, true, undefined])
  expect(watcher.changes.filter(({ intent }) => intent === 'hide')).toHaveLength(watched ? 4 : 0)
})

test.each([
  ['at once', undefined],
  ['after a wait', () => Promise.resolve()],
])('values are encoded and decoded on every path, when ready %s', async (_, ready) => {
  const watcher = spy()
  const Model = await db.model({ _id: Number, word: String }, [watcher, mirror(ready)])
  await Model.create({ _id: 1, word: 'abc' })
  const reads = [
    await Model.findOneAndUpdate({ word: 'abc' }, { word: 'def' }, { returnDocument: 'after' }),
    ...(await Model.find({ word: 'def' }).lean()),
    await Model.find().cursor().addCursorFlag('noCursorTimeout', false).next(),
    ...(await Model.aggregate([{ $match: {} }])),
  ]
  expect([...reads.map((doc) => doc.word), ...(await Model.distinct('word'))]).toEqual(Array(5).fill('def'))
  expect(await visible(Model)).toEqual([{ _id: 1, word: 'fed' }])
  const change = watcher.changes[1]
  expect([change.after.word, change.stored.after.word, change.storedForm({ word: 'xy' }, [])]).toEqual([
    'def',
    'fed',
    { word: 'yx' },
  ])
})

test('an update can be derived from each document, with no lost update', async () => {
  const doubling = plugin('doubling', {
    encode: (write) =>
      write.kind === 'update'
        ? { ...write, derive: (current) => ({ $set: { n: (current?.plain.n ?? 0.5) * 2 } }) }
        : undefined,
  })
  const Model = await db.model({ _id: Number, n: Number }, [doubling])
  await Model.updateOne({ _id: 1 }, { n: 0 }, { upsert: true })
  await Promise.all([...Array(5)].flatMap(() => [Model.updateOne({}, { n: 0 }), Model.updateMany({}, { n: 0 })]))
  expect(await visible(Model)).toEqual([{ _id: 1, n: 1024 }])
})

test('amendments are stored, shown to the caller, and lost to no concurrent writer', async () => {
  const watcher = spy()
  const Model = await db.model({ _id: Number, n: Number, writes: Number, items: [{ seen: Date }] }, [counter, watcher])
  const [doc] = await Model.insertMany([{ _id: 1, items: [{}] }, { _id: 2 }])
  expect([doc.writes, doc.items[0].seen]).toEqual([1, watcher.changes[0].at])
  await doc.set({ n: 1 }).save()
  expect([doc.writes, doc.isModified()]).toEqual([2, false])
  expect((await Model.findOneAndUpdate({ _id: 1 }, { n: 2 }, { returnDocument: 'after' })).writes).toBe(3)
  await Promise.all(
    [...Array(6)].flatMap(() => [
      Model.updateOne({ _id: 1 }, { $inc: { n: 1 } }),
      Model.updateMany({}, { $inc: { n: 1 } }),
    ]),
  )
  expect((await db.raw(Model)).map(({ writes }) => writes)).toEqual([15, 7])
})

test('when amend throws, a transaction undoes the write, and otherwise it stands and is recorded', async () => {
  const watcher = spy()
  const picky = plugin('picky', {
    amend: ({ after }) => (after.n < 0 ? Promise.reject(new Error('negative')) : undefined),
  })
  const Model = await db.model({ _id: Number, n: Number }, [picky, watcher])
  await expect(Model.create({ _id: 2, n: -1 })).rejects.toMatchObject({ code: 'AMEND_FAILED', stored: false })
  await Model.create({ _id: 1, n: 1 })
  await expect(Model.updateOne({}, { n: -1 })).rejects.toMatchObject({ code: 'AMEND_FAILED', stored: !isReplicaSet })
  expect(await visible(Model)).toEqual([watcher.changes.at(-1).after].map(({ _id, n }) => ({ _id, n })))
  expect(watcher.changes).toHaveLength(isReplicaSet ? 1 : 2)
})

test('the order of registration changes nothing', async () => {
  const run = async (reversed) => {
    const watcher = spy()
    const plugins = [flag, mirror(), counter, watcher]
    const Model = await db.model({ _id: Number, word: String }, reversed ? plugins.reverse() : plugins)
    await Model.create({ _id: 1, word: 'abc' })
    await Model.deleteOne({ word: 'abc' })
    return [await visible(Model), watcher.changes.map(({ diff }) => diff)]
  }
  const result = await run(false)
  expect(result[0]).toEqual([{ _id: 1, word: 'cba', gone: true, writes: 2 }])
  expect(await run(true)).toEqual(result)
})

test('contexts nest, merge, start a lazy query, and stay apart under concurrency', async () => {
  const watcher = spy()
  const Model = await db.model({ _id: Number, n: Number }, [watcher])
  const user = new Model({ _id: 99 })
  await withContext({ actor: 'ann', meta: { a: 1 } }, async () => {
    await new Model({ _id: 1 }).save({ trail: { actor: user } })
    await withContext({ reason: 'why', meta: { b: 2 } }, () => Model.updateOne({}, { n: 1 }))
    await Model.updateOne({}, { n: 2 }, { trail: { actor: user, reason: 'once' } })
  })
  await Model.findByIdAndUpdate(1, { n: 3 }, { trail: { actor: user } })
  await Model.where({ _id: 1 })
    .updateOne({ n: 4 })
    .setOptions({ trail: { actor: user } })
  await Model.where({ _id: 1 }).updateMany({}, { n: 5 }, { trail: { actor: user } })
  await (await Model.findById(1)).updateOne({ n: 6 }, { trail: { actor: user } })
  expect(watcher.changes.splice(3).map(({ context }) => context.actor)).toEqual([99, 99, 99, 99])
  const { id } = watcher.changes[0].context
  expect(watcher.changes.splice(0).map(({ context }) => context)).toEqual([
    { id, actor: 99, meta: { a: 1 } },
    { id, actor: 'ann', reason: 'why', meta: { a: 1, b: 2 } },
    { id, actor: 99, reason: 'once', meta: { a: 1 } },
  ])

  await Promise.all(
    [...Array(10).keys()].map((actor) => withContext({ actor }, () => Model.updateOne({ _id: 1 }, { n: actor + 10 }))),
  )
  expect(watcher.changes.map(({ after, context }) => after.n - context.actor)).toEqual(Array(10).fill(10))
  expect(new Set(watcher.changes.map(({ context }) => context.id)).size).toBe(10)
})

test('every kind of call takes the trail option', async () => {
  const watcher = spy()
  const Model = await db.model({ _id: Number, n: Number }, [watcher])
  const options = { trail: Object.freeze({ actor: 'bo' }) }
  const [doc] = await Model.create([{ _id: 1 }], options)
  await Model.insertMany([{ _id: 2 }], options)
  await Model.bulkSave([doc.set({ n: 1 })], options)
  await Model.bulkWrite([{ deleteOne: { filter: { _id: 2 } } }], options)
  await doc.deleteOne(options)
  expect(watcher.changes.map(({ context }) => context.actor)).toEqual(Array(5).fill('bo'))
  expect(watcher.changes.map(({ source }) => source.document?._id)).toEqual([1, 2, 1, undefined, 1])
})

test('a bad context is refused before anything is written', async () => {
  const Model = await db.model({}, [spy()])
  const meta = {}
  meta.self = meta
  expect(() => withContext({ user: 1, actr: 1 }, () => {})).toThrow(/unknown option `user`/)
  expect(() => withContext({}, Model.find())).toThrow(/takes a function/)
  await expect(new Model().save({ trail: { reson: 'x' } })).rejects.toThrow('Did you mean `reason`?')
  await expect(withContext({ meta }, () => Model.create({}))).rejects.toThrow(/circular/)
  expect(await db.raw(Model)).toEqual([])
})

test("a subdocument's own updatedAt is no change", async () => {
  const watcher = spy()
  const Model = await db.model({ items: [new mongoose.Schema({ n: Number }, { timestamps: true })] }, [watcher])
  await Model.create({ items: [{ n: 1, updatedAt: new Date(0) }] })
  await Model.updateOne({ 'items.n': 1 }, { 'items.$.n': 1 })
  expect(watcher.changes).toHaveLength(1)
})
