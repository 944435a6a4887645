import { once } from 'node:events'
import { Agent, createServer, get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { withContext } from '@goosetrail/core'
import { logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'

const db = useDatabase()
const { ObjectId } = mongoose.Types
const rowsOf = ({ _id }, collection = 'historyLogs') => db.raw(collection, { documentNumber: String(_id) })
const brief = ({ changes }) => changes.map(({ ops, path, index, from, to }) => [ops, path, index, from, to])
const usersOf = async (document) => (await rowsOf(document)).map(({ user }) => user)

let Staff
beforeAll(async () => {
  const definition = {
    fullName: String,
    active: { type: Boolean, _label_: 'At work' },
    hired: Date,
    address: { line2: String },
    tags: [String],
    roles: [{ _id: false, title: { type: String, _label_: 'Role' }, grade: Number }],
    extra: {},
    ip: String,
    pin: String,
  }
  const options = { mongooseConnection: db.connection, omitPaths: ['ip', 'roles.grade'], redact: ['pin'] }
  Staff = await db.model(definition, [[mongooseHistoryTrace, options]], { timestamps: true })
})

async function changesAfter(document, update, options) {
  const { length } = await rowsOf(document)
  await Staff.updateOne({ _id: document._id }, update, options)
  return (await rowsOf(document)).slice(length).flatMap(brief)
}

describe('rows', () => {
  test('a create, an update and a delete each leave one in the old format', async () => {
    const staff = await Staff.create({ fullName: 'Ann', active: true, address: { line2: 'B' }, ip: 'x' })
    await staff.set({ hired: new Date(0), active: false }).save()
    await staff.deleteOne()
    const [created, updated, deleted] = await rowsOf(staff)
    const change = (ops, path, label, from, to) => ({ index: null, isArray: false, ops, path, label, from, to })
    expect(updated).toEqual({
      _id: expect.any(ObjectId),
      documentNumber: staff.id,
      action: 'Edited Document',
      method: 'updated',
      module: Staff.collection.name,
      createdAt: expect.any(Date),
      changes: [
        change('Edited', 'active', 'At work', true, false),
        change('Created', 'hired', 'Hired', '', '1970-01-01T00:00:00.000Z'),
      ],
      __trail: { v: 1, epoch: expect.any(ObjectId), revision: 2, context: { id: expect.any(String) } },
    })
    expect(created).toMatchObject({ action: 'Created Document', method: 'created' })
    expect(created.changes).toEqual([
      change('Created', 'fullName', 'Full Name', '', 'Ann'),
      change('Created', 'active', 'At work', '', true),
      change('Created', 'address.line2', 'Line', '', 'B'),
      change('Created', 'tags', 'Tags', '', []),
      change('Created', 'roles', 'Roles', '', []),
    ])
    expect(deleted).toMatchObject({ action: 'Removed Document', method: 'deleted' })
    expect(deleted.changes).toContainEqual(change('Deleted', 'fullName', 'Full Name', 'Ann', ''))
  })

  test('an added element has no position in its path, and an edit inside one has', async () => {
    const staff = await Staff.create({ tags: ['a', 'b'], roles: [{ title: 'cook' }] })
    const first = { $each: [{ title: 'chef', grade: 1 }], $position: 0 }
    expect(await changesAfter(staff, { $push: { roles: first } })).toEqual([['Created', 'roles.title', 0, '', 'chef']])
    expect(await changesAfter(staff, { 'roles.1.title': 'baker' })).toEqual([
      ['Edited', 'roles.1.title', 1, 'cook', 'baker'],
    ])
    expect((await rowsOf(staff)).at(-1).changes).toMatchObject([{ label: 'Role', isArray: true }])
    expect(await changesAfter(staff, { 'tags.1': 'c' })).toEqual([['Edited', 'tags.1', 1, 'b', 'c']])
    expect(await changesAfter(staff, { $pull: { tags: 'a' } })).toEqual([['Deleted', 'tags', 0, 'a', '']])
    expect((await logsOf(Staff).find({ field: 'roles.title' })).entries).toHaveLength(2)
  })

  test('omitted and undeclared paths leave no row, and a redacted one no value', async () => {
    const staff = await Staff.create({ pin: 'hush' })
    expect(await changesAfter(staff, { ip: 'y', stray: 1 }, { strict: false })).toEqual([])
    expect(await rowsOf(staff)).toHaveLength(1)
    expect(await changesAfter(staff, { 'extra.a': 1 })).toEqual([['Created', 'extra.a', null, '', 1]])
    expect(await changesAfter(staff, { pin: 'hush2' })).toEqual([['Edited', 'pin', null, '[redacted]', '[redacted]']])
    expect(JSON.stringify(await rowsOf(staff))).not.toContain('hush')
  })

  test('`logsOf` reads old rows beside new ones', async () => {
    const actor = new ObjectId()
    const staff = await withContext({ actor }, () => Staff.create({ fullName: 'Ann' }))
    const changes = [
      { index: null, isArray: false, to: 'Ann', from: 'An', path: 'fullName', ops: 'Edited', label: 'Full Name' },
    ]
    const old = {
      documentNumber: staff.id,
      action: 'Edited Document',
      method: 'updated',
      module: Staff.collection.name,
      changes,
    }
    await db.connection.db
      .collection('historyLogs')
      .insertOne({ ...old, user: { _id: String(actor) }, createdAt: new Date(0) })
    const logs = logsOf(Staff)
    for (const query of [{ id: staff._id }, { actor }]) {
      expect((await logs.find(query)).entries).toMatchObject([
        { kind: 'create', id: staff.id, revision: 1 },
        { kind: 'update', changes: [{ field: 'fullName', kind: 'edit', from: 'An', to: 'Ann' }] },
      ])
    }
    for (const name of ['id', 'actor']) expect((await logs.find({ [name]: { $ne: null } })).entries).toEqual([])
    expect(await logs.prune({ before: '1y' })).toBe(1)
  })
})

describe('addLoggedUser', () => {
  test("names the next write's user by id alone, and then the context does", async () => {
    const _id = new ObjectId()
    const staff = new Staff()
    await withContext({ actor: 'context' }, async () => {
      Staff.addLoggedUser({ _id, password: 'hush' })
      await Staff.findOne()
      await staff.save()
      await staff.set({ fullName: 'Ann' }).save()
    })
    await Staff.deleteOne({ _id: staff._id })
    expect(await usersOf(staff)).toEqual([{ _id: String(_id) }, 'context', undefined])
  })

  test('names every document of one call', async () => {
    const calls = [(docs) => Staff.create(docs), (docs) => Staff.insertMany(docs), (docs) => Staff.bulkSave(docs)]
    for (const call of calls) {
      const docs = [new Staff(), new Staff()]
      Staff.addLoggedUser('ann')
      await call(docs)
      Staff.addLoggedUser('bob')
      await Staff.updateMany({ _id: docs.map(({ _id }) => _id) }, { fullName: 'x' })
      expect(await Promise.all(docs.map(usersOf))).toEqual([
        ['ann', 'bob'],
        ['ann', 'bob'],
      ])
    }
  })

  test('concurrent requests never swap users, on one document and with queries that start late', async () => {
    const staff = await Staff.create({})
    const update = (user) => Staff.findByIdAndUpdate(staff._id, { fullName: user })
    const requests = Array.from({ length: 18 }, async (_, n) => {
      await sleep(n % 2)
      const user = `user ${n}`
      if (n % 6 === 5) return update('nobody').set('extra', n)
      Staff.addLoggedUser(user)
      await sleep((n * 7) % 5)
      return n % 3 ? update(user) : (await Staff.findById(staff._id)).set({ fullName: user }).save()
    })
    const queries = ['a', 'b', 'c'].map((user) => {
      Staff.addLoggedUser(user)
      return update(user)
    })
    await Promise.all([...requests, ...queries])
    const rows = (await rowsOf(staff)).slice(1)
    const written = ({ changes }) => changes.find(({ path }) => path === 'fullName')?.to ?? 'nobody'
    expect(rows).toHaveLength(21)
    expect(rows.map(({ user }) => user ?? 'nobody')).toEqual(rows.map(written))
  })

  test('a user who wrote nothing does not pass to the next request on the same socket', async () => {
    const staff = new Staff()
    const server = createServer(async ({ url }, response) => {
      if (url === '/read') Staff.addLoggedUser('ann')
      else await staff.save()
      response.end()
    }).listen(0, '127.0.0.1')
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => {
      agent.destroy()
      server.close()
    })
    await once(server, 'listening')
    for (const path of ['/read', '/write']) {
      const [response] = await once(get({ host: '127.0.0.1', port: server.address().port, path, agent }), 'response')
      await once(response.resume(), 'end')
    }
    expect(await usersOf(staff)).toEqual([undefined])
  })
})

describe('by hand', () => {
  test('`getChangeDiffs` compares two objects or documents', async () => {
    const staff = new Staff({ fullName: 'Ann' })
    const current = { ...JSON.parse(JSON.stringify(staff)), fullName: 'Anne', stray: 1, ip: 'x' }
    expect(brief({ changes: await Staff.getChangeDiffs(staff, current) })).toEqual([
      ['Edited', 'fullName', null, 'Ann', 'Anne'],
      ['Created', 'stray', null, '', 1],
    ])
    expect(await Staff.getChangeDiffs()).toEqual([])
  })

  test('`createHistory` stores a row under any method, unless nothing differs', async () => {
    const old = { _id: new ObjectId(), fullName: 'Ann' }
    const current = { ...old, fullName: 'Anne' }
    await withContext({ reason: 'typo' }, () =>
      Staff.createHistory({ old, current, loggedUser: { id: 7, password: 'x' }, method: 'updated' }),
    )
    Staff.addLoggedUser('bob')
    await Staff.createHistory({ old, current, method: 'approved' })
    await Staff.createHistory({ current })
    await Staff.createHistory({ old, current: old, method: 'approved' })
    expect(
      (await rowsOf(old)).map((row) => [row.method, row.action, row.user, row.__trail.context.reason, ...brief(row)]),
    ).toEqual([
      ['updated', 'Edited Document', { id: 7 }, 'typo', ['Edited', 'fullName', null, 'Ann', 'Anne']],
      ['approved', 'approved', 'bob', undefined, ['Edited', 'fullName', null, 'Ann', 'Anne']],
      ['undefined', 'No Defined', undefined, undefined, ['Created', 'fullName', null, '', 'Anne']],
    ])
    await expect(Staff.createHistory({ current: {} })).rejects.toThrow(/needs an `_id`/)
  })
})

test('the options shape the collection and its rows, and soft deletes are logged as such', async () => {
  const options = {
    mongooseConnection: db.connection,
    connectionUri: 'not a uri, and never opened',
    customCollectionName: 'audit',
    moduleName: 'people',
    userPaths: ['name', 'address.city'],
    isAuthenticated: true,
    changeTransform: { to: 'now', path: 'where', from: '' },
    indexes: [{ action: -1 }],
    addCollectionPaths: [
      { key: 'app.version', value: 'Number', defaultValue: '2' },
      { key: 'note', value: 'String' },
    ],
  }
  const Person = await db.model({ age: Number }, [[mongooseHistoryTrace, options], softDelete])
  const person = await Person.create({ age: 1 })
  const user = { _id: 1, name: 'Ann', password: 'hush', address: { city: 'Oslo', zip: '1' } }
  for (const write of [
    () => person.set({ age: 2 }).save(),
    () => person.deleteOne(),
    () => Person.restoreOne({ _id: person._id }),
  ]) {
    Person.addLoggedUser(user)
    await write()
  }
  const rows = await rowsOf(person, 'audit')
  const stored = { name: 'Ann', address: { city: 'Oslo' } }
  expect(rows.map((row) => [row.method, row.module, row.user, row.app])).toEqual(
    ['updated', 'deleted', 'restored'].map((method) => [method, 'people', stored, { version: 2 }]),
  )
  expect(rows[0].changes).toEqual([
    { index: null, isArray: false, now: 2, from: 1, where: 'age', ops: 'Edited', label: 'Age' },
  ])
  expect((await logsOf(Person).find({ field: 'age', actor: user })).entries).toMatchObject([
    { changes: [{ field: 'age', to: 2 }] },
  ])
  expect(Object.keys(await db.connection.models.audit.collection.indexInformation())).toContain('action_-1')
})

test('as a global plugin with `connectionUri`, all models share one connection, which can be closed', async () => {
  const own = new mongoose.Mongoose()
  onTestFinished(() => own.disconnect())
  await own.connect(db.uri)
  own.plugin(mongooseHistoryTrace, { connectionUri: db.uri, customCollectionName: 'global' })
  const models = ['Cat', 'Dog'].map((name) =>
    own.model(name, new own.Schema({ toys: [new own.Schema({ name: String })] })),
  )
  for (const Model of models) await Model.create({ toys: [{ name: 'ball' }] })
  expect((await db.raw('global')).map(({ module }) => module)).toEqual(['cats', 'dogs'])

  const states = () => own.connections.map(({ readyState }) => readyState)
  expect(states()).toEqual([1, 1])
  await own.connections[1].models.global.init()
  await logsOf(models[0]).close()
  await logsOf(Staff).close()
  expect([...states(), db.connection.readyState]).toEqual([1, 0, 1])
})

test.each([
  [{ mongooseConnection: {} }, '`mongooseConnection` must be'],
  [{ changeTransform: { to: 'from' } }, 'distinct names'],
  [{ addCollectionPaths: [{ key: 'changes.x' }] }, '`addCollectionPaths` must be'],
  [{ omitPath: [] }, 'Did you mean `omitPaths`?'],
])('%j is refused at set-up', (options, message) => {
  expect(() => new mongoose.Schema({}).plugin(mongooseHistoryTrace, options)).toThrow(message)
})
