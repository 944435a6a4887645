import { archiveOf } from '@goosetrail/archiver'
import { configure, withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { follow } from '@goosetrail/follower'
import { logsOf } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf } from '@goosetrail/patch-history'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, inject, onTestFinished, test } from 'vitest'
import { application, by, RECORDERS } from './fixture.js'

const db = useDatabase()
const one = { _id: 1 }
const at = (n) => ({ _id: 1, n })
const streaming = (more) => application(db, { capture: 'stream', ...more })

test('a write is one plain command, and its rows have the true actor and time', async () => {
  const watcher = spy()
  const app = await streaming({ plugins: [...RECORDERS, watcher] })
  const { Item } = app
  await app.follow()
  let written
  await app.whileStopped(async () => {
    await Item.create([at(1)], by('ann'))
    const commands = await db.commands(async () => {
      await Item.insertMany([{ _id: 2 }])
      await Item.updateMany(one, { n: 2 }, by('bob'))
      await Item.replaceOne(one, { n: 3 }, by('cy'))
      expect(await Item.findOneAndUpdate(one, { $inc: { n: 1 } }, { lean: true, ...by('di') })).toEqual(at(3))
    })
    expect(commands).toEqual(['insert', 'update', 'update', 'findAndModify'])
    written = new Date()
    expect(await app.raw(Item.Patches.collection.name)).toEqual([])
    expect(watcher.changes).toEqual([])
  })
  expect(await app.steps(1)).toEqual(['ann', 'bob', 'cy', 'di'].map((who, index) => [who, at(index + 1)]))
  expect(watcher.changes.filter((change) => change.at <= written)).toHaveLength(5)
  expect(await Item.aggregate([{ $match: one }])).toEqual([at(4)])
})

test('an outside write never inherits the last actor, even with a copy of its hidden field', async () => {
  const app = await streaming()
  const { Item, outside } = app
  const follower = await app.follow()
  await Item.create([at(1)], by('ann'))
  const copy = await outside.findOne(one)
  await outside.insertOne({ ...copy, _id: 2 })
  await outside.updateOne(one, { $set: { n: 2 } })
  await Item.deleteOne(one, by('bob'))
  await outside.insertOne(copy)
  await follower.caughtUp()
  expect((await app.steps(1)).map(([who]) => who)).toEqual(['ann', 'external', 'bob', 'external'])
  expect(await app.steps(2)).toEqual([['external', { _id: 2, n: 1 }]])
  await app.expectClean()
})

test('what a follower cannot know is captured inline, and recorded once', async () => {
  const app = await streaming()
  const { Item, connection } = app
  const user = new mongoose.Types.ObjectId()
  await app.follow()
  await app.whileStopped(async () => {
    await Item.create([at(1)], by('ann'))
    await Item.updateOne(one, { n: 2 }, { user, ...by('bob') })
    await connection.transaction((session) => Item.updateOne(one, { n: 3 }, { session, ...by('cy') }))
    await withContext({ actor: 'di', meta: { large: 'x'.repeat(5000) } }, () => Item.updateOne(one, { n: 4 }))
    await Item.deleteOne(one, by('ed'))
    expect(await app.raw(Item.Patches.collection.name)).toHaveLength(4)
  })
  expect((await app.steps(1)).map(([who]) => who)).toEqual(['ann', 'bob', 'cy', 'di', 'ed'])
  expect((await archiveOf(Item).versions(1)).map(({ by }) => by)).toEqual([user, undefined, undefined, undefined])
})

test('stamps and encrypted fields are stored by the write itself', async () => {
  const encryption = [fieldEncryption, { fields: ['note'], secret: 'a secret of at least thirty-two characters' }]
  const app = await streaming({ plugins: [...RECORDERS, encryption, [modifiedAt, ['n']]] })
  const { Item } = app
  await app.follow()
  await app.whileStopped(async () => {
    const item = await Item.create({ ...at(1), note: 'first-hidden' })
    await item.set({ n: 2, note: 'second-hidden' }).save()
    expect((await app.outside.findOne(one)).n_modifiedAt).toEqual(item.n_modifiedAt)
    expect(await app.raw(Item.Patches.collection.name)).toEqual([])
  })
  expect((await app.steps(1)).map(([, { note }]) => note)).toEqual(['first-hidden', 'second-hidden'])
  expect(JSON.stringify(await app.raw(Item.Patches.collection.name))).not.toContain('-hidden')
})

test('a reader waits for the rows that it needs, and else says that the follower is behind', async () => {
  const app = await streaming()
  const { Item } = app
  const follower = await app.follow()
  await Item.create([at(1), { _id: 2 }])
  expect(await historyOf(Item).at(1, new Date())).toEqual(at(1))
  await follower.caughtUp()
  await app.whileStopped(async () => {
    await Item.updateOne(one, { n: 2 })
    const history = historyOf(Item)
    const readers = [
      history.list(1),
      history.at(1, new Date()),
      history.verify({ repair: true }),
      archiveOf(Item).versions(1),
      logsOf(Item).find(),
      Item.getHistoriesById(1),
    ]
    await Promise.all(readers.map((reader) => expect(reader).rejects.toMatchObject({ code: 'FOLLOWER_BEHIND' })))
    expect((await history.list(2)).entries).toHaveLength(1)
  })
  await app.expectClean()
})

test('a write that would be lost is refused', async () => {
  const app = await streaming()
  const refusal = (words) => ({ code: 'STREAM_UNAVAILABLE', message: expect.stringContaining(words) })
  await expect(app.Item.create(at(1))).rejects.toMatchObject(refusal('images are off'))
  expect(await app.raw('items')).toEqual([])
  expect(() => configure(app.Item, { transactions: 'never' })).toThrow("transactions: 'never'")

  const standalone = await mongoose.createConnection(inject('servers').standalone.uri).asPromise()
  const { Item, connection } = await app.compile(standalone)
  onTestFinished(() => connection.dropDatabase().then(() => standalone.destroy()))
  await expect(Item.create(at(1))).rejects.toMatchObject(refusal('standalone'))
  await expect(follow(connection)).rejects.toMatchObject({ code: 'CANNOT_FOLLOW' })
})
