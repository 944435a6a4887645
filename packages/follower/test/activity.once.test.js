import { activityOf } from '@goosetrail/activity'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { application, by } from './fixture.js'

const db = useDatabase()
const one = { _id: 1 }

/** The collections that hold a text anywhere, also inside bytes. */
async function holding({ connection, raw }, text) {
  const found = []
  for (const { name } of await connection.db.listCollections().toArray())
    if (Buffer.from(mongoose.mongo.BSON.serialize({ all: await raw(name) })).includes(text)) found.push(name)
  return found
}

test('a lagging follower writes back no forgotten document, field or actor', async () => {
  const app = await application(db, { capture: 'stream' })
  const { Item, outside } = app
  const follower = await app.follow()
  await Item.create([{ _id: 2, n: 0, note: 'private field' }], by('bob'))
  await follower.caughtUp()
  await app.whileStopped(async () => {
    await Item.create([{ _id: 1, note: 'private document' }], by('bob'))
    await outside.updateOne(one, { $set: { n: 1 } })
    await Item.updateOne({ _id: 2 }, { n: 1, note: 'private field again' }, by('bob'))
    await outside.updateOne({ _id: 2 }, { $set: { n: 2 } })
    await Item.create([{ _id: 3, n: 1 }], { trail: { actor: 'private person', reason: 'private reason' } })
    const documents = [
      { model: 'Item', id: 1 },
      { model: 'Item', id: 2, fields: ['note'] },
    ]
    await activityOf(app.connection).forget({ documents, actor: 'private person' })
  })
  expect(await holding(app, 'private')).toEqual([])
  expect(await app.steps(1)).toEqual([])
  expect(await app.steps(2)).toEqual(['bob', 'bob', 'external'].map((who, n) => [who, { _id: 2, n }]))
  expect(await app.steps(3)).toEqual([[expect.stringMatching(/^[\da-f]{24}$/), { _id: 3, n: 1 }]])
  await app.expectClean()

  await Item.create([{ _id: 1, n: 5 }], by('cy'))
  expect(await app.steps(1)).toEqual([['cy', { _id: 1, n: 5 }]])
  await expect.poll(() => app.raw('goosetrail.forgotten'), { timeout: 20_000 }).toEqual([])
})

test('an outside transaction can be undone, once the follower has got to it', async () => {
  const app = await application(db)
  const { Item, outside } = app
  const activity = activityOf(app.connection)
  const documents = [1, 2].map((_id) => ({ _id, n: 1 }))
  await app.follow()
  await Item.create(documents)
  await app.whileStopped(async () => {
    await app.connection.getClient().withSession((session) =>
      session.withTransaction(async () => {
        await outside.updateOne(one, { $set: { n: 2 } }, { session })
        await outside.deleteOne({ _id: 2 }, { session })
        await outside.insertOne({ _id: 3 }, { session })
      }),
    )
    const calls = [activity.find(), activity.undo('any')]
    await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject({ code: 'FOLLOWER_BEHIND' })))
  })
  const [latest] = (await activity.find()).entries
  expect(latest).toMatchObject({ intent: 'external', actor: null })
  expect(await activity.undo(latest.contextId)).toMatchObject({ undone: 3, conflicts: [] })
  expect(await Item.find().sort('_id').lean()).toEqual(documents)
  await app.expectClean()
})
