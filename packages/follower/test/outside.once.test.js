import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure } from '@goosetrail/core'
import { followerStatusOf } from '@goosetrail/core/internal'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { follow } from '@goosetrail/follower'
import { logsOf } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { application, by, RECORDERS } from './fixture.js'

const db = useDatabase()
const one = { _id: 1 }
const at = (n) => ({ _id: 1, n })

test('an outside write takes its place among our own, also when those were recorded first', async () => {
  const app = await application(db)
  const { Item, outside } = app
  await app.follow()
  await app.whileStopped(async () => {
    await Item.create([at(1)], by('ann'))
    await outside.updateOne(one, { $set: { n: 2 } })
    await outside.replaceOne(one, { ...(await outside.findOne(one)), n: 3 })
    await Item.updateOne(one, { n: 4 }, by('bob'))
    await outside.aggregate([{ $set: { n: 5 } }, { $merge: 'items' }]).toArray()
    await outside.deleteOne(one)
  })
  expect(await app.steps(1)).toEqual([
    ['ann', at(1)],
    ['external', at(2)],
    ['external', at(3)],
    ['bob', at(4)],
    ['external', at(5)],
    ['external', null],
  ])
  const { entries } = await historyOf(Item).list(1)
  expect(entries.map(({ revision }) => revision)).toEqual([1, 1.001, 1.002, 2, 2.001, 2.002])
  expect(await historyOf(Item).at(1, 1.002)).toEqual(at(3))
  expect(await app.archived(1)).toEqual([1, 2, 3, 4, 5].map(at))
  expect((await logsOf(Item).find({ id: 1 })).entries).toHaveLength(6)
  await app.expectClean()
  expect(await archiveOf(Item).restore(1, 0.002)).toMatchObject(at(2))
  expect(app.errors).toEqual([])
})

test.each([
  ['drops the hidden field', () => at(3)],
  ['puts back an older hidden field', (old) => ({ ...old, n: 3 })],
])('a history goes on after a replace that %s', async (_, replacement) => {
  const app = await application(db)
  const { Item, outside } = app
  await app.follow()
  await app.whileStopped(async () => {
    await Item.create([at(1)], by('ann'))
    const old = await outside.findOne(one)
    await Item.updateOne(one, { n: 2 }, by('ann'))
    await outside.replaceOne(one, replacement(old))
    await Item.updateOne(one, { n: 4 }, by('bob'))
  })
  await Item.updateOne(one, { n: 5 }, by('cy'))
  expect(await app.steps(1)).toEqual(['ann', 'ann', 'external', 'bob', 'cy'].map((who, index) => [who, at(index + 1)]))
  expect(await app.archived(1)).toEqual([1, 2, 3, 4].map(at))
  await app.expectClean()
})

test('a document that only another program writes is recorded, and left as that wrote it', async () => {
  const app = await application(db, { definition: { updated_by: String } })
  const { Item, outside } = app
  await outside.insertOne({ _id: 2, n: 0 })
  const follower = await app.follow()
  await outside.insertOne({ ...at(1), updated_by: 'ann' })
  await outside.updateMany({}, { $inc: { n: 1 } })
  await follower.caughtUp()
  expect(await app.raw('items')).toEqual([
    { _id: 2, n: 1 },
    { ...at(2), updated_by: 'ann' },
  ])
  expect(await app.steps(2)).toEqual([['external', { _id: 2, n: 1 }]])
  expect(await historyOf(Item).at(2, 0)).toEqual({ _id: 2, n: 0 })
  const { entries } = await logsOf(Item).find({ id: 1 })
  expect(entries.map(({ intent, actor }) => [intent, actor ?? undefined])).toEqual(
    Array(2).fill(['external', undefined]),
  )
  await app.expectClean()
})

test('one outside transaction is one context, also where it copies a document of ours', async () => {
  const app = await application(db)
  const { Item, outside } = app
  const follower = await app.follow()
  await Item.create([at(1), { _id: 2, n: 1 }])
  await app.connection.getClient().withSession((session) =>
    session.withTransaction(async () => {
      await outside.insertOne({ ...(await outside.findOne(one, { session })), _id: 3 }, { session })
      await outside.updateOne(one, { $set: { n: 2 } }, { session })
      await outside.deleteOne({ _id: 2 }, { session })
    }),
  )
  await outside.updateOne(one, { $set: { n: 3 } })
  await follower.caughtUp()
  const rows = await app.raw(Item.Patches.collection.name, { '__trail.intent': 'external' })
  expect(rows.map(({ ref, context }) => [ref, context.id === rows[0].context.id])).toEqual([
    [3, true],
    [1, true],
    [2, true],
    [1, false],
  ])
  await app.expectClean()
})

