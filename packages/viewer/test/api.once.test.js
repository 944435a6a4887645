import { activityOf } from '@goosetrail/activity'
import { archiver } from '@goosetrail/archiver'
import { follow } from '@goosetrail/follower'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { canFollow, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { BASE, clientOf, inRequest, ORIGIN, pagesOf, useApplications } from './client.js'

const db = useDatabase()
const open = useApplications(db)
const fields = () => ({ name: String, price: Number, tags: [String], extra: Object })

describe('the feed', () => {
  let app
  let client
  beforeAll(async () => {
    app = await open({ Item: [fields(), patchHistory, logHistory, archiver, [softDelete, { deletedAt: true }]] })
    client = clientOf(app)
    await inRequest('a', () => app.Item.insertMany([1, 2, 3].map((price) => ({ name: `tea ${price}`, price }))))
    await inRequest('b', () => app.Item.updateMany({}, { $inc: { price: 1 } }), { actor: 'eve', reason: 'dearer' })
    for (const price of [3, 2, 4]) await inRequest('c', () => app.Item.deleteOne({ price }))
  })

  test.each([{}, { actor: 'eve' }, { kind: 'delete' }, { field: 'price' }, { contextId: 'a' }, { from: '1h' }])(
    'is that of find, and is counted right, for %j',
    async (query) => {
      const found = await activityOf(app.connection).find({ ...query, limit: 2 })
      expect((await client.get('activity', { ...query, limit: 2 })).body).toEqual(JSON.parse(JSON.stringify(found)))
      const { length } = (await activityOf(app.connection).find(query)).entries
      expect((await pagesOf(client, 'activity', { ...query, limit: 2 })).flatMap((page) => page.entries)).toHaveLength(
        length,
      )
      const { bars, count } = (await client.get('chart', query)).body
      expect([count, bars.reduce((sum, bar) => sum + bar.count, 0)]).toEqual([length, length])
      const { from, to, count: inBar } = bars.find((bar) => bar.count > 0)
      expect((await client.get('activity', { ...query, from, to })).body.entries).toHaveLength(inBar)
    },
  )

  test('the trash pages from the latest delete', async () => {
    const pages = await pagesOf(client, 'trash', { model: 'Item', limit: 1 })
    expect(pages.map(({ documents }) => documents[0].label)).toEqual(['tea 3', 'tea 1', 'tea 2'])
    expect(pages[0].documents).toMatchObject([{ actor: 'bob', summary: { price: 4 } }])
  })

  test('actors get names, and a failing lookup costs only the name', async () => {
    const errors = []
    const actorName = async (actor) => (actor === 'eve' ? 'Eve Adams' : Promise.reject(new Error('no such user')))
    const { entries } = (await clientOf(app, { actorName, onError: (error) => errors.push(error) }).get('activity'))
      .body
    expect(new Set(entries.map((entry) => entry.actorName))).toEqual(new Set(['Eve Adams', undefined]))
    expect(errors).toHaveLength(1)
  })

  test.each([
    'actor[$ne]=x',
    'filter={}',
    'actor=a&actor=b',
    'limit=201',
    'limit=0',
    'kind=drop',
    'from=yesterday',
    'cursor=abc',
    'field=a%00',
    `actor=${'x'.repeat(5000)}`,
    `id=~${Buffer.from(mongoose.mongo.BSON.serialize({ id: { $ne: null } })).toString('base64url')}`,
  ])('refuses the query %#', async (query) => {
    expect((await client.send(`/api/activity?${query}`)).status).toBe(400)
  })

  test('takes text that looks like an operator or a pattern as text', async () => {
    for (const name of ['actor', 'id', 'contextId', 'field'])
      for (const value of ['{"$ne":null}', '.*', '$where'])
        expect((await client.get('activity', { [name]: value })).body.entries).toEqual([])
  })

  test('refuses a body that is no flat object, or too large', async () => {
    for (const body of [
      { contextId: { $ne: null } },
      { contextId: ['b'] },
      {},
      [],
      { contextId: 'b', reason: 'x'.repeat(1001) },
    ])
      expect((await client.post('undo', body)).status).toBe(400)
    const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1000)) })
    const endless = { method: 'POST', headers: { 'content-type': 'application/json' }, body, duplex: 'half' }
    expect((await client.send('/api/undo', endless)).status).toBe(413)
  })

  test("a server's error goes to onError, and not to the browser", async () => {
    const errors = []
    await db.failCommand('alwaysOn', { failCommands: ['find'], errorCode: 8 })
    for (const route of ['activity', 'export']) {
      const { status, text } = await clientOf(app, { onError: (error) => errors.push(error.message) }).get(route)
      expect([status, /failCommand/.test(text)]).toEqual([500, false])
    }
    expect(errors).toEqual([expect.stringContaining('failCommand'), expect.stringContaining('failCommand')])
  })
})

