import { withContext } from '@goosetrail/core'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeEach, expect, test } from 'vitest'
import { failsWith, moment, updates, useHistory } from './history.js'
import { replay } from './replay.js'

const db = useDatabase()
const on = useHistory(db, { _id: Number, a: Number, b: Number })
const verify = (options) => on.history.verify({ settleMs: 0, ...options })
const documents = (...ids) => ids.map((_id) => ({ _id, a: 1 }))
const kinds = async (id) => (await on.rows(id)).map(({ __trail }) => __trail.kind)
beforeEach(() => on.clear())

/** Options that abort a job after its first batch of two. */
function interrupted() {
  const controller = new AbortController()
  return { batchSize: 2, signal: controller.signal, onProgress: () => controller.abort(new Error('stop')) }
}

test('backfill gives each older document one baseline, and goes on after an interruption', async () => {
  const { Model, history } = on
  await Model.collection.insertMany(documents(1, 2, 3, 4))
  await Model.create({ _id: 5, a: 1 })
  await expect(history.backfill(interrupted())).rejects.toThrow('stop')
  const progress = []
  const job = () => history.backfill({ batchSize: 3, onProgress: (step) => progress.push(step) })
  expect(await withContext({ actor: 'job' }, job)).toEqual({ checked: 5, added: 2 })
  expect(progress).toEqual([
    { checked: 3, added: 1 },
    { checked: 5, added: 2 },
  ])
  expect((await db.raw(Model)).map(({ __rev, __v, ...rest }) => rest)).toEqual(documents(1, 2, 3, 4, 5))
  expect(await db.raw(Model.Patches)).toHaveLength(5)

  const then = await moment()
  await Model.updateOne({ _id: 4 }, { b: 1 })
  const rows = await on.rows(4)
  expect([replay(rows), rows[0].context.actor, rows[1].__states]).toEqual([
    [{ a: 1 }, { a: 1, b: 1 }],
    'job',
    undefined,
  ])
  expect([await history.at(4, then), await history.at(4, 0)]).toEqual(documents(4, 4))
  expect(await history.blame(4)).toMatchObject({ a: null, b: { revision: 2 } })
  expect(await verify()).toEqual({ checked: 5, drifted: [] })
})

test('a backfill that fails between a revision and its row leaves no document without a baseline', async () => {
  const { Model, history } = on
  await Model.collection.insertMany(documents(1, 2))
  await db.failCommand({ times: 1 }, { failCommands: ['insert'], errorCode: 8000 })
  await expect(history.backfill()).rejects.toMatchObject({ code: 8000 })
  await Model.updateOne({ _id: 1 }, { b: 1 })
  expect([await history.backfill(), await verify()]).toEqual([
    { checked: 2, added: 1 },
    { checked: 2, drifted: [] },
  ])
})

test('verify finds every write that went unrecorded, and a repair records the difference', async () => {
  const { Model, history } = on
  const raw = Model.collection
  const loseLastRow = async (ref) => Model.Patches.collection.deleteOne({ _id: (await on.rows(ref)).at(-1)._id })
  await Model.insertMany(documents(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11))
  const copy = await on.stored(9)
  await Model.updateMany({ _id: { $ne: 6 } }, { a: 2 })
  await Model.deleteMany({ _id: { $in: [2, 8, 11] } })
  await raw.updateOne({ _id: 3 }, { $set: { b: 3 } })
  await raw.deleteOne({ _id: 4 })
  await raw.replaceOne({ _id: 5 }, { a: 5 })
  // As after a crash between a create, an update or a delete, and its row.
  for (const ref of [6, 7, 8]) await loseLastRow(ref)
  await raw.replaceOne({ _id: 9 }, copy)
  await raw.replaceOne({ _id: 10 }, { a: 2 })
  await raw.insertMany(documents(11, 12))

  const drifted = [3, 5, 6, 7, 9, 11, 12, 4, 8]
  const [stored, rows, then] = [await db.raw(Model), await db.raw(Model.Patches), await moment()]
  expect(await verify({ batchSize: 5 })).toEqual({ checked: 12, drifted })
  expect([await db.raw(Model), await db.raw(Model.Patches)]).toEqual([stored, rows])
  await expect(verify({ ...interrupted(), repair: true })).rejects.toThrow('stop')
  expect(await verify({ repair: true })).toEqual({ checked: 12, drifted: drifted.slice(1) })
  expect(await verify()).toEqual({ checked: 12, drifted: [] })

  const now = await moment()
  for (const _id of drifted) {
    const { __rev, __v, ...document } = stored.find((each) => each._id === _id) ?? {}
    expect(await history.at(_id, now)).toEqual(document._id ? document : null)
    expect((await history.list(_id)).entries.at(-1).intent).toBe('repair')
  }
  expect((await on.rows(3)).at(-1).ops).toEqual([{ op: 'add', path: '/b', value: 3 }])
  expect(await history.blame(3)).toMatchObject({ a: { revision: 2 }, b: null })
  await expect(history.at(3, then)).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
  await history.restore(4, 2)
  await Model.updateMany({}, { $inc: { a: 1 } })
  expect([await on.stored(4), (await verify()).drifted]).toMatchObject([{ a: 3 }, []])
})

