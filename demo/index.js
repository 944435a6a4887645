import { randomUUID } from 'node:crypto'
import { withContext } from '@goosetrail/core'
import { patchHistory } from '@goosetrail/patch-history'
import { startReplicaSet } from '@goosetrail/testing/servers'
import mongoose from 'mongoose'

async function show(connection) {
  const schema = new mongoose.Schema({
    status: String,
    total: Number,
    items: [{ _id: false, sku: String, qty: Number }],
  })
  const Order = connection.model('Order', schema.plugin(patchHistory))
  await Order.init()

  const order = await withContext({ actor: 'shop' }, () =>
    Order.create({ status: 'new', total: 30, items: [{ sku: 'tea', qty: 2 }] }),
  )
  await withContext({ actor: 'support', reason: 'phone call' }, async () => {
    order.items.push({ sku: 'mug', qty: 1 })
    await order.save()
    await Order.updateOne({ 'items.sku': 'tea' }, { $inc: { 'items.$.qty': 1, total: 15 } })
  })
  await Order.updateMany({}, { status: 'cancelled', total: 0 }, { trail: { actor: 'script', reason: 'a mistake' } })
  const patches = await Order.Patches.find({ ref: order._id }).sort('revision')
  await withContext({ actor: 'support', reason: 'undo' }, () => order.rollback(patches.at(-2).id))

  for (const { revision, context, ops } of await Order.Patches.find({ ref: order._id }).sort('revision')) {
    console.log(`#${revision} ${context.actor}${context.reason ? ` (${context.reason})` : ''}`)
    for (const { op, path, value } of ops) console.log(`   ${op} ${path} ${JSON.stringify(value) ?? ''}`)
  }
  console.log('\nAfter the rollback:', (await Order.findById(order._id)).data())
}

const server = process.env.MONGODB_URI ? undefined : await startReplicaSet()
const connection = await mongoose
  .createConnection(server?.getUri() ?? process.env.MONGODB_URI, {
    dbName: `goosetrail_demo_${randomUUID().slice(0, 8)}`,
  })
  .asPromise()
try {
  await show(connection)
} finally {
  await connection.dropDatabase()
  await connection.close()
  await server?.stop()
}