describe('an export', () => {
  const texts = ['=1+1', '+1', '-1+1', '@SUM(A1)', '\t=1', '\r=1', ' =1', '＝1', 'a",=1', 'a\n=1']
  const cellsOf = (csv) =>
    [...csv.matchAll(/"((?:[^"]|"")*)"|[^,\r\n]+/g)].map(([all, quoted]) => quoted?.replaceAll('""', '"') ?? all)
  let app
  beforeAll(async () => {
    app = await open({ Item: [{ ...fields(), _id: String }, patchHistory] })
    for (const text of texts)
      await app.Item.create([{ _id: text, name: text }], { trail: { id: text, actor: text, reason: text } })
    await app.Item.create({ _id: 'huge', name: 'x'.repeat(1e6), tags: Array(1e4).fill('a tag') })
    await app.Item.insertMany(
      Array.from({ length: 700 }, (_, n) => ({ _id: `n${n}` })),
      { trail: { id: 'many' } },
    )
  })

  test('has no cell that is a formula, and loses no text', async () => {
    const cells = cellsOf((await clientOf(app).get('export')).text)
    expect(cells.filter((cell) => /^\s*[=+\-@＝]/.test(cell))).toEqual([])
    // The id, the actor, the reason and the context on the lines of `name` and `tags`, and the name itself.
    for (const text of texts) expect(cells.filter((cell) => cell === text || cell === `'${text}`)).toHaveLength(9)
  })

  test('holds whole values as JSON Lines, where a page cuts them', async () => {
    const client = clientOf(app)
    expect(JSON.parse((await client.get('export', { format: 'jsonl', id: 'huge' })).text).changes[0].to).toHaveLength(
      1e6,
    )
    const { text, body } = await client.get('activity', { id: 'huge' })
    expect(body.entries[0].changes.map(({ to }) => to.$cut?.length ?? to.at(-1))).toEqual([20_000, { $cut: '' }])
    expect(text.length).toBeLessThan(60_000)
  })

  test('reads only as far as the client does, and fails aloud midway', async () => {
    let asked = 0
    const { fetch } = clientOf(app, { authorize: () => ++asked > 0, onError() {} })
    const response = await fetch(new Request(`${ORIGIN}${BASE}/api/export?contextId=many`))
    expect(asked).toBeLessThan(700)
    await db.failCommand('alwaysOn', { failCommands: ['find'], errorCode: 8 })
    await expect(response.text()).rejects.toThrow()
  })
})

