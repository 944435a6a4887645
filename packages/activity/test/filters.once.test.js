import { archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { logHistory } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { patchHistory } from '@goosetrail/patch-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { holding, orderFields, useShops } from './shop.js'

const openShop = useShops(useDatabase())
const recorders = { patchHistory, logHistory, mongooseHistoryTrace, mongooseTracker, archiver }

test.each(Object.keys(recorders))('%s: an actor that is an object is found and forgotten by its _id', async (name) => {
  const { Order, activity, connection } = await openShop({ Order: [[recorders[name]]] })
  const _id = new mongoose.Types.ObjectId()
  const user = { _id, email: 'ann@x' }
  await Order.create({ total: 0 })
  for (const actor of [user, _id, { _id: 7, role: 'other' }, { email: 'ann@x', _id: String(_id) }])
    await withContext({ actor }, () => Order.updateOne({}, { $inc: { total: 1 } }))
  for (const actor of [_id, String(_id), user]) {
    const totals = []
    for (let cursor; cursor !== null; ) {
      const page = await activity.find({ actor, cursor, limit: 1 })
      totals.push(...page.entries.map(({ changes }) => Number(changes.find(({ field }) => field === 'total').to)))
      cursor = page.next
    }
    expect(totals.sort()).toEqual([1, 2, 4])
  }
  expect((await activity.find({ actor: { _id: { $ne: null } } })).entries).toEqual([])
  await activity.forget({ actor: _id })
  expect(await holding(connection, 'ann@x')).toEqual([])
})

test('a date without a time, as `to`, includes that whole day', async () => {
  const { Order, activity } = await openShop({ Order: [[logHistory]] })
  await Order.create({})
  const count = async (query) => (await activity.find(query)).entries.length
  const [{ at }] = (await activity.find()).entries
  const [day, dayBefore] = [at, new Date(at - 86_400_000)].map((date) => date.toISOString().slice(0, 10))
  expect(await count({ from: day, to: day })).toBe(1)
  expect(await count({ to: dayBefore })).toBe(0)
  expect(await count({ to: new Date(at - 1).toISOString() })).toBe(0)
})

test.each(['patchHistory', 'archiver'])(
  '%s: a position in a field means any element, and a key only itself',
  async (name) => {
    const fields = { ...orderFields(), scores: { type: Map, of: Number }, data: {} }
    const { Order, activity } = await openShop({ Order: [[recorders[name]], fields] })
    await Order.create({
      items: [{ qty: 1 }, { qty: 1 }],
      scores: { 5: 1, 6: 1 },
      data: { list: [{ n: 1 }], 5: 1, 6: 1 },
    })
    await Order.updateOne({}, { 'items.1.qty': 2, 'scores.5': 2, 'data.list.0.n': 2, 'data.5': 2 })
    const found = [
      'items.qty',
      'items.$.qty',
      'items.$[].qty',
      'items.0.qty',
      'items.1',
      'scores.5',
      'data.5',
      'data.list.0.n',
    ]
    for (const field of [...found, 'items.0.sku', 'scores.6', 'data.6'])
      expect((await activity.find({ field })).entries, field).toHaveLength(Number(found.includes(field)))
  },
)

test('a refusal names what was meant', async () => {
  const { activity } = await openShop({ Order: [[patchHistory]] })
  await expect(activity.find({ field: 'adress' })).rejects.toThrow('Did you mean `address`?')
  await expect(activity.find({ model: ['Order'] })).rejects.toThrow('must be one model or its name, and not a list')
})
