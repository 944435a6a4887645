import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { configure } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { follow } from '@goosetrail/follower'
import { patchHistory } from '@goosetrail/patch-history'
import { canFollow, mongoose } from '@goosetrail/testing'
import { expect, inject, onTestFinished, test } from 'vitest'
import { loadLibraries } from '../src/application/packages.js'
import { applicationChecks } from '../src/doctor/application-checks.js'
import { goosetrail, model, useApplications } from './command.js'

const open = useApplications()
const { db, project } = open
const statuses = (checks) => Object.fromEntries(checks.map(({ name, status }) => [name, status]))
const collectionsIn = async (connection, name) => connection.getClient().db(name).listCollections().toArray()

/** The checks of an application, without those of its server, which take seconds. */
async function checksOf(connection) {
  const libraries = await loadLibraries(project())
  const checks = []
  const application = { ...libraries, connection, models: libraries.core.registryOf(connection) }
  for await (const check of applicationChecks(application)) checks.push(check)
  return Object.fromEntries(checks.map((check) => [check.name, check]))
}

/** A server that says it has stored the doctor's records, and has put them elsewhere. */
async function losingProxy(uri) {
  const { hostname, port } = new URL(uri)
  const proxy = createServer((client) => {
    const server = connect(Number(port), hostname)
    client.on('data', (bytes) => {
      const at = bytes.indexOf('insert\0\x08\0\0\0changes')
      if (at !== -1) bytes.write('mislaid', at + 11)
      server.write(bytes)
    })
    server.pipe(client)
    for (const side of [client, server])
      side.on('error', () => {}).on('close', () => [client.destroy(), server.destroy()])
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => proxy.close())
  return `mongodb://127.0.0.1:${proxy.address().port}/?directConnection=true`
}

test('with a config it names each fault with its fix, and leaves both databases as they were', async () => {
  const { run, dump, connection } = await open((connection) => {
    const cards = [new mongoose.Schema({ cardNumber: String })]
    const harmless = { passwordChangedAt: Date, pinned: String, salt: { type: String, select: false, trail: false } }
    const settled = { ssn: String, token: { type: String, trail: true } }
    const encrypting = [fieldEncryption, { fields: ['ssn'], secret: Buffer.alloc(32, 7) }]
    model(connection, 'User', { password_hash: String, cards, ...harmless, ...settled }, [patchHistory, encrypting])
  }, 'standalone')
  const before = await dump()
  const { code, stdout } = await run('doctor')
  expect(code).toBe(1)
  expect(stdout).toMatch(/ok +All \d+ write paths act as in plain Mongoose/)
  expect(stdout).toMatch(/FAILED This server has no transactions.*\n +Fix: Run it as a replica set/)
  expect(stdout).toMatch(/FAILED 4 indexes are missing.\n( +user_patches .*\n){4} +Fix: Run `goosetrail indexes`/)
  expect(stdout).toMatch(
    /FAILED 2 fields look secret.*\n +User.password_hash\n +User.cards.cardNumber\n +Fix: .*trail: false/,
  )
  expect(await collectionsIn(connection, stdout.match(/goosetrail_doctor_\w+/)[0])).toEqual([])
  expect(await dump()).toEqual(before)

  await run('indexes')
  configure(connection.model('User'), { transactions: 'never' })
  expect(statuses(Object.values(await checksOf(connection)))).toEqual({
    indexes: 'ok',
    secrets: 'failed',
    follower: 'note',
  })
})

test('it fails on a server that refuses a command which recording needs', async () => {
  await db.failCommand('alwaysOn', { failCommands: ['findAndModify'], errorCode: 115 })
  const uri = `${db.uri}${db.uri.includes('?') ? '&' : '?'}appName=${db.name}`
  const { code, json } = await goosetrail(project(), ['doctor', '--uri', uri, '--scratch', `${db.name}_own`, '--json'])
  expect([code, json.ok, statuses(json.checks)]).toEqual([1, false, { writes: 'failed' }])
  expect(json.checks[0].details).toContainEqual(
    expect.stringMatching(/^updateOne.*: it fails with .* where plain Mongoose returns/),
  )
  expect(await collectionsIn(db.connection, `${db.name}_own`)).toEqual([])
})

const { uri: standalone } = inject('servers').standalone

test.runIf(/^mongodb:\/\/127\.0\.0\.1:\d+\/$/.test(standalone))(
  'it fails on a server that loses records in silence',
  async () => {
    const { code, stdout } = await goosetrail(project(), ['doctor', '--uri', await losingProxy(standalone)])
    expect(code).toBe(1)
    expect(stdout).toMatch(
      /FAILED \d+ of \d+ write paths went wrong.\n +create: its records do not lead to what is stored/,
    )
  },
)

test('it refuses a database that has data, and w=0, and removes its own database at Ctrl-C', async () => {
  await db.connection.db.collection('precious').insertOne({ _id: 1 })
  const refused = await goosetrail(project(), ['doctor', '--uri', db.uri, '--scratch', db.name])
  expect([refused.code, refused.stderr, await db.raw('precious')]).toEqual([
    2,
    expect.stringContaining('not empty'),
    [{ _id: 1 }],
  ])

  const unacknowledged = `${db.uri}${db.uri.includes('?') ? '&' : '?'}w=0`
  expect((await goosetrail(project(), ['doctor', '--uri', unacknowledged])).stderr).toContain('nothing to compare')

  const onOutput = (text, stop) => void (text.includes('scratch database') && stop())
  const { code, stdout } = await goosetrail(project(), ['doctor', '--uri', db.uri], { onOutput })
  expect([code, await collectionsIn(db.connection, stdout.match(/goosetrail_doctor_\w+/)[0])]).toEqual([130, []])
})

test.runIf(canFollow)('it says whether a follower is needed, running or gone', async () => {
  const { connection, Note } = await open((connection) => model(connection, 'Note', { text: String }, [patchHistory]))
  configure(Note, { capture: 'stream' })
  expect((await checksOf(connection)).follower).toMatchObject({ status: 'failed', details: ['Note'] })
  const follower = await follow(connection)
  await follower.caughtUp()
  const running = (await checksOf(connection)).follower
  await follower.stop()
  expect(running).toMatchObject({ status: 'ok', message: expect.stringContaining('is running') })
  expect((await checksOf(connection)).follower).toMatchObject({
    status: 'failed',
    fix: expect.stringContaining('goosetrail follow'),
  })
})
