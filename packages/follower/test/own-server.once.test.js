import { setTimeout as sleep } from 'node:timers/promises'
import { patchHistory } from '@goosetrail/patch-history'
import { mongoose } from '@goosetrail/testing'
import { startReplicaSet } from '@goosetrail/testing/servers'
import { afterAll, beforeAll, expect, inject, test } from 'vitest'
import { application, by } from './fixture.js'

const one = { _id: 1 }
const at = (n) => ({ _id: 1, n })
const db = {}
const PASSWORD = 'for-this-test'
let server

const connectAs = (user) =>
  mongoose.createConnection(server.getUri('test'), { user, pass: PASSWORD, authSource: 'admin' }).asPromise()

beforeAll(async () => {
  // An oplog is only cut up to the last checkpoint, which is otherwise a minute away. So is the next expiry.
  const flags = ['--oplogSize', '1', '--syncdelay', '1', '--setParameter', 'ttlMonitorSleepSecs=1']
  const users = ['root', 'readWriteAnyDatabase'].map((role) => ({ createUser: role, pwd: PASSWORD, roles: [role] }))
  server = await startReplicaSet({ folder: inject('folder'), flags, users })
  db.connection = await connectAs('root')
})
afterAll(async () => {
  await db.connection.destroy()
  await server.stop()
})

test('a user who may not turn the images on is told so, and can follow once they are on', async () => {
  const app = await application(db, { plugins: [patchHistory] })
  const client = await connectAs('readWriteAnyDatabase')
  const { connection } = await app.compile(client)
  const refusal = { code: 'MISSING_PRIVILEGE', message: expect.stringContaining('`collMod`') }
  await expect(app.follow(connection)).rejects.toMatchObject(refusal)
  await app.connection.db.command({ collMod: 'items', changeStreamPreAndPostImages: { enabled: true } })
  await app.follow(connection)
  await app.outside.insertOne(at(1))
  expect(await app.steps(1)).toEqual([['external', at(1)]])
  await client.close()
})

test('a step-down loses and doubles nothing', async () => {
  const app = await application(db, { plugins: [patchHistory], capture: 'stream' })
  const follower = await app.follow()
  const admin = db.connection.db.admin()
  await app.Item.create([at(0)], by('ann'))
  for (let n = 1; n <= 20; n++) {
    await (n % 2 ? app.outside.updateOne(one, { $set: { n } }) : app.Item.updateOne(one, { n }, by('ann')))
    if (n !== 10) continue
    await admin.command({ replSetStepDown: 1, force: true, secondaryCatchUpPeriodSecs: 0 })
    await expect
      .poll(() => admin.command({ hello: 1 }).then((hello) => hello.isWritablePrimary), { timeout: 30_000 })
      .toBe(true)
  }
  await follower.caughtUp()
  expect(await app.steps(1)).toEqual(Array.from({ length: 21 }, (_, n) => [n % 2 ? 'external' : 'ann', at(n)]))
})

test('a document that expires gets the row of an outside delete', async () => {
  const app = await application(db, { plugins: [patchHistory], definition: { until: { type: Date, expires: 0 } } })
  await app.follow()
  await app.Item.create([{ _id: 1, until: new Date(0) }], by('ann'))
  await expect.poll(() => app.raw('items'), { timeout: 30_000 }).toEqual([])
  expect((await app.steps(1)).map(([who]) => who)).toEqual(['ann', 'external'])
})

test('when the oplog no longer reaches back to the position, the net difference is recorded', async () => {
  const app = await application(db, { plugins: [patchHistory] })
  await app.follow()
  await app.Item.create(at(1))
  await app.whileStopped(async () => {
    await app.outside.updateOne(one, { $set: { n: 2 } })
    await loseOplog(app)
  })
  expect(app.errors.map(({ code, message }) => [code, message.includes('oplog')])).toEqual([['FOLLOWER_GAP', true]])
  expect((await app.steps(1)).at(-1)).toEqual(['repair', at(2)])
  await app.expectClean()
})

/** Writes elsewhere until the server has cut the present end of its oplog off. */
async function loseOplog({ connection }) {
  const client = connection.getClient()
  const oplog = client.db('local').collection('oplog.rs')
  const { ts } = await oplog.findOne({}, { sort: { $natural: -1 } })
  const filler = client.db('filler').collection('filler')
  while (!(await oplog.findOne({}, { projection: { ts: 1 } }).catch(() => ({ ts }))).ts.greaterThan(ts)) {
    await filler.insertOne({ text: 'x'.repeat(300_000) })
    await sleep(100)
  }
}
