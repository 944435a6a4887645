import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure } from '@goosetrail/core'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { application, by } from './fixture.js'

const db = useDatabase()
const one = { _id: 1 }
const streaming = (plugins) => application(db, { capture: 'stream', plugins })

test('a user or a value that only the call knows still reaches its row', async () => {
  const app = await streaming([[patchHistory, { includes: { note: String } }], logHistory, mongooseHistoryTrace])
  const { Item } = app
  const follower = await app.follow()
  await Item.create([{ _id: 1, n: 1 }], by('ann'))
  await Item.updateOne(one, { n: 2 }, { context: { created_by: 'bob' } })
  Item.addLoggedUser('cy')
  await Item.updateOne(one, { n: 3 })
  await Item.updateOne(one, { n: 4 }, { note: 'from the call' })
  await follower.caughtUp()
  const usersIn = async (format, field) => {
    const rows = await app.raw(format)
    return rows.sort((a, b) => a.__trail.revision - b.__trail.revision).map((row) => row[field] ?? null)
  }
  expect(await usersIn('log_histories_Item', 'created_by')).toEqual(['ann', 'bob', null, null])
  expect(await usersIn('historyLogs', 'user')).toEqual(['ann', null, 'cy', null])
  expect((await historyOf(Item).list(1)).entries.at(-1).includes).toEqual({ note: 'from the call' })
})

test('a cascade happens with its delete, and is recorded once', async () => {
  const app = await streaming([patchHistory, [softDelete, { cascade: [{ model: 'Part', foreignField: 'item' }] }]])
  const schema = new mongoose.Schema({ _id: Number, item: Number }).plugin(softDelete).plugin(logHistory)
  const Part = app.connection.model('Part', schema)
  configure(Part, { capture: 'stream' })
  await Part.init()
  await app.follow()
  await app.whileStopped(async () => {
    await app.Item.create(one)
    await Part.create({ _id: 1, item: 1 })
    await app.Item.deleteOne(one, by('ann'))
    expect(await Part.countDocuments()).toBe(0)
  })
  const { entries } = await logsOf(Part).find()
  expect(entries.map(({ intent, actor }) => [intent, actor])).toEqual([
    ['soft-delete', 'ann'],
    [undefined, null],
  ])
  await app.expectClean()
})

test("a model that is compiled later is taken on, with its discriminator's own recorder", async () => {
  const app = await streaming([patchHistory])
  const follower = await app.follow()
  const Pet = app.connection.model('Pet', new mongoose.Schema({ _id: Number, n: Number }).plugin(patchHistory))
  const Dog = Pet.discriminator('Dog', new mongoose.Schema({}).plugin(archiver))
  configure(Pet, { capture: 'stream' })
  await follower.caughtUp()
  await Promise.all([Pet.create({ _id: 1, n: 1 }), Dog.create({ _id: 2, n: 1 })])
  await Dog.updateOne({ _id: 2 }, { n: 2 })
  await Pet.collection.updateMany({}, { $set: { n: 3 } })
  await follower.caughtUp()
  expect((await app.raw(archiveOf(Dog).model.collection.name)).map(({ origin, n }) => [origin, n])).toEqual([
    [2, 1],
    [2, 2],
  ])
  expect(await historyOf(Pet).verify({ settleMs: 0 })).toEqual({ checked: 2, drifted: [] })
})

test.each([
  { w: 0 },
  { readPreference: 'secondaryPreferred', readConcernLevel: 'majority', maxPoolSize: 2 },
  { useBigInt64: true, ignoreUndefined: false, timeoutMS: 20_000 },
  { promoteLongs: false, promoteBuffers: true },
])('the follower works on a client with %o, and stops when that closes', async (options) => {
  const app = await streaming([patchHistory])
  const client = await db.connect(options)
  const follower = await app.follow((await app.compile(client)).connection)
  await app.Item.create([{ _id: 1, n: 1 }], by('ann'))
  await app.outside.updateOne(one, { $set: { n: 2 } })
  await app.Item.deleteOne(one, by('bob'))
  await follower.caughtUp()
  await client.close()
  expect((await app.steps(1)).map(([who]) => who)).toEqual(['ann', 'external', 'bob'])
  expect(await app.raw('goosetrail.follower', { _id: 'lease' })).toEqual([])
  expect(app.errors).toEqual([])
})
