import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { model, useApplications } from './command.js'

const open = useApplications()
const numbered = (count, fields) => Array.from({ length: count }, (_, index) => ({ _id: index + 1, ...fields }))
const notes = (connection) => model(connection, 'Note', { text: String }, [patchHistory])

test('verify finds drift, and repairs it only with --yes', async () => {
  const { run, raw, Note, connection } = await open(notes)
  await Note.insertMany(numbered(3, { text: 'a' }))
  expect(await run('verify')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Note: 3 documents checked, no drift'),
  })
  await connection.db.collection('notes').updateOne({ _id: 2 }, { $set: { text: 'b' } })
  const dry = await run('verify Note --repair --json')
  expect([dry.code, dry.json.dryRun, dry.json.results]).toMatchObject([
    1,
    true,
    [{ model: 'Note', drifted: [2], repaired: 0 }],
  ])
  expect(await raw('note_patches')).toHaveLength(3)
  expect((await run('verify --repair --yes --as eve')).code).toBe(0)
  expect(await raw('note_patches', { '__trail.intent': 'repair' })).toMatchObject([
    { ref: 2, context: { actor: 'eve' } },
  ])
  expect((await run('verify')).code).toBe(0)
})

test('a long job prints plain progress, stops between batches at Ctrl-C, and goes on when run again', async () => {
  const { run, raw, connection } = await open(notes)
  await connection.db.collection('notes').insertMany(numbered(250, { text: 'old' }))
  const onOutput = (text, stop) => void (text.includes('100/250') && stop())
  const stopped = await run('backfill --batch-size 100', { onOutput })
  expect([stopped.code, (await raw('note_patches')).length]).toEqual([130, 100])
  expect(stopped.stderr).toMatch(
    /^backfill Note: 40% 100\/250, [\d,]+\/s, .* left\ngoosetrail: Stopped.* again to go on.\n$/,
  )
  expect((await run('backfill --json')).json.results).toMatchObject([{ checked: 250, added: 150 }])
})

test('each job that removes data counts first, and with --yes removes just that', async () => {
  const { run, raw, dump, name, Order, connection } = await open((connection) =>
    model(connection, 'Order', { total: Number, closedAt: Date }, [
      patchHistory,
      logHistory,
      archiver,
      [softDelete, { deletedAt: true }],
    ]),
  )
  await Order.insertMany(numbered(5, { total: 0 }))
  for (const total of [1, 2, 3]) await Order.updateOne({ _id: 1 }, { total })
  await Order.updateMany({ _id: [2, 3] }, { closedAt: new Date('2020-06-01') })
  await Order.deleteMany({ _id: [4, 5] })
  await connection.db.collection('orders').updateOne({ _id: 4 }, { $set: { deletedAt: new Date('2020-06-01') } })
  const size = async (collection) => (await raw(collection)).length

  for (const [args, counted, collection, removed] of [
    ['compact Order --keep 1', '2 rows would be removed from 1 history', 'order_patches', 2],
    ['prune --keep 1 --plugin log-history', 'Order (log-history): 7 rows would be pruned', 'log_histories_Order', 7],
    ['prune Order --keep 1', 'Order (archiver): 2 rows would be pruned', 'orders-history', 2],
    ['purge Order --before 2021-1-2', 'Order: 1 document would be purged', 'orders', 1],
    [
      'move Order --date-field closedAt --before 1y --filter {"_id":{"$ne":3}}',
      '1 document would be moved',
      'orders',
      1,
    ],
  ]) {
    const before = await dump()
    const { code, stdout } = await run(args)
    expect([code, stdout]).toEqual([0, expect.stringContaining(counted)])
    expect(stdout).toMatch(new RegExp(`^Database: ${name} on .*dry run`, 's'))
    if (args.includes('--before')) expect(stdout).toMatch(/Cut-off: {2}\w{3} \d{4}-\d\d-\d\d [\d:]{8} [+-]\d{4} \(.+\)/)
    expect(await dump()).toEqual(before)
    expect((await run(`${args} --yes`)).code).toBe(0)
    expect([args, before[collection].length - (await size(collection))]).toEqual([args, removed])
  }
  expect((await raw('orders')).map(({ _id }) => _id)).toEqual([1, 3, 5])

  const before = await dump()
  for (const [args, problem] of [
    ['purge Order --before 6m', 'ambiguous'],
    ['purge Order', "'--before <when>' not specified"],
    ['compact Order', 'needs --before, --keep or both'],
    [['compact', '', '--keep', '0'], "There is no model ''"],
    [['prune', '--keep', ''], 'Give a whole number'],
    ['move Order --filter {}', 'needs a filter'],
    ['move Order --filter {total:1}', 'must be JSON'],
    ['move Order --date-field closed --before 1y', "no date at 'closed'"],
    ['keys migrate', 'No model has the job `keys migrate`. It comes with field-encryption.'],
  ]) {
    const given = typeof args === 'string' ? args.split(' ') : args
    expect(await run([...given, '--yes'])).toMatchObject({ code: 2, stderr: expect.stringContaining(problem) })
  }
  expect(await dump()).toEqual(before)
})

