import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure, definePlugin, withContext } from '@goosetrail/core'
import { logHistory } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { allSix, inContext, useShops } from './shop.js'

const db = useDatabase()
const openShop = useShops(db)
const { ObjectId } = mongoose.Types

const brief = ({ model, kind, changes }) =>
  [model, kind, ...(kind === 'update' ? changes.map(({ field, from, to }) => `${field} ${from}>${to}`) : [])].join(' ')

async function allPages(activity, query, between) {
  const entries = []
  for (let cursor; cursor !== null; ) {
    const page = await activity.find({ ...query, cursor })
    entries.push(...page.entries)
    cursor = page.next
    await between?.()
  }
  return entries
}

const recorders = { patchHistory, git, logHistory, mongooseHistoryTrace, mongooseTracker, archiver }

test('each recorder alone, and all together, give a change as one entry with its old and new value', async () => {
  const definitions = Object.fromEntries(Object.entries(recorders).map(([name, plugin]) => [name, [[plugin]]]))
  const shop = await openShop({ ...definitions, Every: [Object.values(recorders)] })
  for (const model of [...Object.keys(recorders), 'Every']) {
    const { _id } = await shop[model].create({ status: 'new' })
    const context = { id: model, actor: 'ann', reason: 'paid up', meta: { ip: 1 } }
    await withContext(context, () => shop[model].updateOne({ _id }, { status: 'paid' }))
    for (const query of [
      { contextId: model },
      { model, id: String(_id), kind: 'update' },
      { model, actor: 'ann' },
      { model, field: 'status' },
    ]) {
      expect((await shop.activity.find(query)).entries).toMatchObject([
        {
          model,
          id: _id,
          kind: 'update',
          actor: 'ann',
          reason: 'paid up',
          meta: { ip: 1 },
          contextId: model,
          changes: [{ field: 'status', kind: 'edit', from: 'new', to: 'paid' }],
        },
      ])
    }
  }
  expect((await shop.activity.find({ actor: 'ann' })).entries.map(({ model }) => model)).toEqual(
    [...Object.keys(recorders), 'Every'].reverse(),
  )
})

test('a life under all six plugins reads newest first, with types kept and secrets opened', async () => {
  const { Order, activity } = await openShop({ Order: [allSix()] })
  const [then, now] = [new Date(1), new Date(2)]
  const { _id, items } = await Order.create({ email: 'a@x', due: then, items: [{ qty: 1 }, { qty: 2 }] })
  await Order.updateOne({ _id }, { email: 'b@x', due: now, 'items.1.qty': 3 })
  await Order.deleteOne({ _id })
  await Order.restoreOne({ _id })
  await archiveOf(Order).move({ _id })
  const { entries, next } = await activity.find()
  expect([entries.map(({ kind, intent }) => [kind, intent]), next]).toEqual([
    [
      ['delete', 'archive'],
      ['update', 'undelete'],
      ['delete', 'soft-delete'],
      ['update', undefined],
      ['create', undefined],
    ],
    null,
  ])
  expect(entries[3].changes).toEqual(
    expect.arrayContaining([
      { field: 'email', kind: 'edit', from: 'a@x', to: 'b@x', path: ['email'] },
      { field: 'due', kind: 'edit', from: then, to: now, path: ['due'] },
      { field: 'items.qty', kind: 'edit', from: 2, to: 3, path: ['items', 1, 'qty'] },
    ]),
  )
  expect(entries[3].changes).toHaveLength(3)
  expect(entries[4].changes.find(({ field }) => field === 'items').to[0]._id).toEqual(items[0]._id)
  expect((await activity.find({ kind: 'delete' })).entries).toHaveLength(2)
  expect((await activity.find({ field: 'items' })).entries).toEqual([entries[3]])
})

test('a field that one recorder leaves out comes from another, and one with trail: false from none', async () => {
  const fields = { a: Number, b: Number, secret: { type: String, trail: false } }
  const { Order, activity } = await openShop({ Order: [[[patchHistory, { excludes: ['b'] }], logHistory], fields] })
  await Order.create({ a: 1, b: 1 })
  await Order.updateOne({}, { a: 2, b: 2, secret: 'x' })
  await Order.updateOne({}, { b: 3 })
  expect((await activity.find({ field: 'b' })).entries.map(brief)).toEqual([
    'Order update b 2>3',
    'Order update a 1>2 b 1>2',
  ])
  expect((await activity.find({ field: 'a' })).entries).toHaveLength(1)
})

