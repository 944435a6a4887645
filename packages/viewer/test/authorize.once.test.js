import { archiver } from '@goosetrail/archiver'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { createViewer } from '@goosetrail/viewer'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { clientOf, contentsOf, inRequest, pagesOf, useApplications } from './client.js'

const open = useApplications(useDatabase())
const trash = [softDelete, { deletedAt: true }]
const [OPEN, CLOSED, GONE] = ['a', 'b', 'c'].map((digit) => digit.repeat(24))
const READS = [
  ...['overview', 'activity', 'requests', 'chart', 'count', 'export'].map((route) => [route, {}]),
  ...['timeline', 'state', 'blame'].map((route) => [route, { model: 'Order', id: OPEN }]),
  ['compare', { model: 'Order', id: OPEN, from: '1' }],
  ...['trash', 'archive'].map((route) => [route, { model: 'Order' }]),
]
const WRITES = [
  ['undo', { contextId: 'own' }],
  ['restore', { model: 'Order', id: OPEN, at: '1' }],
]
let app

beforeAll(async () => {
  app = await open(
    { Order: [{ note: String }, patchHistory, logHistory, trash], Salary: [{ bonus: String }, patchHistory, archiver] },
    ({ Order }) => ({ Covert: Order.discriminator('Covert', new mongoose.Schema({ handler: String })) }),
  )
  await inRequest('first', () => app.Order.create({ _id: OPEN, note: 'one' }))
  await inRequest('own', () => app.Order.updateOne({ _id: OPEN }, { note: 'two' }))
})

test('a viewer does not start without authorize, or with a misspelt option', () => {
  const { connection } = app
  expect(() => createViewer({ connection })).toThrow(/needs `authorize`/)
  expect(() => createViewer({ connection, authorize: true })).toThrow(/must be a function/)
  expect(() => createViewer({ connection, authorize: () => true, writeable: true })).toThrow(/Did you mean `writable`/)
  expect(() => createViewer({ connection, authorize: () => true, basePath: '/a"><b' })).toThrow(/basePath/)
})

test.each([
  ['false', () => false],
  ['a truthy value', () => 'yes'],
  ['a promise of false', async () => false],
  ['a throw', () => JSON.parse('classified')],
  ['a rejection', () => Promise.reject(new Error('classified'))],
])('%s from authorize refuses every route', async (_, authorize) => {
  const client = clientOf(app, { authorize })
  const before = await contentsOf(app)
  const answers = await Promise.all([
    ...['', '/', '/assets/script', '/assets/style', '/nowhere'].map((path) => client.send(path)),
    ...READS.map(([route, query]) => client.get(route, query)),
    ...WRITES.map(([route, body]) => client.post(route, body)),
  ])
  expect(answers.filter(({ status, text }) => status !== 403 || /classified|Order/.test(text))).toEqual([])
  expect(await contentsOf(app)).toEqual(before)
})

test('each action is asked for by itself', async () => {
  const client = clientOf(app, { authorize: (_, { action }) => action === 'read' })
  const answers = await Promise.all([
    client.get('export'),
    client.get('activity', { reveal: true }),
    client.get('state', { model: 'Order', id: OPEN, reveal: true }),
    ...WRITES.flatMap(([route, body]) => [client.post(route, body), client.post(route, { ...body, dryRun: true })]),
  ])
  expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 403))
  expect((await client.get('overview')).body.models[0].can).toEqual({ export: false, restore: false, undo: false })
})

test('a viewer is read-only unless it is writable, and writes only for a signed-in actor', async () => {
  const before = await contentsOf(app)
  for (const options of [{ writable: undefined }, { actor: () => undefined }, { actor: () => Promise.reject() }]) {
    for (const [route, body] of WRITES) expect((await clientOf(app, options).post(route, body)).status).toBe(403)
  }
  expect((await clientOf(app).get('undo', { contextId: 'own' })).status).toBe(405)
  expect((await clientOf(app).post('undo', { contextId: 'own', actor: 'bob' })).status).toBe(400)
  expect(await contentsOf(app)).toEqual(before)
})