describe.each([
  ['patches', patchHistory],
  ['an archive', archiver],
])('a document recorded in %s', (_, recorder) => {
  let app
  let client
  beforeAll(async () => {
    const schema = {
      ...fields(),
      code: { type: String, unique: true, sparse: true },
      scratch: { type: String, trail: false },
    }
    app = await open({ Item: [schema, recorder, softDelete] })
    client = clientOf(app)
  })
  const stored = async ({ _id }) => (await app.connection.db.collection('items').findOne({ _id })) ?? undefined

  async function edited(more) {
    const item = await inRequest('new', () =>
      app.Item.create({ name: 'tea', price: 1, tags: ['a', 'b', 'c'], ...more }),
    )
    await inRequest(`price ${item.id}`, () => item.updateOne({ price: 2 }), { actor: 'eve' })
    await inRequest('tags', () => item.updateOne({ tags: ['c', 'a', 'b'], scratch: 'kept' }), { actor: 'sam' })
    return { item, at: { model: 'Item', id: item.id } }
  }

  test('has a state at a revision, a moment and an entry, which can be compared and blamed', async () => {
    const { at } = await edited()
    const [tags, price] = (await pagesOf(client, 'timeline', { ...at, limit: 1 })).flatMap((page) => page.entries)
    const priceAt = async (point) => (await client.get('state', { ...at, at: point })).body.document?.price
    const between = new Date(Date.parse(tags.at) - 1).toISOString()
    expect(await Promise.all([1, 2, 3, `${price.point}^`, price.point, between, 'now', 4].map(priceAt))).toEqual([
      1,
      2,
      2,
      1,
      2,
      2,
      2,
      undefined,
    ])
    expect((await client.get('compare', { ...at, from: 1 })).body.changes).toMatchObject([
      { field: 'price', from: 1, to: 2 },
      { field: 'tags', moves: [{ from: 2, to: 0, value: 'c' }] },
    ])
    const blamed = Object.fromEntries(
      (await client.get('blame', at)).body.fields.map(({ field, entry }) => [field, entry?.actor]),
    )
    expect(blamed).toMatchObject({ price: 'eve', tags: 'sam', name: recorder === archiver ? undefined : 'bob' })
  })

  test('is restored under the signed-in actor, as previewed, and keeps what history does not hold', async () => {
    const { item, at } = await edited()
    const { basis } = (await client.post('restore', { ...at, at: '1', dryRun: true })).body
    expect(await stored(item)).toMatchObject({ price: 2 })
    const { contextId } = (await client.post('restore', { ...at, at: '1', basis, reason: 'a typo' })).body
    expect(await stored(item)).toMatchObject({ price: 1, tags: ['a', 'b', 'c'], scratch: 'kept' })
    expect((await client.get('activity', { contextId })).body.entries).toMatchObject([
      { actor: 'ann', reason: 'a typo', intent: 'restore' },
    ])
    expect((await client.post('restore', { ...at, at: '2', basis })).body.code).toBe('RESTORE_CONFLICT')
    expect(await stored(item)).toMatchObject({ price: 1 })
  })

  test('comes back from the trash and the archive, unless its unique value is taken', async () => {
    const { item, at } = await edited({ code: 'X' })
    expect((await client.post('restore', at)).body.code).toBe('NOT_DELETED')
    await app.Item.deleteOne({ _id: item._id })
    expect((await client.post('restore', at)).body.document.effect).toBe('create')
    expect(await app.Item.exists({ _id: item._id })).not.toBeNull()

    await item.updateOne({ legacy: 'old' }, { strict: false })
    await app.Item.deleteOne({ _id: item._id }, { softDelete: false })
    const rival = await app.Item.create({ code: 'X' })
    const archived = async () => (await client.get('archive', { model: 'Item' })).body.documents.map(({ key }) => key)
    expect(await archived()).toEqual([item.id])
    expect((await client.post('restore', { ...at, dryRun: true })).body).toMatchObject({
      conflicts: [{ field: 'code', reason: 'unique' }],
      document: { undeclared: ['legacy'], unrecoverable: ['scratch'] },
    })
    expect((await client.post('restore', at)).status).toBe(409)
    await rival.updateOne({ code: 'Y' })
    await client.post('restore', at)
    expect([await stored(item), await archived()]).toMatchObject([{ code: 'X', price: 2, legacy: 'old' }, []])
  })

  test('is undone under the signed-in actor, and a conflict stops that until it is settled', async () => {
    const { item } = await edited()
    const contextId = `price ${item.id}`
    await item.updateOne({ price: 9 })
    const refused = await client.post('undo', { contextId })
    expect(refused).toMatchObject({
      status: 409,
      body: { conflicts: [{ id: item.id, field: 'price', reason: 'changed' }] },
    })
    const { body } = await client.post('undo', { contextId, onConflict: 'overwrite', reason: 'wrong' })
    expect([body.undone, await stored(item)]).toMatchObject([1, { price: 1, tags: ['c', 'a', 'b'] }])
    expect((await client.get('activity', { contextId: body.contextId })).body.entries).toMatchObject([
      { actor: 'ann', reason: 'wrong' },
    ])
  })
})

