import { softDelete } from '@goosetrail/soft-delete'
import { major, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, ids, seed } from './seed.js'

const db = useDatabase()
const onDocument = { document: true, query: false }
const onQuery = { document: false, query: true }
const seen = []
let Task

/** A pre hook that gets its first argument on both majors. */
const pre = (hook) =>
  major > 8
    ? hook
    : function (next, argument) {
        hook.call(this, argument)
        next()
      }

beforeAll(async () => {
  const schema = new mongoose.Schema({ _id: Number, batchId: String, deletes: Number })
  // Declared before the plugin, on purpose.
  schema.pre(['deleteOne', 'deleteMany', 'findOneAndDelete'], onQuery, function () {
    const { softDelete: isSoft, batchId, deletionId } = this.getOptions()
    seen.push(['query', isSoft, deletionId && String(deletionId)])
    if (!batchId) return
    const update = this.getUpdate()
    update.$set.batchId = batchId
    update.$set.unknown = 'dropped'
    this.setUpdate({ ...update, $inc: { deletes: '1' } })
  })
  const note = (name) =>
    function (options) {
      seen.push([name, options.softDelete, options.why, options._id, this._id])
    }
  schema.pre('deleteOne', onDocument, pre(note('before')))
  schema.post('deleteOne', onDocument, note('after'))

  schema.pre(['restoreOne', 'restoreMany'], onQuery, function () {
    if (this.getOptions().refuse) throw new Error('refused')
    this.getUpdate().$unset.batchId = 1
  })
  schema.post(['restoreOne', 'restoreMany'], onQuery, (result) => void seen.push(['restored', result.restoredCount]))
  schema.pre('restoreOne', onDocument, pre(note('before restore')))
  schema.post('restoreOne', onDocument, note('after restore'))
  schema.pre(['updateOne', 'updateMany'], { document: true, query: true }, () => void seen.push(['update']))
  Task = await db.model(schema, [[softDelete, { deletionId: true }]])
})
beforeEach(async () => {
  await seed(Task, [{ _id: 1 }, { _id: 2 }, { _id: 3 }])
  seen.length = 0
})

test('query hooks see softDelete and the deletionId, and can change the update, which is cast', async () => {
  await Task.deleteOne({ _id: 1 }, { batchId: 12 })
  await Task.findOneAndDelete({ _id: 2 }, { batchId: 12 })
  await Task.deleteMany({}, { softDelete: false })
  const tasks = await db.raw(Task)
  const stamps = { deleted: true, deletionId: expect.anything(), batchId: '12', deletes: 1 }
  expect(tasks).toEqual([1, 2].map((_id) => ({ _id, ...stamps })))
  expect(seen).toEqual([...tasks.map((task) => ['query', true, String(task.deletionId)]), ['query', false, undefined]])
})

test("document hooks get one argument that serves as the call's options and as the document", async () => {
  const [first, second] = await Task.find().sort('_id')
  await second.deleteOne({ why: 'spam', batchId: 'b' })
  await first.deleteOne({ softDelete: false })
  expect(await db.raw(Task)).toMatchObject([{ _id: 2, deleted: true, batchId: 'b' }, { _id: 3 }])
  expect(seen).toEqual([
    ['before', true, 'spam', 2, 2],
    ['query', true, String(second.deletionId)],
    ['after', true, 'spam', 2, 2],
    ['before', false, undefined, 1, 1],
    ['query', false, undefined],
    ['after', false, undefined, 1, 1],
  ])
})

test('restores run their own hooks, and not those of an update', async () => {
  await Task.deleteMany({}, { batchId: 'b' })
  const task = await Task.findById(2).withDeleted()
  seen.length = 0
  expect((await failure(() => Task.restoreMany({}, { refuse: true }))).message).toBe('refused')
  await task.restoreOne({ why: 'mistake' })
  expect(ids(await Task.find())).toEqual([2])
  await Task.restoreMany()
  expect(await db.raw(Task)).toEqual([1, 2, 3].map((_id) => ({ _id, deletes: 1 })))
  expect(seen).toEqual([
    ['before restore', undefined, 'mistake', undefined, 2],
    ['restored', 1],
    ['after restore', undefined, 'mistake', undefined, 2],
    ['restored', 2],
  ])
})

test("an update that is given a restore's options stays an update", async () => {
  await Task.deleteOne({ _id: 1 })
  await Task.updateMany({}, { batchId: 'b' }, Task.restoreMany().getOptions())
  expect(await db.raw(Task, { batchId: 'b' }).then(ids)).toEqual([2, 3])
  expect(await db.raw(Task, { deleted: true }).then(ids)).toEqual([1])
})

test.runIf(major > 8)('a delete that skips middleware is still soft', async () => {
  await Task.deleteMany({}, { middleware: false })
  expect(seen).toEqual([])
  expect(await db.raw(Task, { deleted: true })).toHaveLength(3)
})