test('a break in the middle is found, also if the ends meet or the document is gone, and once only', async () => {
  const { Model, history } = on
  await Model.insertMany(documents(1, 2, 3, 4))
  await Model.collection.updateMany({ _id: { $lt: 4 } }, { $set: { b: 1 } })
  await Model.updateMany({}, { a: 2 })
  await Model.updateOne({ _id: 2 }, { b: 2 })
  await Model.deleteOne({ _id: 3 })
  await Model.Patches.collection.updateOne({ ref: 4, revision: 1 }, { $set: { 'ops.0.value': 7 } })
  expect((await verify({ repair: true })).drifted).toEqual([1, 2, 4, 3])
  expect((await verify()).drifted).toEqual([])
  expect(replay(await on.rows(1)).at(-1)).toEqual({ a: 2, b: 1 })
  await expect(history.at(1, 2)).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
  expect(await history.at(3, await moment())).toBeNull()

  await Model.Patches.collection.updateOne({ ref: 1, revision: 1 }, { $set: { 'ops.0.value': 7 } })
  expect((await verify()).drifted).toEqual([1])
})

test('a row that is still on its way is no drift', async () => {
  const { Model, history } = on
  await Model.insertMany(documents(1, 2))
  await Model.updateOne({ _id: 1 }, { a: 2 })
  await Model.deleteOne({ _id: 2 })
  for (const ref of [1, 2]) {
    const late = await Model.Patches.collection.findOneAndDelete({ ref, revision: 2 })
    // The row lands just after the job has first looked at the history by itself.
    const client = db.connection.getClient()
    let landed
    const land = ({ command }) => {
      if (command.filter?.ref?.$eq === ref) landed ??= Model.Patches.collection.insertOne(late)
    }
    client.on('commandStarted', land)
    expect((await history.verify({ repair: true, settleMs: 100 })).drifted).toEqual([])
    client.off('commandStarted', land)
    expect((await landed).acknowledged).toBe(true)
  }
})

test('compact folds old rows into a baseline, and every remaining point reads as before', async () => {
  const { Model, history } = on
  await Model.insertMany(documents(1, 2, 3))
  const moments = await updates(Model, 1, { b: 1 }, { a: 2 }, { a: 3 }, { a: 4 }, { a: 5 })
  await updates(Model, 2, { a: 2 }, { a: 3 })
  await Model.deleteOne({ _id: 2 })
  const rows = await on.rows(1)
  const points = (from) => [
    ...moments.slice(from - 2),
    ...rows.slice(from - 1).flatMap(({ _id, revision }) => [_id, revision]),
  ]
  const read = (from) => Promise.all(points(from).map((point) => history.at(1, point)))
  const [fromThird, fromFifth] = [await read(3), await read(5)]

  expect(await history.compact({ before: moments[1] })).toEqual({ compacted: 1, removed: 2 })
  expect([await read(3), (await on.rows(1)).slice(1)]).toEqual([fromThird, rows.slice(3)])
  for (const point of [0, 2, moments[0]])
    await expect(history.at(1, point)).rejects.toMatchObject(failsWith('BEFORE_HISTORY'))
  expect(await history.compact({ before: new Date(), keep: 3 })).toEqual({ compacted: 0, removed: 0 })
  expect(await history.compact({ before: moments[1], keep: 1 })).toEqual({ compacted: 0, removed: 0 })

  expect(await history.compact({ keep: 1 })).toEqual({ compacted: 2, removed: 4 })
  expect([await read(5), replay(await on.rows(1))]).toEqual([
    fromFifth,
    [
      { a: 4, b: 1 },
      { a: 5, b: 1 },
    ],
  ])
  await history.compact({ keep: 0 })
  expect([await kinds(1), await kinds(2), await kinds(3)]).toEqual([['baseline'], ['baseline', 'delete'], ['create']])
  expect([await history.restore(2, 3), await verify()]).toEqual([
    { _id: 2, a: 3 },
    { checked: 3, drifted: [] },
  ])
})