test('our own writes are not recorded twice, and skipped ones stay skipped', async () => {
  const watcher = spy()
  const app = await application(db, { plugins: [...RECORDERS, watcher] })
  // Another client, as of a process that has not called `follow`.
  const { Item } = await app.compile(await db.connect())
  await app.outside.insertOne({ _id: 9 })
  const follower = await app.follow()
  const skip = { trail: { skip: ['patch-history', 'archiver', 'log-history', 'spy'] } }
  await Item.create([at(1), { _id: 2 }, { _id: 3 }])
  await Item.deleteOne({ _id: 2 })
  await Item.deleteOne({ _id: 9 })
  await Item.insertMany([{ _id: 4 }], skip)
  await Item.updateMany({}, { n: 7 }, skip)
  await Item.deleteOne({ _id: 3 }, skip)
  await follower.caughtUp()
  expect(watcher.changes.map(({ kind, id }) => `${kind} ${id}`).sort()).toEqual([
    'create 1',
    'create 2',
    'create 3',
    'delete 2',
    'delete 9',
  ])
  expect(await app.raw(Item.Patches.collection.name)).toHaveLength(5)
  expect(await app.raw('goosetrail.receipts')).toEqual([])
})

test('under `removePatches` a late row does not outlive its document', async () => {
  const app = await application(db, { plugins: [[patchHistory, { removePatches: true }]] })
  await app.follow()
  await app.whileStopped(async () => {
    await app.Item.create(at(1))
    await app.outside.updateOne(one, { $set: { n: 2 } })
    await app.Item.deleteOne(one)
  })
  expect(await app.raw(app.Item.Patches.collection.name)).toEqual([])
})

test('plaintext in an encrypted field reaches no row, and its migration leaves none', async () => {
  const secret = 'a secret of at least thirty-two characters'
  const app = await application(db, { plugins: [...RECORDERS, [fieldEncryption, { fields: ['note'], secret }]] })
  const follower = await app.follow()
  await app.Item.create({ ...at(1), note: 'first-hidden' })
  await app.outside.updateOne(one, { $set: { note: 'second-hidden' } })
  await app.outside.updateOne(one, { $set: { n: 2 } })
  await follower.caughtUp()
  expect(app.errors.map(({ code }) => code)).toContain('UNREADABLE_SECRET')

  const connection = db.connection.useDb(app.name)
  const schema = new mongoose.Schema({ _id: Number, n: Number, note: String })
  await encryptionOf(
    connection.model('Item', schema.plugin(fieldEncryption, { fields: ['note'], secret, allowPlaintext: true })),
  ).migrate()
  await follower.caughtUp()
  for (const { name } of await app.connection.db.listCollections().toArray())
    expect(JSON.stringify(await app.raw(name))).not.toContain('-hidden')
  expect(JSON.stringify(app.errors.map(({ message }) => message))).not.toContain('-hidden')
  expect((await app.steps(1)).map(([, { n, note }]) => [n, note])).toEqual([
    [1, 'first-hidden'],
    [1, 'second-hidden'],
    [2, 'second-hidden'],
  ])
})

test('the status says who leads, and can be read without a follower', async () => {
  const app = await application(db, { plugins: [archiver] })
  expect(await followerStatusOf(app.connection)).toBeUndefined()
  const [first, second] = [await app.follow(), await app.follow()]
  expect(await first.status()).toEqual({
    leader: true,
    hasLeader: true,
    lagMs: expect.any(Number),
    lastError: undefined,
  })
  expect(await second.status()).toMatchObject({ leader: false, hasLeader: true })
  await Promise.all([first.stop(), second.stop()])
  expect(await followerStatusOf(app.connection)).toMatchObject({ hasLeader: false })
  await expect(first.caughtUp()).rejects.toMatchObject({ code: 'FOLLOWER_STOPPED' })
})

test('what cannot be followed is refused, or left out by name', async () => {
  const app = await application(db, { plugins: [archiver] })
  configure(app.Item, { transactions: 'never' })
  await expect(app.follow()).rejects.toMatchObject({ code: 'CANNOT_FOLLOW', message: expect.stringContaining('Item') })
  await (await follow(app.connection, { except: ['Item'] })).stop()
  await expect(follow(app.Item)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' })
  await expect(follow(app.connection, { expect: [] })).rejects.toThrow('Did you mean `except`?')
})
