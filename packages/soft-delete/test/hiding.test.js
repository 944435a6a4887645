import { definePlugin } from '@goosetrail/core'
import { softDelete } from '@goosetrail/soft-delete'
import { major, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { failure, ids, seed } from './seed.js'

const db = useDatabase()
const point = (x) => ({ type: 'Point', coordinates: [x, 0] })
const posts = [
  { _id: 1, title: 'red one', next: 2, at: point(1) },
  { _id: 2, title: 'red two', next: 3, at: point(2), deleted: true },
  { _id: 3, title: 'red three', at: point(3), deleted: false },
  { _id: 4, title: 'blue', at: point(4), deleted: null },
]

describe.each(['$ne', 'strict'])('in mode %s', (mode) => {
  let Post
  let List
  const deleted = async () => (await db.raw(Post, { _id: 2 }))[0]

  beforeAll(async () => {
    const schema = new mongoose.Schema({ _id: Number, title: String, next: Number, at: {} })
    schema.index({ title: 'text' }).index({ at: '2dsphere' })
    Post = await db.model(schema, [[softDelete, { mode }]])
    const other = definePlugin('other', () => ({}))
    List = await db.model({ _id: Number, posts: [{ type: Number, ref: Post.modelName }] }, [other], {
      autoCreate: false,
    })
    await seed(List, [{ _id: 1, posts: [1, 2] }])
  })
  beforeEach(() => seed(Post, posts))

  test('every read leaves deleted documents out, and a missing flag means live', async () => {
    const reads = {
      find: (options) => Post.find({}, null, options).then(ids),
      where: (options) => Post.where('_id').gt(0).setOptions(options).lean().then(ids),
      distinct: (options) => Post.distinct('_id', {}, options),
      cursor: async (options) => {
        const found = []
        for await (const post of Post.find({}, null, options).cursor()) found.push(post)
        return ids(found)
      },
      aggregate: (options) => Post.aggregate([{ $project: { _id: 1 } }], options).then(ids),
      'aggregate cursor': async (options) => {
        const found = []
        for await (const post of Post.aggregate([{ $match: {} }], options).cursor()) found.push(post)
        return ids(found)
      },
    }
    for (const [options, expected] of [
      [{}, [1, 3, 4]],
      [{ withDeleted: 'false' }, [1, 3, 4]],
      [{ middleware: major > 8 ? false : undefined }, [1, 3, 4]],
      [{ withDeleted: true }, [1, 2, 3, 4]],
      [{ onlyDeleted: true }, [2]],
    ]) {
      for (const [name, read] of Object.entries(reads)) expect(await read(options), name).toEqual(expected)
      expect(await Post.countDocuments({}, options)).toBe(expected.length)
      expect(await Post.estimatedDocumentCount(options)).toBe(expected.length)
      expect(Boolean(await Post.exists({ _id: 2 }, options))).toBe(expected.includes(2))
      expect(Boolean(await Post.findById(2, null, options))).toBe(expected.includes(2))
    }
  })

  test('the helpers take a boolean, and the last one wins', async () => {
    for (const start of [() => Post.find(), () => Post.aggregate()]) {
      expect(ids(await start().withDeleted())).toEqual([1, 2, 3, 4])
      expect(ids(await start().withDeleted(false))).toEqual([1, 3, 4])
      expect(ids(await start().withDeleted().onlyDeleted())).toEqual([2])
      expect(ids(await start().onlyDeleted().withDeleted())).toEqual([1, 2, 3, 4])
    }
    expect(ids(await Post.find().onlyDeleted().clone())).toEqual([2])
  })

  test('a filter that names the flag turns hiding off, just where it does', async () => {
    for (const [filter, expected] of [
      [{ deleted: true }, [2]],
      [{ $and: [{ deleted: true }, { _id: 2 }] }, [2]],
      [{ $or: [{ deleted: true }, { _id: 1 }] }, [1, 2]],
      [{ $or: [{ deleted: false }, { _id: 2 }] }, [3]],
      [{ $nor: [{ deleted: false }] }, [1, 2, 4]],
      [{ $nor: [{ deleted: true, _id: 9 }] }, [1, 3, 4]],
    ]) {
      const given = structuredClone(filter)
      expect(ids(await Post.find(given))).toEqual(expected)
      expect(ids(await Post.aggregate([{ $match: given }]))).toEqual(expected)
      expect(given).toEqual(filter)
    }
    expect(ids(await Post.aggregate([{ $sort: { _id: 1 } }, { $match: { deleted: true } }]))).toEqual([2])
  })

  test('stages that must come first stay first', async () => {
    expect(ids(await Post.aggregate([{ $match: { $text: { $search: 'red' } } }]))).toEqual([1, 3])
    expect(ids(await Post.aggregate([{ $geoNear: { near: point(0), distanceField: 'far' } }]))).toEqual([1, 3, 4])
    expect(await Post.aggregate([{ $collStats: { count: {} } }])).toMatchObject([{ count: 4 }])
    expect(ids(await Post.find({ $text: { $search: 'red' } }))).toEqual([1, 3])
  })

  test('populate hides deleted documents, unless its options ask for them', async () => {
    const populated = async (options) => ids((await List.findOne().populate({ path: 'posts', options })).posts)
    expect(await populated()).toEqual([1])
    expect(await populated({ withDeleted: true })).toEqual([1, 2])
    expect(await populated({ onlyDeleted: true })).toEqual([2])
  })

  test('joins into the collection are filtered, from any model with a plugin', async () => {
    const from = Post.collection.name
    const lookup = { $lookup: { from, localField: 'posts', foreignField: '_id', as: 'found' } }
    const graph = { from, startWith: 1, connectFromField: 'next', connectToField: '_id', as: 'found' }
    const found = async (stages, options) => ids((await List.aggregate(stages, options))[0].found)

    expect(await found([lookup])).toEqual([1])
    expect(await found([lookup], { withDeleted: true })).toEqual([1, 2])
    expect(await found([{ $lookup: { ...lookup.$lookup, pipeline: [{ $match: { deleted: true } }] } }])).toEqual([2])
    expect(await found([{ $graphLookup: graph }])).toEqual([1])
    expect(await found([{ $graphLookup: graph }], { withDeleted: true })).toEqual([1, 2, 3])
    expect(await found([{ $facet: { inner: [lookup] } }, { $replaceWith: { $first: '$inner' } }])).toEqual([1])
    expect(ids(await List.aggregate([{ $match: { _id: 0 } }, { $unionWith: from }]))).toEqual([1, 3, 4])
    const [trashed] = await Post.aggregate([{ $lookup: { ...lookup.$lookup, localField: 'next' } }]).onlyDeleted()
    expect([trashed._id, ids(trashed.found)]).toEqual([2, [3]])
  })

  test('every write spares deleted documents', async () => {
    const filter = { _id: 2 }
    const change = { title: 'changed' }
    await Post.updateOne(filter, change)
    await Post.updateMany({}, change)
    await Post.replaceOne(filter, change)
    await Post.findOneAndUpdate(filter, change)
    await Post.findOneAndReplace(filter, change)
    await (await Post.findOne(filter).withDeleted()).updateOne(change)
    await Post.bulkWrite([
      { updateOne: { filter, update: change } },
      { updateMany: { filter, update: change } },
      { replaceOne: { filter, replacement: change } },
    ])
    await Post.deleteMany({}, { softDelete: false })
    expect(await db.raw(Post)).toEqual([posts[1]])

    await Post.updateOne(filter, { title: 'a' }).withDeleted()
    await Post.bulkWrite([{ updateOne: { filter, update: { next: 9 } } }], { withDeleted: true })
    expect(await deleted()).toMatchObject({ title: 'a', next: 9, deleted: true })
  })

  test('a document loaded with withDeleted saves, and stays deleted', async () => {
    for (const [index, selection] of [undefined, 'title', '-deleted'].entries()) {
      const post = await Post.findById(2, selection).withDeleted()
      await post.set({ title: `saved ${index}` }).save()
      expect(await deleted()).toMatchObject({ title: `saved ${index}`, deleted: true })
      await Post.bulkSave([post.set({ title: `bulk ${index}` })])
      expect(await deleted()).toMatchObject({ title: `bulk ${index}`, deleted: true })
    }
    await (await Post.findById(2).withDeleted()).set({ deleted: false }).save()
    expect((await deleted()).deleted).toBe(false)
  })

  test('a save of a document that was deleted after loading is a miss, and undeletes nothing', async () => {
    const post = await Post.findById(1)
    await Post.deleteOne({ _id: 1 })
    expect((await failure(() => post.set({ title: 'late' }).save())).name).toBe('DocumentNotFoundError')
    expect(await db.raw(Post, { _id: 1 })).toEqual([{ ...posts[0], deleted: true }])

    await post.save({ withDeleted: true })
    expect(await db.raw(Post, { _id: 1 })).toMatchObject([{ title: 'late', deleted: true }])
  })

  test('new documents, and restored ones, hold what the mode says', async () => {
    await Post.create({ _id: 5 })
    await Post.updateOne({ _id: 6 }, { title: 'new' }, { upsert: true })
    await Post.restoreOne({ _id: 2 })
    const flags = (await db.raw(Post, { _id: { $in: [2, 5, 6] } })).map((post) => post.deleted)
    expect(flags).toEqual(Array(3).fill(mode === 'strict' ? false : undefined))
  })

  test('a read by id agrees with the server, whatever the flag holds', async () => {
    const flags = [undefined, null, false, true, 0, 1, 'true', [], [true], [false], [true, null], { a: true }]
    await seed(
      Post,
      flags.map((deleted, _id) => ({ _id, title: 'one', ...(deleted !== undefined && { deleted }) })),
    )
    for (const options of [{}, { onlyDeleted: true }, { projection: { title: 1 } }, { projection: { deleted: 0 } }]) {
      const found = await Promise.all(flags.map((_, _id) => Post.findById(_id).setOptions(options).lean()))
      expect(found.filter(Boolean)).toEqual(await Post.find().setOptions(options).sort('_id').lean())
    }
    expect(await db.commands(() => Promise.all([0, 3, 99].map((_id) => Post.findById(_id))))).toHaveLength(3)
  })

  test('alone, it adds no round trip', async () => {
    const post = await Post.findById(1)
    const commands = await db.commands(async () => {
      await Post.find()
      await post.deleteOne()
      await post.restoreOne()
      await Post.findOneAndDelete({ _id: 3 })
      await Post.bulkWrite([{ deleteOne: { filter: { _id: 4 } } }])
      await Post.deleteMany()
      await Post.restoreMany()
    })
    expect(commands).toEqual(['find', 'update', 'update', 'findAndModify', 'update', 'update', 'update'])
  })
})
