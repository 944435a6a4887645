// Soft delete alone on a schema, against plain Mongoose and mongoose-delete.
import assert from 'node:assert/strict'
import { softDelete } from '@goosetrail/soft-delete'
import mongoose from 'mongoose'
import mongooseDelete from 'mongoose-delete'
import { orderModel, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

const SEEDS = 7000

await mongoose.connect(process.argv[2])
const contenders = [
  { name: 'plain', Order: await orderModel('Plain'), remove: 'deleteOne' },
  { name: 'softDelete', Order: await orderModel('Ours', [softDelete]), remove: 'deleteOne' },
  {
    name: 'mongoose-delete',
    Order: await orderModel('Old', [[mongooseDelete, { overrideMethods: 'all' }]]),
    remove: 'delete',
  },
]
for (const each of contenders) each.ids = (await each.Order.insertMany(orders(SEEDS))).map(({ _id }) => _id)

const works = {
  findById: { calls: 30, run: async ({ Order, ids }, step) => assert.ok(await Order.findById(ids[step])) },
  'find of 300': {
    calls: 1,
    run: async ({ Order, ids }) => assert.equal((await Order.find({ _id: { $lt: ids[300] } })).length, 300),
  },
  deleteOne: { calls: 30, run: ({ Order, ids, remove }, step) => Order[remove]({ _id: ids[step] }) },
}

const table = []
for (const [work, options] of Object.entries(works)) {
  const { results, steps } = await race(mongoose.connection.db, contenders, { rounds: 101, ...options })
  table.push({ work, ...cellsOf(contenders, results) })
  for (const { name, Order } of work === 'deleteOne' ? contenders : []) {
    const counts = [await Order.countDocuments(), await Order.collection.countDocuments()]
    assert.deepEqual(counts, [SEEDS - steps, name === 'plain' ? SEEDS - steps : SEEDS], `Documents of ${name}`)
  }
}
printTable(table)
await mongoose.disconnect()
