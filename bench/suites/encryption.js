// Three encrypted fields, against plain Mongoose and mongoose-field-encryption 7.
import assert from 'node:assert/strict'
import { fieldEncryption } from '@goosetrail/field-encryption'
import mongoose from 'mongoose'
import old from 'mongoose-field-encryption'
import { encryption, order, orderModel, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])
const contenders = [
  { name: 'plain', Order: await orderModel('Plain') },
  { name: 'fieldEncryption', Order: await orderModel('Ours', [[fieldEncryption, encryption]]) },
  { name: 'mongoose-field-encryption', Order: await orderModel('Old', [[old.fieldEncryption, encryption]]) },
]
for (const contender of contenders) contender.ids = (await contender.Order.create(orders(300))).map(({ _id }) => _id)

// The two differ little on writes, and it takes many short turns to tell them apart.
const close = { rounds: 601, calls: 5 }

const works = {
  'find of 300': {
    calls: 1,
    async run({ Order }) {
      const found = await Order.find()
      assert.deepEqual([found.length, found[299].phone], [300, order(0).phone])
    },
  },
  'load, edit, save': {
    ...close,
    async run({ Order, ids }, step) {
      const loaded = await Order.findById(ids[step % ids.length])
      await loaded.set({ email: `${step}@example.com`, phone: `+1 555 ${step}`, note: `Leave it at ${step}` }).save()
    },
  },
  create: { ...close, run: ({ Order }, step) => Order.create(order(1000 + step)) },
}

const table = []
for (const [work, options] of Object.entries(works)) {
  const { results } = await race(mongoose.connection.db, contenders, { rounds: 61, ...options })
  table.push({ work, ...cellsOf(contenders, results), 'we lead': results[1].ratio < results[2].ratio ? 'yes' : 'no' })
}
for (const { name, Order } of contenders) {
  const readable = /example\.com|\+1 555|Leave it/.test(JSON.stringify(await Order.collection.find().toArray()))
  assert.equal(readable, name === 'plain', `Plaintext in the collection of ${name}`)
}
printTable(table)
await mongoose.disconnect()