test.each([
  [{ origin: 'http://elsewhere.test' }, 403],
  [{ origin: 'http://app.test:81' }, 403],
  [{ origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'cross-site' }, 403],
  [{ 'sec-fetch-site': 'same-site', origin: 'http://app.test' }, 403],
  [{ 'content-type': 'text/plain;application/json' }, 403],
  [{ 'content-type': 'application/x-www-form-urlencoded' }, 403],
  [{ origin: 'http://app.test' }, 200],
  [{ 'sec-fetch-site': 'same-origin', origin: 'https://proxy.test' }, 200],
])('a write with the headers %j gets %i', async (headers, status) => {
  for (const [route, body] of WRITES)
    expect((await clientOf(app).post(route, { ...body, dryRun: true }, headers)).status).toBe(status)
})

describe('with a model, a discriminator and some documents refused', () => {
  function authorize(_, { model, id }) {
    if (id === GONE) throw new Error('classified')
    return model !== 'Salary' && model !== 'Covert' && id !== CLOSED
  }
  const filtered = [
    { kind: 'update' },
    { field: 'note' },
    { field: 'bonus' },
    { actor: 'spy' },
    { contextId: 'theirs' },
  ]
  const queries = [
    ...READS,
    ...[{ id: CLOSED }, ...filtered].flatMap((query) => ['activity', 'count', 'chart'].map((route) => [route, query])),
    ['activity', { limit: 1 }],
    ['activity', { limit: 2 }],
    ['activity', { model: 'Salar' }],
  ]
  const ask = () => Promise.all(queries.map(async (query) => [query, (await client.get(...query)).text]))
  let client
  let earlier
  let covert

  beforeAll(async () => {
    const { Order, Salary, Covert } = app
    client = clientOf(app, { authorize })
    earlier = await ask()
    async function write() {
      await Salary.insertMany([{ bonus: 'classified' }, { bonus: 'classified' }])
      await Salary.updateMany({}, { bonus: 'classified too' })
      await Salary.deleteOne()
      covert = await Covert.create({ note: 'classified' })
      await Order.insertMany([CLOSED, GONE].map((_id) => ({ _id, note: 'classified' })))
      await Order.updateMany({ note: 'classified' }, { note: 'classified too' })
      await Order.deleteMany({ _id: [CLOSED, covert._id] })
      await Order.deleteOne({ _id: GONE }, { softDelete: false })
    }
    await inRequest('theirs', write, { actor: 'spy' })
  })

  test('no answer changes by a byte when those are written: no list, count, chart, export, cursor or error', async () => {
    expect(await ask()).toEqual(earlier)
    expect(JSON.stringify(earlier.map(([, text]) => text))).not.toMatch(/Salary|Covert|handler|bonus/)
    const all = clientOf(app)
    expect((await client.get('count')).body.count).toBe(2)
    expect((await all.get('count')).body.count).toBe(16)
    expect((await all.get('trash', { model: 'Order' })).body.documents).toHaveLength(2)
    expect((await all.get('archive', { model: 'Order' })).body.documents).toHaveLength(1)
  })

  test('asking for one by name is refused, in any spelling, just as for one that does not exist', async () => {
    const ids = [CLOSED, CLOSED.toUpperCase(), GONE, covert.id, 'd'.repeat(24)]
    const answers = await Promise.all([
      ...['activity', 'requests', 'chart', 'export', 'trash', 'archive'].flatMap((route) =>
        ['Salary', 'Covert'].map((model) => client.get(route, { model })),
      ),
      ...ids.flatMap((id) => [
        ...['timeline', 'state', 'blame'].map((route) => client.get(route, { model: 'Order', id })),
        client.get('compare', { model: 'Order', id, from: 1 }),
        client.post('restore', { model: 'Order', id, dryRun: true }),
      ]),
      ...['theirs', 'never'].map((contextId) => client.post('undo', { contextId, dryRun: true })),
    ])
    expect(new Set(answers.map(({ status, text }) => `${status} ${text}`))).toEqual(
      new Set([expect.stringMatching(/^403 .*FORBIDDEN/)]),
    )
  })

  test('an undo that touches one refused document shows and writes nothing', async () => {
    const salary = await app.Salary.findOne()
    await inRequest('mixed', async () => {
      await app.Order.updateOne({ _id: OPEN }, { note: 'three' })
      await salary.updateOne({ bonus: 'classified again' })
    })
    await salary.updateOne({ bonus: 'in conflict' })
    const before = await contentsOf(app)
    const readsAll = clientOf(app, { authorize: (_, { action, id }) => action === 'read' || id !== salary.id })
    for (const each of [client, readsAll]) {
      for (const options of [{}, { dryRun: true }, { onConflict: 'skip' }, { onConflict: 'overwrite' }]) {
        const { status, text } = await each.post('undo', { contextId: 'mixed', ...options })
        expect([status, /Salary|bonus/.test(text)]).toEqual([403, false])
      }
    }
    expect(await contentsOf(app)).toEqual(before)
  })
})

