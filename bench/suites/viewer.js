// The viewer's first screen with a million rows, against that with ten thousand. ROWS sets another size for the large one.
import assert from 'node:assert/strict'
import { activityOf } from '@goosetrail/activity'
import { patchHistory } from '@goosetrail/patch-history'
import { createViewer } from '@goosetrail/viewer'
import mongoose from 'mongoose'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])

const [SMALL, LARGE] = [10_000, Number(process.env.ROWS ?? 1_000_000)]
const ROWS_PER_ORDER = 10
const MONTH_MS = 30 * 86_400_000

/** Each order gets ten rows, by ten bulk writes. `spread` then lays them over a month, each as a request of its own. */
async function withRows(count) {
  const connection = mongoose.connection.useDb(`${mongoose.connection.name}_${count}`)
  const schema = new mongoose.Schema({ number: Number, status: String, total: Number }).plugin(patchHistory)
  const Order = connection.model('Order', schema)
  await Order.init()
  const orders = count / ROWS_PER_ORDER
  await Order.insertMany(Array.from({ length: orders }, (_, number) => ({ number, status: 'new', total: 30 })))
  for (let edit = 1; edit < ROWS_PER_ORDER; edit++) await Order.updateMany({}, { status: `state ${edit}` })

  const rows = connection.db.collection('order_patches')
  assert.equal(await rows.countDocuments(), count)
  const stage = { $divide: [{ $add: ['$__trail.revision', { $rand: {} }] }, ROWS_PER_ORDER + 1] }
  const date = { $add: [new Date(Date.now() - MONTH_MS), { $multiply: [stage, MONTH_MS] }] }
  const context = { id: { $toString: '$_id' }, actor: { $concat: ['user ', { $toString: '$__trail.revision' }] } }
  const spread = () => rows.updateMany({}, [{ $set: { date, context } }])
  await activityOf(connection).createIndexes()

  const viewer = createViewer({ connection, authorize: () => true })
  async function get(route) {
    const response = await viewer.fetch(new Request(`http://localhost/api/${route}`))
    assert.equal(response.status, 200)
    return response.json()
  }
  return { name: `${count.toLocaleString('en')} rows`, get, spread, connection }
}

const contenders = [await withRows(SMALL), await withRows(LARGE)]
const table = []
async function measure(screen, run, rounds = 11) {
  const { results } = await race(mongoose.connection.db, contenders, { rounds, calls: 2, run })
  table.push({ screen, ...cellsOf(contenders, results) })
}

/** What the page asks for before it shows anything, with the chart and the size of each collapsed request. */
async function firstScreen({ get }) {
  await get('overview')
  const [{ groups }, { count }] = await Promise.all([get('requests'), get('chart')])
  assert.ok(groups.length > 0 && count >= 1000)
  await Promise.all(
    groups.filter(({ more }) => more).map(({ entries }) => get(`count?contextId=${entries[0].contextId}`)),
  )
}

await measure('ten bulk writes: the first screen', firstScreen)
for (const each of contenders) each.next = (await each.get('requests')).next
await measure('ten bulk writes: the page past the first', ({ get, next }) => get(`requests?cursor=${next}`), 3)
for (const { spread } of contenders) await spread()
await measure('single writes: the first screen', firstScreen)
await measure('single writes: its feed alone', ({ get }) => get('requests'))
await measure('single writes: its chart alone', ({ get }) => get('chart'))
printTable(table)
for (const { connection } of contenders) await connection.dropDatabase()
await mongoose.disconnect()
