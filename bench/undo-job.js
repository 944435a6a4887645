// One large undo, in a process with a small heap. Prints its seconds, those of the write, and the most heap that it used.
import assert from 'node:assert/strict'
import { activityOf } from '@goosetrail/activity'
import { patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { orderModel, orders } from './order.js'

const [uri, oldValues, given] = process.argv.slice(2)
const count = Number(given)
await mongoose.connect(uri, { dbName: `undo_${oldValues}` })
const Order = await orderModel('Order', [patchHistory])
const activity = activityOf(mongoose.connection)
await activity.createIndexes()
for (let first = 0; first < count; first += 1000) {
  const statusOf = (index) => (oldValues === 'distinct' ? `state ${first + index}` : 'new')
  await Order.collection.insertMany(orders(1000, first).map((order, index) => ({ ...order, status: statusOf(index) })))
}

async function secondsOf(work) {
  const start = performance.now()
  await work()
  return (performance.now() - start) / 1000
}

const write = await secondsOf(() => Order.updateMany({}, { status: 'wrong' }, { trail: { id: 'bad' } }))
// The floor: an undo reads each row and document to look for conflicts, and again to write. Then it makes a like write.
const reads = await secondsOf(async () => {
  for (const { collection } of [Order.Patches, Order, Order.Patches, Order]) {
    for await (const _ of collection.find({}, { batchSize: 500 }));
  }
})
let heap = 0
const sampler = setInterval(() => {
  heap = Math.max(heap, process.memoryUsage().heapUsed)
}, 20)
const undo = await secondsOf(async () => assert.equal((await activity.undo('bad')).undone, count))
clearInterval(sampler)

assert.equal(await Order.collection.countDocuments({ status: 'wrong' }), 0)
console.log(JSON.stringify({ write, reads, undo, megabytes: heap / 2 ** 20 }))
await mongoose.connection.dropDatabase()
await mongoose.disconnect()