test('a job reaches each document of a model with discriminators once', async () => {
  const { run, connection } = await open((connection) => {
    const Event = model(connection, 'Event', { n: Number }, [patchHistory, archiver, logHistory])
    Event.discriminator('Click', new mongoose.Schema({ x: Number }))
    const own = new mongoose.Schema({ y: Number })
      .plugin(patchHistory, { excludes: ['/y'] })
      .plugin(archiver, { excludes: ['y'] })
    Event.discriminator('Scroll', own.plugin(logHistory, { redact: ['y'] }))
    const Shape = model(connection, 'Shape', { n: Number }, [softDelete])
    Shape.discriminator('Square', new mongoose.Schema({}).plugin(patchHistory))
  })
  for (const [_id, name] of ['Event', 'Click', 'Scroll', 'Square'].entries()) {
    await connection.model(name).create({ _id, n: 1 })
    await connection.model(name).updateOne({ _id }, { n: 2 })
  }
  const counts = async (args, key) =>
    (await run(`${args} --json`)).json.results.map((each) => `${each.model} ${each[key]}`)
  expect(await counts('verify', 'checked')).toEqual(['Event 3', 'Square 1'])
  expect(await counts('verify Scroll', 'checked')).toEqual(['Scroll 1'])
  expect(await counts('prune --before now', 'matched')).toEqual(['Event 3', 'Event 6'])
  expect(await counts('prune Click --before now', 'matched')).toEqual(['Click 1', 'Click 2'])
  expect(await run('compact Click --keep 0 --yes')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('all of Event'),
  })
})

test('keys are generated, counted and rotated, and a value that is left is a finding', async () => {
  const keys = { old: Buffer.alloc(32, 1) }
  let activeKey = 'old'
  const { run, raw, dump, User, connection } = await open((connection) =>
    model(connection, 'User', { ssn: String }, [[fieldEncryption, { fields: ['ssn'], keys: { ...keys }, activeKey }]]),
  )
  await User.insertMany(numbered(2, { ssn: '123' }))
  keys.fresh = Buffer.from((await run('keys generate')).stdout, 'base64')
  expect((await run('keys generate --json')).json.key).not.toBe(keys.fresh.toString('base64'))
  activeKey = 'fresh'

  const before = await dump()
  expect(await run('keys status')).toMatchObject({ code: 1, stdout: expect.stringContaining('key old: 2 values') })
  expect(await run('keys migrate')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/2 values to migrate.*dry run/s),
  })
  expect(await dump()).toEqual(before)
  expect((await run('keys migrate User --yes')).code).toBe(0)
  expect(await raw('users')).not.toEqual(before.users)
  const { code, json } = await run('keys status --json')
  expect([code, json.results[0].keys]).toEqual([0, { fresh: 2 }])

  await connection.db.collection('users').insertOne({ _id: 3, ssn: 'plain' })
  expect(await run('keys migrate --yes')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/1 value left.*users 3 ssn/s),
  })
})

test('indexes builds what the rows lack, and no reading command builds anything', async () => {
  const { run, connection } = await open(notes)
  const rows = connection.db.collection('note_patches')
  const own = (await rows.indexes()).map(({ name }) => name)
  await rows.dropIndexes()
  await run('verify')
  expect(await rows.indexes()).toHaveLength(1)
  const { created } = (await run('indexes --json')).json
  const built = (await rows.indexes()).map(({ name }) => name)
  expect([built.length, built]).toEqual([created.length + 1, expect.arrayContaining(own)])
  expect(built.length).toBeGreaterThan(own.length)
  expect((await run('indexes --json')).json.created).toEqual([])
})
