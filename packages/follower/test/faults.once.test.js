import { fork } from 'node:child_process'
import { once } from 'node:events'
import { definePlugin } from '@goosetrail/core'
import { follow } from '@goosetrail/follower'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { useDatabase } from '@goosetrail/testing'
import { expect, onTestFinished, test } from 'vitest'
import { application, by } from './fixture.js'

const db = useDatabase()
const one = { _id: 1 }
const at = (n) => ({ _id: 1, n })
const codesOf = ({ errors }) => errors.map(({ code }) => code)

/** A recorder that runs `work` after the history's rows have been stored in the transaction. */
const afterRows = (work) => definePlugin('test-step', () => ({ record: work }))

test('after kill -9 in a transaction another process takes over, and each write has one row', async () => {
  const app = await application(db, { plugins: [patchHistory], capture: 'stream' })
  const child = fork(new URL('doomed-follower.js', import.meta.url), [db.uri, app.name], { execArgv: [] })
  onTestFinished(() => child.kill('SIGKILL'))
  expect((await once(child, 'message'))[0]).toBe('following')
  const standby = await app.follow()
  const stalled = once(child, 'message')
  await app.outside.insertOne(at(1))
  await stalled
  await app.Item.updateOne(one, { n: 2 }, by('ann'))
  expect((await standby.status()).leader).toBe(false)
  child.kill('SIGKILL')
  await standby.caughtUp()
  expect((await standby.status()).leader).toBe(true)
  expect(await app.steps(1)).toEqual([
    ['external', at(1)],
    ['ann', at(2)],
  ])
})

test('a paused leader stores nothing once another has changed the position', async () => {
  let wake
  let isAsleep = false
  const sleeper = afterRows(() => !isAsleep && new Promise((resolve) => ([isAsleep, wake] = [true, resolve])))
  const app = await application(db, { plugins: [patchHistory, sleeper] })
  const old = await app.follow()
  await app.outside.insertOne(at(1))
  await expect.poll(() => isAsleep).toBe(true)
  // What a successor does first: it changes the stored state.
  const stopping = old.stop()
  await app.connection.db.collection('goosetrail.follower').updateOne({ _id: 'position' }, { $inc: { version: 1 } })
  wake()
  await stopping
  expect(await app.raw(app.Item.Patches.collection.name)).toEqual([])
  await (await app.follow()).caughtUp()
  expect(await app.steps(1)).toEqual([['external', at(1)]])
})

test('a failing recorder is reported and tried again, and holds up only later rows', async () => {
  let fails = true
  const picky = afterRows((changes) => {
    if (fails && changes.some(({ id }) => id === 2)) throw new Error('The disk is full.')
  })
  const app = await application(db, { plugins: [patchHistory, picky] })
  const follower = await app.follow()
  const recorded = async () => (await app.raw(app.Item.Patches.collection.name)).map(({ ref }) => ref)
  await app.outside.insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }])
  await expect.poll(recorded, { timeout: 20_000 }).toEqual([1])
  expect((await follower.status()).lastError).toMatchObject({
    code: 'RECORD_FAILED',
    message: expect.stringContaining('disk is full'),
  })
  fails = false
  await follower.caughtUp()
  expect(await recorded()).toEqual([1, 2, 3])
})

test.each([
  ['a collection is dropped', ({ outside }) => outside.drop(), null],
  ['a collection is renamed', ({ outside }) => outside.rename('others'), null],
  [
    'the images are off',
    async ({ connection, outside }) => {
      await connection.db.command({ collMod: 'items', changeStreamPreAndPostImages: { enabled: false } })
      await outside.updateOne(one, { $set: { n: 2 } })
    },
    at(2),
  ],
  [
    'an event is over 16 MB',
    async ({ outside }) => {
      await outside.updateOne(one, { $set: { note: 'x'.repeat(8_500_000) } })
      await outside.updateOne(one, { $set: { n: 2 } })
      await outside.updateOne(one, { $unset: { note: 1 } })
    },
    at(2),
  ],
])('when %s, the follower says so, records the net difference, and goes on', async (_, fault, state) => {
  const app = await application(db, { plugins: [[patchHistory, { excludes: ['note'] }]] })
  await app.follow()
  await app.Item.create(at(1))
  await app.whileStopped(() => fault(app))
  expect(codesOf(app)).toEqual(['FOLLOWER_GAP'])
  expect((await app.steps(1)).at(-1)).toEqual(['repair', state])
  await app.outside.insertOne({ _id: 2, n: 1 })
  await app.outside.updateOne({ _id: 2 }, { $set: { n: 2 } })
  expect((await historyOf(app.Item).list(2)).entries.map(({ intent }) => intent)).toEqual(['external', 'external'])
  await app.expectClean()
})

test('a leader without a model leaves its position alone, for a later one that has it', async () => {
  const app = await application(db, { plugins: [patchHistory] })
  await (await app.follow()).stop()
  await app.outside.insertOne(at(1))
  const other = db.connection.useDb(app.name)
  await other.model('Other', new other.base.Schema({}).plugin(patchHistory)).init()
  const follower = await follow(other)
  await follower.caughtUp()
  await follower.stop()
  await (await app.follow()).caughtUp()
  expect(await app.steps(1)).toEqual([['external', at(1)]])
})

test('a running follower goes on after its database is dropped', async () => {
  const app = await application(db, { plugins: [patchHistory] })
  const follower = await app.follow()
  await app.Item.create(at(1))
  await app.connection.dropDatabase()
  await follower.caughtUp()
  await app.outside.insertOne({ _id: 2, n: 1 })
  await follower.caughtUp()
  expect((await app.steps(2)).map(([, state]) => state)).toEqual([{ _id: 2, n: 1 }])
})

test('the position moves while nothing is written', async () => {
  const app = await application(db, { plugins: [patchHistory] })
  await app.follow()
  const position = async () => (await app.raw('goosetrail.follower', { _id: 'position' }))[0].collections[0].position
  const first = await position()
  await expect.poll(position, { timeout: 20_000 }).not.toBe(first)
})
