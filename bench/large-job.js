// One large job, in a process with a small heap. Prints its seconds and the most heap that it used.
import assert from 'node:assert/strict'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { orderModel, orders } from './order.js'

const jobs = {
  updateMany: async (Order) => (await Order.updateMany({}, { status: 'paid' })).modifiedCount,
  deleteMany: async (Order) => (await Order.deleteMany({})).deletedCount,
  move: async (Order) => (await archiveOf(Order).move({ status: 'new' })).moved,
}

const [uri, job, given] = process.argv.slice(2)
const count = Number(given)
await mongoose.connect(uri, { dbName: `${job}${count}` })
const { db } = mongoose.connection
const Order = await orderModel('Order', [job === 'move' ? archiver : patchHistory])
for (let first = 0; first < count; first += 1000) await Order.collection.insertMany(orders(1000, first))

let heap = 0
const sampler = setInterval(() => {
  heap = Math.max(heap, process.memoryUsage().heapUsed)
}, 20)
const start = performance.now()
assert.equal(await jobs[job](Order), count)
const seconds = (performance.now() - start) / 1000
clearInterval(sampler)

assert.equal(
  await db.collection(job === 'move' ? 'orders-history' : Order.Patches.collection.name).countDocuments(),
  count,
)
assert.equal(await Order.collection.countDocuments({ status: 'new' }), 0)
console.log(JSON.stringify({ seconds, megabytes: heap / 2 ** 20 }))
await db.dropDatabase()
await mongoose.disconnect()
