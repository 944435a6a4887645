// A page of the audit log from a million rows, against one from ten thousand.
import assert from 'node:assert/strict'
import { logHistory, logsOf } from '@goosetrail/log-history'
import mongoose from 'mongoose'
import { orderModel, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])

/** Each document gets a hundred rows. Ten actors take turns, and only the first edit changes the note. */
async function withRows(count) {
  const Order = await orderModel(`Order${count}`, [logHistory])
  const [{ _id }] = await Order.insertMany(orders(count / 100))
  for (let edit = 1; edit < 100; edit++) {
    const trail = { actor: `user ${edit % 10}`, id: `request ${edit}` }
    await Order.updateMany({}, { status: `state ${edit}`, ...(edit === 1 && { note: 'Ring twice' }) }, { trail })
  }
  assert.equal(await mongoose.connection.collection(`log_histories_${Order.modelName}`).countDocuments(), count)
  const logs = logsOf(Order)
  return { name: `${count.toLocaleString('en')} rows`, logs, _id, next: (await logs.find()).next }
}

const contenders = [await withRows(10_000), await withRows(1_000_000)]
const queries = {
  newest: () => ({}),
  'the next page': ({ next }) => ({ cursor: next }),
  'by id': ({ _id }) => ({ id: _id }),
  'by a rare field': () => ({ field: 'note' }),
  'by actor': () => ({ actor: 'user 3' }),
  'by context': () => ({ contextId: 'request 2' }),
}
const table = []
for (const [page, query] of Object.entries(queries)) {
  const run = async (contender) => assert.equal((await contender.logs.find(query(contender))).entries.length, 50)
  const { results } = await race(mongoose.connection.db, contenders, { rounds: 21, calls: 10, run })
  table.push({ page, ...cellsOf(contenders, results) })
}
printTable(table)
await mongoose.disconnect()
