import { withContext } from '@goosetrail/core'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, ids, ObjectId, seed } from './seed.js'

const db = useDatabase()
const watcher = spy()
const deletedBy = { ref: 'User' }
let Blog
let Post
let Comment
let refusing

function compile(name, definition, plugins, options) {
  const schema = definition.instanceOfSchema ? definition : new mongoose.Schema(definition, options)
  for (const plugin of plugins) schema.plugin(...[plugin].flat())
  return db.connection.model(name, schema)
}
const everything = () => Promise.all([Blog, Post, Comment].map((Model) => db.raw(Model)))
const deleted = async () => (await everything()).map((all) => ids(all.filter((each) => each.deleted)))

beforeAll(async () => {
  // A leaf with no options, whose reference has another type, and whose filters are strict.
  const comment = new mongoose.Schema({ _id: Number, post: String }, { strictQuery: true })
  comment.pre(['deleteMany', 'restoreMany'], () => {
    if (refusing) throw new Error('refused')
  })
  Comment = compile('Comment', comment, [softDelete, watcher])
  Blog = compile('Blog', { _id: Number, pinned: Number }, [
    [softDelete, { deletedBy, cascade: [{ model: 'Post', foreignField: 'blog' }] }],
    watcher,
  ])
  const cascade = [
    { model: Comment, foreignField: 'post' },
    { model: 'Post', foreignField: 'replyTo' },
    { model: 'Blog', foreignField: 'pinned' },
  ]
  Post = compile('Post', { _id: Number, blog: Number, replyTo: Number, slug: { type: String, sparse: true } }, [
    [softDelete, { deletedBy, deletionId: { field: 'undo' }, unique: ['slug'], cascade }],
    patchHistory,
    watcher,
  ])
  await Promise.all([Blog, Post, Comment].map((Model) => Model.init()))
})
beforeEach(async () => {
  refusing = false
  watcher.changes.length = 0
  await Promise.all([
    seed(Blog, [{ _id: 1, pinned: 12 }, { _id: 2 }]),
    seed(Post, [
      { _id: 10, blog: 1, replyTo: 12, slug: 'a' },
      { _id: 11, replyTo: 10 },
      { _id: 12, replyTo: 11 },
      { _id: 20, blog: 2 },
    ]),
    seed(
      Comment,
      [100, 101, 120, 200].map((_id) => ({ _id, post: String(Math.floor(_id / 10)) })),
    ),
  ])
})

test.each([
  ['a document', async () => (await Blog.findById(1)).deleteOne()],
  ['deleteMany', () => Blog.deleteMany({ pinned: 12 })],
  ['findOneAndDelete', () => Blog.findOneAndDelete({}, { sort: '_id' })],
  ['bulkWrite', () => Blog.bulkWrite([{ deleteOne: { filter: { _id: 1 } } }])],
])('%s cascades to any depth and through cycles, and the trash brings back exactly those', async (_, run) => {
  await Comment.deleteOne({ _id: 101 })
  watcher.changes.length = 0
  const actor = new ObjectId()
  await withContext({ actor }, run)
  expect(await deleted()).toEqual([[1], [10, 11, 12], [100, 101, 120]])
  const [{ deletionId }] = await db.raw(Blog)
  expect(ids(await db.raw(Post, { undo: deletionId, deletedBy: actor }))).toEqual([10, 11, 12])

  expect(await trashOf(Blog).restore(String(deletionId))).toEqual({ acknowledged: true, restoredCount: 6 })
  expect(await deleted()).toEqual([[], [], [101]])
  expect(JSON.stringify(await everything())).not.toContain(String(deletionId))
  for (const intent of ['soft-delete', 'undelete']) {
    const changes = watcher.changes.filter((change) => change.intent === intent)
    expect(ids(changes.map(({ id }) => ({ _id: id })))).toEqual([1, 10, 11, 12, 100, 120])
  }
  expect(watcher.changes).toHaveLength(12)
})

test('the result counts the documents asked for, and one context spans the cascade', async () => {
  expect(await Blog.deleteMany({}, { trail: { reason: 'spam' } })).toEqual({ acknowledged: true, deletedCount: 2 })
  expect(new Set(watcher.changes.map(({ context }) => `${context.id} ${context.reason}`)).size).toBe(1)
  expect(watcher.changes).toHaveLength(10)
})

