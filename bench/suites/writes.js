// Each recorder, and all six plugins, against plain Mongoose and the packages that record history today.
// On a replica set, also under `capture: 'stream'`: with the follower stopped, and then with it running.
import assert from 'node:assert/strict'
import { archiver } from '@goosetrail/archiver'
import { configure } from '@goosetrail/core'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { changeLoggingPlugin } from 'mongoose-log-history'
import oldPatchHistory from 'mongoose-patch-history'
import { patchHistoryPlugin } from 'ts-patch-mongoose'
import { followerProcess, streamed } from '../follower-process.js'
import { allSix, order, orderModel, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])
const { db } = mongoose.connection
const isReplicaSet = Boolean((await db.admin().command({ hello: 1 })).setName)

const trackedFields = [
  ...'number customer email phone status total placedAt note'.split(' ').map((value) => ({ value })),
  { value: 'tags', arrayType: 'simple' },
  { value: 'items', arrayType: 'custom-key', arrayKey: 'sku', trackedFields: [{ value: 'qty' }, { value: 'price' }] },
]

const streaming = [
  { name: 'stream, patchHistory', model: 'StreamOne' },
  { name: 'stream, three recorders', model: 'StreamThree', rows: { create: 2, update: 3 } },
].map((contender) => ({ ...contender, kind: 'stream', plugins: streamed[contender.model] }))

// `rows` gives the rows that a create and an update must each leave.
const contenders = [
  { name: 'plain', plugins: [], rows: { create: 0, update: 0 } },
  { name: 'patchHistory', plugins: [patchHistory] },
  { name: 'logHistory', plugins: [logHistory] },
  { name: 'archiver', plugins: [archiver], rows: { create: 0, update: 1 } },
  { name: 'all six', plugins: allSix, rows: { create: 2, update: 3 } },
  ...(isReplicaSet ? streaming : []),
  { name: 'mongoose-patch-history', plugins: [[oldPatchHistory.default, { mongoose, name: 'old' }]] },
  {
    name: 'mongoose-log-history',
    plugins: [[changeLoggingPlugin, { modelName: 'old', userField: 'customer', trackedFields }]],
  },
  { name: 'ts-patch-mongoose', plugins: [[patchHistoryPlugin, {}]] },
].map((contender) => ({ rows: { create: 1, update: 1 }, ...contender }))

const follower = isReplicaSet ? followerProcess(process.argv[2]) : undefined

/** Has the follower store the rows that are due, and stops it again. Returns how many seconds that took. */
async function settle() {
  const start = performance.now()
  await follower?.catchUp()
  const seconds = (performance.now() - start) / 1000
  await follower?.stop()
  return seconds
}

await settle()
for (const [index, contender] of contenders.entries()) {
  contender.Order = await orderModel(contender.model ?? `Order${index}`, contender.plugins)
  if (contender.kind === 'stream') configure(contender.Order, { capture: 'stream' })
  contender.ids = (await contender.Order.create(orders(300))).map(({ _id }) => _id)
}
const sources = new Set(contenders.map(({ Order }) => Order.collection.name))

async function countRows() {
  await settle()
  const sides = (await db.collections()).filter(
    ({ collectionName }) => !sources.has(collectionName) && !collectionName.startsWith('goosetrail.'),
  )
  return (await Promise.all(sides.map((side) => side.countDocuments()))).reduce((sum, count) => sum + count, 0)
}

let edits = 0
const edit = () => ({ status: `state ${++edits}`, total: edits + 0.5 })
const update = ({ Order, ids }, step) => Order.updateOne({ _id: ids[step % ids.length] }, { $set: edit() })

// `create` comes last, as it grows the collections.
const works = {
  'load, edit, save': {
    calls: 20,
    leaves: { update: 1 },
    async run({ Order, ids }, step) {
      const loaded = await Order.findById(ids[step % ids.length])
      loaded.set(edit())
      loaded.items[2].qty++
      await loaded.save()
    },
  },
  updateOne: {
    calls: 30,
    leaves: { update: 1 },
    run: update,
  },
  'updateOne, 32 at a time': {
    calls: 2,
    per: 32,
    leaves: { update: 32 },
    run: (contender, step) => Promise.all(Array.from({ length: 32 }, (_, n) => update(contender, step * 32 + n))),
  },
  'updateMany of 300': {
    rounds: 15,
    calls: 1,
    leaves: { update: 300 },
    run: ({ Order }) => Order.updateMany({ number: { $lt: 300 } }, { $set: edit() }),
  },
  'find of 300': {
    calls: 1,
    leaves: {},
    async run({ Order }) {
      const found = await Order.find({ number: { $lt: 300 } })
      assert.deepEqual([found.length, found[299].phone], [300, order(0).phone])
    },
  },
  create: {
    calls: 20,
    leaves: { create: 1 },
    run: ({ Order }, step) => Order.create(order(1000 + step)),
  },
}

const table = []
const streams = []
for (const [name, work] of Object.entries(works)) {
  const rowsPerCall = ({ rows }) => Object.entries(work.leaves).reduce((sum, [kind, n]) => sum + n * rows[kind], 0)
  for (const contender of contenders) {
    const before = await countRows()
    await work.run(contender, 0)
    assert.equal((await countRows()) - before, rowsPerCall(contender), `Rows of ${contender.name} for ${name}`)
  }
  const before = await countRows()
  const { results, steps } = await race(db, contenders, { rounds: 41, ...work })
  const seconds = await settle()
  const expected = steps * contenders.reduce((sum, contender) => sum + rowsPerCall(contender), 0)
  assert.equal((await countRows()) - before, expected, `Rows of all contenders for ${name}`)

  table.push({ work: name, ...cellsOf(contenders, results, work.per) })
  if (!follower || Object.keys(work.leaves).length === 0) continue

  // A running follower would slow every contender, so it gets a race of its own.
  const [one, three] = results.filter((_, index) => contenders[index].kind === 'stream').map(({ ratio }) => ratio)
  const pair = [contenders[0], contenders.find(({ model }) => model === 'StreamOne')]
  await follower.catchUp()
  const running = (await race(db, pair, { rounds: 41, ...work })).results[1].ratio
  await settle()
  const changes = steps * streaming.length * Object.values(work.leaves)[0]
  streams.push({
    work: name,
    'one recorder, stopped': one.toFixed(2),
    'three recorders, stopped': three.toFixed(2),
    'one recorder, running': running.toFixed(2),
    'changes a second, catching up': Math.round(changes / seconds),
  })
}
console.log('Time over plain Mongoose (round trips per call)\n')
printTable(table)
if (follower) {
  console.log("\nUnder capture: 'stream', with the follower stopped and running\n")
  printTable(streams)
  follower.end()
}
await mongoose.disconnect()