test('a cursor skips and repeats nothing among equal dates, ids of several types, and live writes', async () => {
  const fields = { _id: {}, n: Number }
  const { Order, Note, activity } = await openShop({
    Order: [[patchHistory, logHistory, archiver], fields],
    Note: [[archiver], { _id: {}, n: Number }],
  })
  const ids = [1, 2, 3, 'a', 'b', new ObjectId(), new ObjectId()]
  for (const Model of [Order, Note]) {
    await Model.insertMany(ids.map((_id) => ({ _id, n: 0 })))
    await Model.updateMany({}, { n: 1 })
    await Model.deleteMany({})
  }
  const whole = (await activity.find({ limit: 100 })).entries
  expect(whole).toHaveLength(35)
  let live = 100
  expect(await allPages(activity, { limit: 3 }, () => Order.create({ _id: live++ }))).toEqual(whole)
  const streamed = []
  for await (const entry of activity.stream({ model: 'Note' })) streamed.push(entry)
  expect(streamed).toEqual(whole.filter(({ model }) => model === 'Note'))
})

test('a long history has the old value of each change', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory]] })
  await Order.create({ total: 0 })
  for (let total = 1; total <= 70; total++) await Order.updateOne({}, { total })
  const changes = (await allPages(activity, { kind: 'update', limit: 25 })).map(({ changes: [{ from, to }] }) => [
    from,
    to,
  ])
  expect(changes).toEqual([...Array(70).keys()].reverse().map((from) => [from, from + 1]))
})

test('actors match across ObjectId and text, and a query in place of a value matches nothing', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory, logHistory]] })
  const actor = new ObjectId()
  for (const given of [actor, String(actor), 'other', undefined])
    await withContext({ actor: given }, () => Order.create({}))
  const count = async (query) => (await activity.find(query)).entries.length
  expect([await count({ actor }), await count({ actor: String(actor) }), await count({ actor: null })]).toEqual([
    2, 2, 1,
  ])
  const query = new (class {
    $ne = null
  })()
  for (const name of ['actor', 'id', 'contextId', 'cursor']) {
    for (const value of [{ $ne: null }, query, /./]) expect([name, await count({ [name]: value })]).toEqual([name, 0])
  }
  await expect(activity.find({ cursor: 'nonsense' })).rejects.toMatchObject({ code: 'INVALID_CURSOR' })
  await expect(activity.find({ model: 'Ordr' })).rejects.toThrow('Did you mean `Order`?')
  await expect(activity.find({ field: 'stauts' })).rejects.toMatchObject({ code: 'UNKNOWN_FIELD' })
})

test('without its indexes a query warns, and with them it survives syncIndexes', async () => {
  const { Order, activity, connection } = await openShop(
    { Order: [[patchHistory, mongooseTracker]] },
    { indexes: false },
  )
  const warnings = []
  configure(Order, { logger: { error() {}, warn: (message) => warnings.push(message) } })
  await inContext('one', () => Order.create({}), { actor: 'ann' })
  expect((await activity.find()).entries).toHaveLength(1)
  expect(warnings).toEqual([expect.stringContaining('createIndexes()')])

  await activity.createIndexes()
  const names = () =>
    Promise.all([Order, Order.Patches].map(async (Model) => (await Model.listIndexes()).map(({ name }) => name)))
  const built = await names()
  await connection.syncIndexes()
  await activity.createIndexes()
  await Order.Patches.syncIndexes()
  expect(await names()).toEqual(built)
  expect(built.map((each) => each.filter((name) => name.startsWith('goosetrail_')).length)).toEqual([4, 4])
})

test("an entry names its discriminator, and a user's own recorder takes part by its layout", async () => {
  const own = definePlugin('own', () => (target) => {
    const side = target.sideCollection({ modelName: 'Own', name: 'own', schema: new mongoose.Schema({}) })
    const layout = { id: 'ref', time: 'at', epoch: 'epoch', revision: 'revision', context: 'context' }
    return {
      history: { format: 'own', sources: () => [{ side, layout, filter: {} }], records: () => true },
      record: (changes, { insert }) =>
        insert(
          side,
          changes.map(({ id, at, epoch, revision, context }) => ({ ref: id, at, epoch, revision, context })),
        ),
    }
  })
  const { Order, Note, activity } = await openShop({ Order: [[patchHistory]], Note: [[own]] })
  const Gift = Order.discriminator('Gift', new mongoose.Schema({ wish: String }))
  for (const Model of [Order, Gift, Note]) await Model.create({})
  const models = async (model) => (await activity.find({ model })).entries.map((entry) => entry.model).sort()
  expect([await models(), await models('Gift'), await models(Order)]).toEqual([
    ['Gift', 'Note', 'Order'],
    ['Gift'],
    ['Gift', 'Order'],
  ])
})