describe('a large request', () => {
  let large
  beforeAll(async () => {
    large = await open({ Item: [{ _id: Number, n: Number }, patchHistory, logHistory] })
    await inRequest('small', () => large.Item.create({ _id: 5000, n: 0 }))
    // A large write dates each of its batches, which must not straddle a minute.
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() })
    await inRequest('import', () => large.Item.insertMany(Array.from({ length: 1100 }, (_, _id) => ({ _id, n: 1 }))))
    vi.useRealTimers()
  })

  test('is counted and paged by its allowed documents alone', async () => {
    const client = clientOf(large, { authorize: (_, { id }) => id === undefined || Number(id) % 500 === 0 })
    expect((await client.get('chart')).body).toMatchObject({ count: 4, more: false })
    const { entries, next } = (await client.get('activity', { limit: 4 })).body
    expect([entries.map(({ id }) => id).sort((a, b) => a - b), next]).toEqual([[0, 500, 1000, 5000], null])
  })

  test('is one collapsed group, and a bar that says it was cut off', async () => {
    const client = clientOf(large)
    const groups = (await pagesOf(client, 'requests')).flatMap((page) => page.groups)
    expect(groups.map(({ entries, more }) => [entries[0].contextId, entries.length, more])).toEqual([
      ['import', 5, true],
      ['small', 1, false],
    ])
    expect((await client.get('count', { contextId: 'import' })).body).toEqual({ count: 1000, more: true })
    const { bars, more } = (await client.get('chart', { contextId: 'import' })).body
    expect([more, bars.at(-1)]).toMatchObject([true, { count: 1000, more: true }])
  })

  test('ends a search that takes too long with what it has found, or with a refusal that names no position', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() })
    onTestFinished(() => vi.useRealTimers())
    const slowly =
      (allowed) =>
      (_, { id }) => {
        vi.setSystemTime(Date.now() + 1000)
        return id === undefined || id === allowed
      }
    const { body } = await clientOf(large).get('activity', { limit: 1 })
    const found = await clientOf(large, { authorize: slowly(String(body.entries[0].id)) }).get('activity')
    expect(found.body).toEqual(body)
    const none = await clientOf(large, { authorize: slowly('5000') }).get('activity')
    expect([none.status, none.body]).toEqual([503, { code: 'SEARCH_TOO_LONG', message: expect.any(String) }])
  })

  test('is not undone if a document beyond the first batch is refused', async () => {
    const client = clientOf(large, { authorize: (_, { action, id }) => action !== 'undo' || id !== '1099' })
    expect((await client.post('undo', { contextId: 'import', onConflict: 'skip' })).status).toBe(403)
    expect(await large.Item.countDocuments()).toBe(1101)
  })
})