test('a dry run of compact counts what the real one removes, and changes no row', async () => {
  const { Model, history } = on
  await Model.insertMany(documents(1, 2))
  await updates(Model, 1, { a: 2 }, { a: 3 }, { a: 4 })
  const rows = await on.rows(1)
  const progress = []
  const counts = await history.compact({ keep: 1, dryRun: true, onProgress: (each) => progress.push(each) })
  expect([counts, progress]).toEqual([{ compacted: 1, removed: 2 }, [{ checked: 2, ...counts }]])
  expect(await on.rows(1)).toEqual(rows)
  expect(await history.compact({ keep: 1 })).toEqual(counts)
})

test('compact never makes a baseline of a state that is not known, and finishes after a failure', async () => {
  const { Model, history } = on
  await Model.create({ _id: 1, a: 1 })
  await updates(Model, 1, { a: 2 }, { a: 3 })
  await Model.collection.updateOne({}, { $set: { b: 1 } })
  await updates(Model, 1, { a: 4 })
  await db.failCommand({ times: 1 }, { failCommands: ['delete'], errorCode: 8000 })
  await expect(history.compact({ keep: 0 })).rejects.toMatchObject({ code: 8000 })
  expect([await history.at(1, 2), await history.at(1, 3)]).toMatchObject([{ a: 2 }, { a: 3 }])
  expect(await history.compact({ keep: 0 })).toEqual({ compacted: 1, removed: 2 })
  expect([await kinds(1), (await verify()).drifted]).toEqual([['baseline', 'update'], [1]])
})

test('bad job options are refused, and remove nothing', async () => {
  const { Model, history } = on
  await Model.create({ _id: 1, a: 1 })
  await updates(Model, 1, { a: 2 })
  for (const options of [undefined, {}, { keep: -1 }, { keep: '1' }, { kep: 1 }]) {
    await expect(history.compact(options)).rejects.toMatchObject(failsWith('INVALID_OPTION'))
  }
  for (const before of ['soon', new Date('never'), 5, null]) {
    await expect(history.compact({ before })).rejects.toMatchObject(failsWith('INVALID_DATE'))
  }
  await expect(history.compact({ keep: 0, signal: AbortSignal.abort() })).rejects.toThrow(/abort/i)
  await expect(history.verify({ repair: 'yes' })).rejects.toMatchObject(failsWith('INVALID_OPTION'))
  expect(await kinds(1)).toEqual(['create', 'update'])
})

test('the jobs are safe beside live writes', async () => {
  const { Model, history } = on
  await Model.collection.insertMany(documents(1, 2, 3))
  let writing = true
  const writers = [1, 2, 3].map(async (_id) => {
    let writes = 0
    for (; writing; writes++) {
      await Model.updateOne({ _id }, { $inc: { a: 1 } })
      await new Promise((resolve) => setTimeout(resolve, 3))
    }
    return writes
  })
  try {
    await history.backfill()
    await history.compact({ keep: 1 })
    expect((await history.verify()).drifted).toEqual([])
    await history.compact({ before: new Date() })
  } finally {
    writing = false
  }
  const expected = (await Promise.all(writers)).map((writes, index) => ({ _id: index + 1, a: 1 + writes }))
  const now = await moment()
  expect(await Promise.all([1, 2, 3].map((_id) => history.at(_id, now)))).toEqual(expected)
  expect([await db.raw(Model), (await verify()).drifted]).toMatchObject([expected, []])
})

test("jobs leave alone another discriminator's documents and another model's rows", async () => {
  const options = { name: 'sharedPatches', removePatches: true }
  const Base = await db.model({ _id: Number })
  const Child = Base.discriminator(
    'Tracked',
    new mongoose.Schema({ _id: Number, a: Number }).plugin(patchHistory, options),
  )
  const Other = await db.model({ _id: Number }, [[patchHistory, options]])
  await Promise.all([Base.create({ _id: 1 }), Child.create([{ _id: 2 }, { _id: 3 }]), Other.create({ _id: 4 })])
  await Base.collection.deleteOne({ _id: 3 })
  const history = historyOf(Child)
  expect(await history.backfill()).toEqual({ checked: 1, added: 0 })
  expect(await history.verify({ repair: true, settleMs: 0 })).toEqual({ checked: 2, drifted: [3] })
  expect((await db.raw('shared_patches')).map(({ ref }) => ref).sort()).toEqual([2, 3, 3, 4])
})