test('a dependant that was restored and deleted again by itself is no longer part of the deletion', async () => {
  const deletionId = new ObjectId()
  await Blog.deleteOne({ _id: 2 }, { deletionId })
  await Comment.updateOne({ _id: 200 }, { deleted: false }).withDeleted()
  await Comment.deleteOne({ _id: 200 })
  await trashOf(Blog).restore(deletionId)
  expect(await deleted()).toEqual([[], [], [200]])
})

test('a real delete, and a delete that matches nothing, do not cascade', async () => {
  await Blog.deleteOne({ _id: 2 }, { softDelete: false })
  await Blog.deleteOne({ _id: 2 })
  expect(await deleted()).toEqual([[], [], []])
})

test('an id that is none restores nothing', async () => {
  await Blog.deleteMany()
  await Comment.create({ _id: 1, deleted: true })
  const before = await everything()
  for (const id of [undefined, null, { $ne: null }, 'text', new ObjectId()])
    expect((await trashOf(Blog).restore(id)).restoredCount).toBe(0)
  expect(await everything()).toEqual(before)
})

test('a clash in a dependant restores nothing at all', async () => {
  const deletionId = new ObjectId()
  await Blog.deleteOne({ _id: 1 }, { deletionId })
  await Post.create({ _id: 30, slug: 'a' })
  const before = await everything()
  expect((await failure(() => trashOf(Blog).restore(deletionId))).code).toBe('RESTORE_CONFLICT')
  expect(await everything()).toEqual(before)
})

test('a failure deep in the cascade undoes it all in a transaction, and says so without one', async () => {
  const deletionId = new ObjectId()
  refusing = true
  const error = await failure(() => Blog.deleteOne({ _id: 2 }, { deletionId }))
  expect(error).toMatchObject({ message: expect.stringContaining('refused'), stored: !isReplicaSet })
  expect(await deleted()).toEqual(isReplicaSet ? [[], [], []] : [[2], [20], []])
  refusing = false
  await trashOf(Blog).restore(deletionId)
  expect(await deleted()).toEqual([[], [], []])
})

test.runIf(isReplicaSet)("cascades and their restores are atomic, and join the caller's transaction", async () => {
  const deletionId = new ObjectId()
  await Blog.deleteOne({ _id: 2 }, { deletionId })
  const before = await everything()
  watcher.changes.length = 0
  refusing = true
  expect((await failure(() => trashOf(Blog).restore(deletionId))).message).toBe('refused')
  refusing = false

  const aborted = db.connection.transaction(async (session) => {
    await Blog.deleteOne({ _id: 1 }, { session })
    await trashOf(Blog).restore(deletionId, { session })
    expect(ids(await Comment.find().session(session))).toEqual([200])
    throw new Error('abort')
  })
  await expect(aborted).rejects.toThrow('abort')
  expect(await everything()).toEqual(before)
  expect(watcher.changes).toEqual([])
})

test('overlapping deletes stamp each document once', async () => {
  await Promise.all([Blog.deleteOne({ _id: 1 }), Post.deleteOne({ _id: 11 }), Post.deleteMany({ blog: 1 })])
  expect(ids(watcher.changes.map(({ id }) => ({ _id: id })))).toEqual([1, 10, 11, 12, 100, 101, 120])
})

test('a cascade that cannot work is a clear error, at any depth, and deletes nothing', async () => {
  const quiet = { autoIndex: false, autoCreate: false }
  compile('Bare', { ref: Number }, [], quiet)
  compile('Explicit', { ref: Number }, [mongooseDelete], quiet)
  compile('Taken', { ref: Number, deletionId: String }, [softDelete], quiet)
  compile('Middle', { ref: Number }, [[softDelete, { cascade: [{ model: 'Bare', foreignField: 'ref' }] }]], quiet)
  for (const [model, message] of [
    ['Bare', 'Bare, which does not have the softDelete plugin'],
    ['Middle', 'Middle cascades to Bare'],
    ['Explicit', 'does not have the softDelete plugin'],
    ['Taken', 'own `deletionId`'],
    ['Missing', 'no such model'],
    ['Comment', 'no path `ref`'],
  ]) {
    const plugin = [softDelete, { cascade: [{ model, foreignField: 'ref' }] }]
    const Parent = compile(`ParentOf${model}`, { _id: Number }, [plugin], { ...quiet, collection: 'blogs' })
    const error = await failure(() => Parent.deleteMany())
    expect(error).toMatchObject({ code: 'INVALID_CASCADE', message: expect.stringContaining(message) })
  }
  expect(await deleted()).toEqual([[], [], []])
})
