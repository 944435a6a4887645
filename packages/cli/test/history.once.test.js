import { activityOf } from '@goosetrail/activity'
import { withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { expect, test } from 'vitest'
import { model, useApplications } from './command.js'

const open = useApplications()
const SECRETS = /old@|new@|4711|hidden-key/

/** Two orders that ann has created and the import has changed, and a note that is gone. */
async function shop() {
  const app = await open((connection) => {
    const fields = {
      status: String,
      total: Number,
      email: String,
      pin: { type: String, select: false, trail: true },
      vault: {},
    }
    const encrypting = [fieldEncryption, { fields: ['email', 'vault'], secret: Buffer.alloc(32, 7) }]
    model(connection, 'Order', fields, [patchHistory, softDelete, encrypting])
    model(connection, 'Note', { text: String }, [patchHistory])
  })
  const { Order, Note, connection } = app
  await activityOf(connection).createIndexes()
  await withContext({ actor: 'ann' }, async () => {
    await Note.create({ _id: 1, text: 'call back' })
    await Note.deleteOne({ _id: 1 })
    for (const _id of [1, 2])
      await Order.create({
        _id,
        status: 'new',
        total: 10,
        email: 'old@x',
        pin: '4711',
        vault: { 'hidden-key': 1, b: 2 },
      })
  })
  const trail = { id: 'import', actor: 'bob', reason: 'new file' }
  await Order.updateMany({}, { status: 'paid', email: 'new@x' }, { trail })
  return app
}

test('log reads like git, and takes the filters of the feed', async () => {
  const { run } = await shop()
  expect((await run('log Order 1 -n 1')).stdout).toMatch(
    new RegExp(
      [
        '^change \\w+\\.\\w+ Order 1 \\(update, revision 2\\)',
        'Actor:   bob',
        'Date:    \\d{4}-\\d\\d-\\d\\d [\\d:]{8} [+-]\\d{4}',
        'Context: import\n\n    new file\n',
        '-status: "new"\n\\+status: "paid"\n-email: \\[masked]\n\\+email: \\[masked]\n$',
      ].join('\n'),
    ),
  )
  const found = async (filter) =>
    (await run(`log --json ${filter}`)).json.entries.map((each) => `${each.model} ${each.id} ${each.kind}`)
  expect(await found('--kind delete')).toEqual(['Note 1 delete'])
  expect(await found('--model Order --actor ann --from 1h')).toEqual(['Order 2 create', 'Order 1 create'])
  expect(await found('--context import --id 2')).toEqual(['Order 2 update'])
  expect([await found('--field total'), await found('--to yesterday')]).toEqual([[], []])
  expect(await run('log --field totl')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean `total`?'),
  })
  expect((await run('log --oneline Order 2')).stdout).toMatch(
    /^.* bob update Order 2: status, email \(new file\)\n.* ann create Order 2\n$/,
  )

  const { json: first } = await run('log --json -n 4')
  const { json: rest } = await run(`log --json --cursor ${first.next}`)
  expect([first.entries.length, rest.next]).toEqual([4, null])
  expect([...first.entries, ...rest.entries]).toEqual((await run('log --json --all')).json.entries)
})

test('show, diff and blame read any point of a document', async () => {
  const { run } = await shop()
  const [last] = (await run('log Order 1 --json')).json.entries
  const statusAt = async (point) => (await run(['show', 'Order', '1', point, '--json'])).json.document?.status
  const points = ['1', 'now', last.point, `${last.point}^`, last.at, '2020-1-2']
  for (const [index, status] of ['new', 'paid', 'paid', 'new', 'paid', undefined].entries())
    expect(await statusAt(points[index])).toBe(status)
  expect((await run('show Note 1')).stdout).toBe('Note 1 before it was deleted\n\n_id: 1\ntext: "call back"\n')
  expect((await run('diff Order 1 1 2 --reveal')).stdout).toBe(
    '--- Order 1 at revision 1\n+++ Order 1 at revision 2\n-status: "new"\n+status: "paid"\n-email: "old@x"\n+email: "new@x"\n',
  )
  expect((await run('diff Order 1 --json')).json.changes.map(({ field }) => field)).toEqual(['status', 'email'])
  const blamed = (await run('blame Order 1 --json')).json.fields.map(({ field, actor }) => `${field} ${actor}`)
  expect(blamed).toEqual(['status bob', 'total ann', 'email bob', 'pin ann', 'vault ann'])
  expect((await run('blame Order 1')).stdout).toMatch(/^\S+ \(bob .*\) status: "paid"\n/)

  for (const [args, problem] of [
    ['show Order 9', 'There is no Order 9'],
    ['show Order abc', "'abc' cannot be the id"],
    ['show Order {"$ne":1}', 'cannot be the id'],
    ['show Order 1 7', 'has no revision 7'],
    ['restore Order 1 6m --yes', 'is ambiguous'],
  ])
    expect(await run(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(problem) })
})

test('no command shows a secret, or a key inside one, unless it is told to', async () => {
  const { run } = await shop()
  for (const args of [
    'log',
    'show Order 1',
    'diff Order 1 2020-1-1',
    'blame Order 1',
    'restore Order 1 1',
    'undo import',
  ]) {
    for (const form of ['', ' --json']) {
      const { code, stdout, stderr } = await run(args + form)
      expect([args, code, SECRETS.test(stdout + stderr), stdout.includes('[masked]')]).toEqual([args, 0, false, true])
    }
    expect((await run(`${args} --reveal`)).stdout).toMatch(SECRETS)
  }
})