test('a write without a row shows as a break, and no state or blame is guessed across it', async () => {
  const app = await open({ Item: [fields(), patchHistory] })
  const client = clientOf(app)
  const item = await inRequest('new', () => app.Item.create({ name: 'tea', price: 1 }))
  const at = { model: 'Item', id: item.id }
  await app.connection.db.collection('items').updateOne({}, { $set: { price: 7 } })
  expect((await client.get('timeline', at)).body.entries[0].breakAfter.changes).toMatchObject([
    { field: 'price', from: 1, to: 7 },
  ])
  expect((await client.get('state', { ...at, at: new Date().toISOString() })).body.code).toBe('HISTORY_BROKEN')
  await item.updateOne({ name: 'green tea' })
  const { entries } = (await client.get('timeline', at)).body
  expect(entries.some(({ isBroken, breakAfter }) => isBroken || breakAfter)).toBe(true)
  const { fields: blamed } = (await client.get('blame', at)).body
  expect(blamed.find(({ field }) => field === 'price')).toEqual({ field: 'price', value: 7 })
})

test('a long timeline of overlapping writes pages in the order of its revisions, with no false break', async () => {
  const app = await open({ Item: [fields(), patchHistory] })
  const item = await app.Item.create({ price: 1 })
  for (let round = 0; round < 15; round++)
    await Promise.all([1, 2, 3].map(() => item.updateOne({ $inc: { price: 1 } })))
  const pages = await pagesOf(clientOf(app), 'timeline', { model: 'Item', id: item.id, limit: 20 })
  const entries = pages.flatMap((page) => page.entries)
  expect(entries.map(({ revision }) => revision)).toEqual(Array.from({ length: 46 }, (_, index) => 46 - index))
  expect(entries.filter(({ isBroken, breakAfter }) => isBroken || breakAfter)).toEqual([])
})

test('a document is reached by its key, whatever the type of its id', async () => {
  const app = await open({ Item: [{ _id: Object, n: Number }, patchHistory] })
  const ids = [{ shop: 1, day: new Date(0) }, 5, '5', '~', new mongoose.Types.ObjectId()]
  await inRequest('new', () => app.Item.insertMany(ids.map((_id, n) => ({ _id, n }))))
  const client = clientOf(app)
  const { entries } = (await client.get('requests')).body.groups[0]
  const states = await Promise.all(entries.map(({ key }) => client.get('state', { model: 'Item', id: key })))
  expect(states.map(({ body }) => body.document.n).sort()).toEqual([0, 1, 2, 3, 4])
})

test.runIf(canFollow)(
  "a follower's lag and its outside writes show, and what it has not recorded gets a plain refusal",
  async () => {
    const app = await open({ Item: [fields(), patchHistory] })
    const client = clientOf(app)
    expect((await client.get('overview')).body.follower).toBeUndefined()
    const { id } = await app.Item.create({ price: 1 })
    const setPrice = (price) => app.connection.db.collection('items').updateOne({}, { $set: { price } })
    const follower = await follow(app.connection)
    await setPrice(2)
    await follower.caughtUp().finally(() => follower.stop())
    await setPrice(3)
    expect((await client.get('overview')).body.follower).toEqual({ hasLeader: false, lagMs: expect.any(Number) })
    const [timeline, blame] = await Promise.all(
      ['timeline', 'blame'].map((route) => client.get(route, { model: 'Item', id })),
    )
    expect(timeline.body).toMatchObject({ isBehind: true, entries: [{ intent: 'external' }, { kind: 'create' }] })
    expect(timeline.body.entries[0].breakAfter).toBeUndefined()
    expect(blame).toMatchObject({ status: 503, body: { code: 'FOLLOWER_BEHIND' } })
  },
)
