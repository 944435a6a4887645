// The data layer, against the bare driver and mongo-datalayer.
import assert from 'node:assert/strict'
import * as ours from '@goosetrail/datalayer'
import * as old from 'mongo-datalayer'
import { order, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

const SEEDS = 4000

for (const library of [ours, old]) await library.connect(process.argv[2], { databaseName: 'bench' })
const db = ours.getDb()

const bare = db.collection('bare')
const driver = {
  create: (document) => bare.insertOne(document),
  findById: (_id) => bare.findOne({ _id }),
  updateOne: (...args) => bare.updateOne(...args),
  updateMany: (...args) => bare.updateMany(...args),
  deleteOne: (...args) => bare.deleteOne(...args),
}
const contenders = [
  { name: 'driver', collection: 'bare', layer: driver },
  { name: 'DataLayer', collection: 'ours', layer: new ours.DataLayer('ours') },
  { name: 'TrackedDataLayer', collection: 'tracked', layer: new ours.TrackedDataLayer('tracked'), tracks: true },
  { name: 'mongo-datalayer, tracked', collection: 'old', layer: new old.TrackedDataLayer('old'), tracks: true },
]
for (const contender of contenders) {
  const { insertedIds } = await db.collection(contender.collection).insertMany(orders(SEEDS))
  contender.ids = Object.values(insertedIds)
}

let edits = 0
const edit = () => ({ $set: { status: `state ${++edits}` } })
const works = {
  findById: { rows: 0, run: async ({ layer, ids }, step) => assert.ok(await layer.findById(ids[step])) },
  create: { rows: 1, run: ({ layer }, step) => layer.create(order(10_000 + step)) },
  updateOne: { rows: 1, run: ({ layer, ids }, step) => layer.updateOne({ _id: ids[step] }, edit()) },
  'updateMany of 300': {
    rows: 300,
    rounds: 15,
    calls: 1,
    run: ({ layer, ids }) => layer.updateMany({ _id: { $lt: ids[300] } }, edit()),
  },
  deleteOne: { rows: 1, run: ({ layer, ids }, step) => layer.deleteOne({ _id: ids[step] }) },
}

const countRows = () =>
  Promise.all(contenders.map(({ collection }) => db.collection(`${collection}_history`).countDocuments()))
const table = []
for (const [work, options] of Object.entries(works)) {
  const before = await countRows()
  const { results, steps } = await race(db, contenders, { rounds: 61, calls: 30, ...options })
  const expected = contenders.map(({ tracks }, index) => before[index] + (tracks ? steps * options.rows : 0))
  assert.deepEqual(await countRows(), expected, `Rows for ${work}`)
  table.push({ work, ...cellsOf(contenders, results) })
}
const left = await Promise.all(contenders.map(({ collection }) => db.collection(collection).countDocuments()))
assert.deepEqual(left, [SEEDS, SEEDS, SEEDS, SEEDS], 'Documents after as many deletes as creates')
printTable(table)
for (const library of [ours, old]) await library.disconnect()
