import { get } from 'node:http'
import { followerStatusOf } from '@goosetrail/core/internal'
import { canFollow, useDatabase } from '@goosetrail/testing'
import { beforeEach, expect, inject, test } from 'vitest'
import { withDatabase } from '../../../testing/src/server-uri.js'
import { start, useInstalled } from './installed.js'

const db = useDatabase()
const project = useInstalled()
const notes = () => db.connection.db.collection('notes')
const oldNotes = (count) => notes().insertMany(Array.from({ length: count }, (_, _id) => ({ _id, text: 'old' })))

beforeEach(() => db.connection.dropDatabase())

/** `from` names the project whose copy of the command runs. */
const launch = (name, args, { from = name, uri = db.uri } = {}) =>
  start(project(name).folder, project(from).bin, args.split(' '), { MONGODB_URI: uri })
const goosetrail = (...args) => launch(...args).ended

test("in an ES module project, the result is alone on stdout, and the application's log has no password", async () => {
  await oldNotes(2)
  const { code, stdout, stderr } = await goosetrail('esm', 'verify --json')
  expect([code, JSON.parse(stdout).results]).toMatchObject([1, [{ model: 'Note', drifted: [0, 1] }]])
  expect(stderr).toMatch(/^connecting to .*:\*\*\*@127.0.0.1\n$/)
  expect(stderr).not.toContain('hunter2')
})

test("in a CommonJS project, doctor proves the server with the project's Mongoose, also when installed elsewhere", async () => {
  const { code, stdout } = await goosetrail('cjs', `doctor --uri ${db.uri} --json`, { from: 'esm' })
  const { mongoose, checks } = JSON.parse(stdout)
  expect([code, mongoose]).toEqual([1, expect.stringMatching(/^8\./)])
  expect(checks.map(({ name, status }) => `${name} ${status}`)).toEqual([
    ...['writes ok', 'races ok', 'transactions ok', 'history ok'],
    ...['indexes failed', 'secrets ok', 'follower note'],
  ])
  expect(await db.connection.db.collections()).toEqual([])
})

test('the starter config loads a NestJS application, with the types that its compiler would emit', async () => {
  await db.connection.db.collection('orders').insertOne({ _id: 7, status: 'open' })
  expect((await goosetrail('nest', 'init')).code).toBe(0)
  const { code, stdout, stderr } = await goosetrail('nest', 'show Order 7 --json')
  expect([code, stderr]).toEqual([0, ''])
  expect(JSON.parse(stdout).document).toEqual({ _id: 7, status: 'open' })
})

test('a missing package and an unreachable server each give one line', async () => {
  const closed = 'mongodb://ann:hunter2@127.0.0.1:1/shop'
  const standalone = withDatabase(inject('servers').standalone.uri, db.name)
  const results = await Promise.all([
    goosetrail('cjs', 'ui', { uri: standalone }),
    goosetrail('cjs', 'follow'),
    goosetrail('cjs', 'log --timeout 1', { uri: closed }),
  ])
  expect(results.map(({ code, stderr }) => [code, ...stderr.split('\n').slice(1)])).toEqual([
    [2, expect.stringContaining('needs @goosetrail/viewer'), ''],
    [2, expect.stringContaining('needs @goosetrail/follower'), ''],
    [2, expect.stringMatching(/127.0.0.1:1 cannot be reached/), ''],
  ])
})

test('a reader that closes the pipe early causes no error', async () => {
  await oldNotes(1)
  const { child, ended } = launch('esm', 'show Note 0')
  child.stdout.destroy()
  expect(await ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/^connecting to .*\n$/) })
})

// Linux has `script`, which gives a command a pseudo-terminal.
test.runIf(process.platform === 'linux')(
  'on a terminal a job has colour and a bar, and Ctrl-C stops it cleanly',
  async () => {
    await oldNotes(20_000)
    const { folder, bin } = project('esm')
    const args = ['-qefc', `exec "${bin}" backfill --batch-size 50`, '/dev/null']
    const { child, ended, until } = start(folder, 'script', args, { MONGODB_URI: db.uri })
    await until(/backfill Note: \[[#-]{20}] \d+% [\d,]+\/20,000, [\d,]+\/s, .+? left/)
    child.stdin.write('\x03')
    const { code, stdout } = await ended
    expect([code, stdout]).toEqual([130, expect.stringContaining('Run the same command again to go on.')])
    expect(stdout).toContain(`Database: \x1b[1m${db.name}`)

    const [marked, rows] = [await db.raw('notes', { __rev: { $exists: true } }), await db.raw('note_patches')]
    expect([rows.length % 50, rows.length < 20_000, marked.length]).toEqual([0, true, rows.length])
    expect((await notes().updateMany({}, { $set: { text: 'free' } }, { maxTimeMS: 20_000 })).modifiedCount).toBe(20_000)
  },
)

test('ui serves the viewer to the one browser that first shows the token', async () => {
  const { child, ended, until } = launch('esm', 'ui')
  const [url, origin] = await until(/(http:\/\/127\.0\.0\.1:\d+)\/\?token=\S+/)
  const statusOf = async (address, options) => (await fetch(address, { redirect: 'manual', ...options })).status
  expect([await statusOf(origin), await statusOf(`${url}x`)]).toEqual([403, 403])

  const { headers } = await fetch(url, { redirect: 'manual' })
  const home = origin + headers.get('location')
  const session = { cookie: headers.get('set-cookie').split(';')[0] }
  expect([await statusOf(url), await statusOf(`${home}api/activity`)]).toEqual([403, 403])
  expect(await (await fetch(home, { headers: session })).text()).toMatch(/<!doctype html>/i)
  expect(await (await fetch(`${home}api/activity`, { headers: session })).json()).toMatchObject({ entries: [] })
  const undo = {
    method: 'POST',
    headers: { ...session, origin, 'content-type': 'application/json' },
    body: '{"contextId":"a"}',
  }
  expect(await statusOf(`${home}api/undo`, undo)).toBe(403)
  const rebound = await new Promise((resolve) => get(home, { headers: { ...session, host: 'shop.example' } }, resolve))
  expect(rebound.resume().statusCode).toBe(403)

  child.kill('SIGINT')
  expect((await ended).code).toBe(0)
})

test.runIf(canFollow)("follow records another program's write, and hands on its lease when it is stopped", async () => {
  const { child, ended, until } = launch('esm', 'follow')
  await until(/Leading\./)
  await notes().insertOne({ _id: 1, text: 'from a shell' })
  await expect
    .poll(() => db.raw('note_patches'), { timeout: 30_000 })
    .toMatchObject([{ ref: 1, __trail: { intent: 'external' } }])
  // Twice, as npx passes on a signal that the whole group has got.
  for (const signal of ['SIGINT', 'SIGTERM']) child.kill(signal)
  expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining('Stopped.') })
  expect(await followerStatusOf(db.connection)).toMatchObject({ hasLeader: false })
})