test('stored text cannot send control codes, and JSON keeps it exactly', async () => {
  const { run, Note } = await shop()
  const text = 'a\x1b[2J\x9b31m\r\n\u202eb\x7f'
  await Note.create([{ _id: 2, text }], { trail: { id: text, actor: text, reason: text, meta: { [text]: text } } })
  for (const args of ['log -n 1', 'log --oneline', 'show Note 2', 'diff Note 2', 'blame Note 2', 'log --json']) {
    const { stdout } = await run(args)
    expect(stdout).toContain('a\\u001b[2J\\u009b31m')
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u)
  }
  expect((await run('show Note 2 --json')).json.document.text).toBe(text)
})

test('restore, undo and forget change nothing until --yes', async () => {
  const { run, dump, name } = await shop()
  const before = await dump()
  for (const args of ['restore Order 1 1', 'restore Note 1', 'undo import', 'forget Order 1 --actor bob']) {
    const { code, stdout } = await run(args)
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(new RegExp(`^Database: ${name} on .*dry run.*--yes`, 's')),
    ])
  }
  expect(await dump()).toEqual(before)
})

test('restore brings back a point, a deleted and a soft-deleted document, under the given actor', async () => {
  const { run, raw, Order } = await shop()
  await Order.deleteOne({ _id: 2 })
  expect((await run('restore Order 1 1 --yes --as eve -m mistake --json')).json.restored).toBe(true)
  expect((await run('restore Order 2 -y')).stdout).toContain('Restored. To take it back: goosetrail undo ')
  await run('restore Note 1 -y')
  expect((await raw('orders')).map(({ status, deleted }) => [status, Boolean(deleted)])).toEqual([
    ['new', false],
    ['paid', false],
  ])
  expect(await raw('notes')).toMatchObject([{ _id: 1, text: 'call back' }])
  expect(await raw('order_patches', { 'context.actor': 'eve' })).toMatchObject([
    { ref: 1, context: { reason: 'mistake' } },
  ])
})

test('an undo with a conflict is a finding, and writes only as --on-conflict says', async () => {
  const { run, raw, Order } = await shop()
  await Order.updateOne({ _id: 2 }, { status: 'sent' })
  const statuses = async () => (await raw('orders')).map(({ status }) => status)
  for (const args of ['undo import', 'undo import --yes'])
    expect(await run(args)).toMatchObject({ code: 1, stdout: expect.stringContaining('CONFLICT in Order 2, status') })
  expect(await statuses()).toEqual(['paid', 'sent'])
  expect([(await run('undo import --yes --on-conflict skip')).code, await statuses()]).toEqual([1, ['new', 'sent']])
  expect([(await run('undo import --yes --on-conflict overwrite')).code, await statuses()]).toEqual([0, ['new', 'new']])
  expect((await run('undo nothing --json')).json.error.code).toBe('UNKNOWN_CONTEXT')
})

test('forget erases documents, fields and an actor, and refuses what would take more than was meant', async () => {
  const { run, raw, dump } = await shop()
  const before = await dump()
  for (const args of [
    [],
    ['Order'],
    ['Order', ''],
    ['Order', '--filter', '{}'],
    ['Order', '1', '--fields', ''],
    ['--actor', ''],
  ])
    expect([args, (await run(['forget', ...args, '--yes'])).code]).toEqual([args, 2])
  expect(await dump()).toEqual(before)

  expect((await run('forget Order 1 --actor bob --yes --json')).json.counts).toEqual({ orders: 1, order_patches: 3 })
  expect((await run('forget Order --filter {"status":"paid"} --fields total,pin --yes')).code).toBe(0)
  expect((await raw('orders')).map(({ _id }) => _id)).toEqual([2])
  expect(JSON.stringify(await dump())).not.toMatch(/"bob"|"4711"|"total":10/)
})

test('a log that is stopped part of the way is still one JSON value, which says so', async () => {
  const { run } = await shop()
  const { code, json } = await run('log --json', { onOutput: (_, stop) => void stop() })
  expect([code, json.entries.length, json.error.code, json.next]).toEqual([130, 6, 'STOPPED', undefined])
})

test('a closed pipe is no error, and any other failure to write is one', async () => {
  const { run } = await shop()
  const failing = (code) => ({
    onOutput: (text) => text.startsWith('change') && Object.assign(new Error(code), { code }),
  })
  expect(await run('log', failing('EPIPE'))).toMatchObject({ code: 0, stderr: '' })
  expect(await run('log', failing('ENOSPC'))).toMatchObject({ code: 2, stderr: 'goosetrail: ENOSPC\n' })
})

test("redacted values and an actor's other fields are shown only with --reveal", async () => {
  const { Card, connection, run } = await open((connection) => {
    model(connection, 'Card', { pin: String }, [patchHistory, [logHistory, { redact: ['pin'] }]])
  })
  await activityOf(connection).createIndexes()
  await withContext({ actor: { _id: 'ann', hash: 'hidden-key' } }, () => Card.create({ _id: 1, pin: 'old@pin' }))
  for (const command of ['log --actor ann', 'log --json', 'blame Card 1', 'blame Card 1 --json']) {
    const { stdout } = await run(command)
    expect(stdout).toContain('ann')
    expect(stdout).not.toMatch(/hidden-key|old@pin/)
    expect((await run(`${command} --reveal`)).stdout).toMatch(/hidden-key.*old@pin|old@pin.*hidden-key/s)
  }
})
