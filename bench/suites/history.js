// Reading a past state from a long history against a short one, and diffing long arrays.
import assert from 'node:assert/strict'
import { diff } from '@goosetrail/core'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { order, orderModel } from '../order.js'
import { median, race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])

async function withHistory(length) {
  const Order = await orderModel(`Order${length}`, [patchHistory])
  const { _id } = await Order.create({ ...order(0), total: 1 })
  for (let total = 2; total <= length; total++) await Order.updateOne({ _id }, { total })
  const rows = await Order.Patches.find().sort('revision').lean()
  return { name: `${length} revisions`, history: historyOf(Order), _id, rows }
}

const contenders = [await withHistory(100), await withHistory(10_000)]
const table = []
for (const point of ['revision', 'date', '_id']) {
  const { results } = await race(mongoose.connection.db, contenders, {
    rounds: 21,
    calls: 20,
    async run({ history, _id, rows }, step) {
      const row = rows[(step * 7919) % rows.length]
      const { total } = await history.at(_id, row[point])
      // Several revisions can share a millisecond.
      assert.deepEqual(rows[total - 1][point], row[point])
    },
  })
  table.push({ 'at, by': point, ...cellsOf(contenders, results) })
}
printTable(table)
await mongoose.disconnect()

const list = Array.from({ length: 10_000 }, (_, n) => ({ _id: n, qty: n }))
const edits = {
  'insert at the front': [{ _id: -1, qty: 0 }, ...list],
  'edit every tenth': list.map((item) => ({ ...item, qty: item._id % 10 ? item.qty : -1 })),
  reverse: list.toReversed(),
}
const diffs = Object.entries(edits).map(([edit, after]) => {
  const times = Array.from({ length: 11 }, () => {
    const start = performance.now()
    diff({ list }, { list: after })
    return performance.now() - start
  })
  const operations = diff({ list }, { list: after }).length
  return { 'diff of 10,000 subdocuments': edit, time: `${median(times).toFixed(1)} ms`, operations }
})
console.log()
printTable(diffs)
