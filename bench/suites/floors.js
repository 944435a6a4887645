// What Goosetrail's commands cost with none of its code: the writes on a standalone server, and the follower's read on
// a replica set. No tuning can get below this.
import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import { archiver } from '@goosetrail/archiver'
import * as datalayer from '@goosetrail/datalayer'
import { logHistory } from '@goosetrail/log-history'
import * as oldDatalayer from 'mongo-datalayer'
import mongoose from 'mongoose'
import { recordingMethods, rowsLike } from '../by-hand.js'
import { order, orderModel, orders } from '../order.js'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

const SEEDS = 6100

let edits = 0
const edit = () => ({ $set: { status: `state ${++edits}`, total: edits + 0.5 } })
const seed = async (collection, count) => Object.values((await collection.insertMany(orders(count))).insertedIds)

/** Prints a race for each work, and checks that each contender's `rows` grew by the work's. */
async function compare(db, contenders, works) {
  const counts = () => Promise.all(contenders.map(({ rows }) => rows?.countDocuments() ?? 0))
  const table = []
  for (const [work, options] of Object.entries(works)) {
    const before = await counts()
    const { results, steps } = await race(db, contenders, { rounds: 101, calls: 30, ...options })
    const expected = contenders.map(({ rows }, index) => (rows ? before[index] + steps * (options.rows ?? 1) : 0))
    assert.deepEqual(await counts(), expected, `Rows for ${work}`)
    table.push({ work, ...cellsOf(contenders, results, options.per) })
  }
  printTable(table)
  console.log()
}

async function recorders(db) {
  const plain = async (name, model) => {
    const Order = await orderModel(model)
    return { name, Order, ids: (await Order.create(orders(300))).map(({ _id }) => _id) }
  }
  const contenders = [await plain('plain', 'Plain')]
  for (const [name, plugin, side, idField] of [
    ['archiver', archiver, 'archivers-history', 'origin'],
    ['logHistory', logHistory, 'log_histories_logHistory', 'model_id'],
  ]) {
    const Sample = await orderModel(name, [plugin])
    await Sample.updateOne({ _id: (await Sample.create(order(0)))._id }, edit())
    const { __rev } = await Sample.collection.findOne()
    const contender = { ...(await plain(`${name}, by hand`, `${name}ByHand`)), rows: db.collection(`${name}Rows`) }
    const source = db.collection(contender.Order.collection.name)
    await source.updateMany({}, { $set: { __rev } })
    const store = await rowsLike(db.collection(side), contender.rows, idField)
    const { updateOne, updateMany } = recordingMethods(source, __rev, store)
    Object.assign(contender.Order.collection.collection, { updateOne, updateMany })
    contenders.push(contender)
  }
  const update = ({ Order, ids }, step) => Order.updateOne({ _id: ids[step % ids.length] }, edit())
  await compare(db, contenders, {
    updateOne: { run: update },
    'updateOne, 32 at a time': {
      calls: 2,
      per: 32,
      rows: 32,
      run: (contender, step) => Promise.all(Array.from({ length: 32 }, (_, n) => update(contender, step * 32 + n))),
    },
    'updateMany of 300': {
      rounds: 31,
      calls: 1,
      rows: 300,
      run: ({ Order }) => Order.updateMany({ number: { $lt: 300 } }, edit()),
    },
  })
}

async function softDeletes(db) {
  const raise = { $set: { deleted: true } }
  const contenders = [
    { name: 'driver, delete', remove: (source, _id) => source.deleteOne({ _id }) },
    { name: 'set the flag', remove: (source, _id) => source.updateOne({ _id }, raise) },
    {
      name: 'set it if it is not set',
      remove: (source, _id) => source.updateOne({ _id, deleted: { $ne: true } }, raise),
    },
  ]
  for (const [index, contender] of contenders.entries()) {
    contender.source = db.collection(`flagged${index}`)
    if (index > 0) await contender.source.createIndex({ deleted: 1 })
    contender.ids = await seed(contender.source, SEEDS)
  }
  const run = async ({ remove, source, ids }, step) => {
    const { deletedCount, modifiedCount } = await remove(source, ids[step])
    assert.equal(deletedCount ?? modifiedCount, 1)
  }
  await compare(db, contenders, { deleteOne: { run } })
}

async function trackedLayers(uri) {
  for (const library of [datalayer, oldDatalayer]) await library.connect(uri, { databaseName: 'bench' })
  const db = datalayer.getDb()
  await new datalayer.TrackedDataLayer('sample').create(order(0))
  const { __rev } = await db.collection('sample').findOne()
  // The layer builds its index in the background.
  while ((await db.collection('sample_history').indexes()).length < 2) await setTimeout(10)
  const store = await rowsLike(db.collection('sample_history'), db.collection('hand_history'), 'documentId')
  const contenders = [
    { name: 'driver', source: 'bare', layer: db.collection('bare') },
    { name: 'TrackedDataLayer, by hand', source: 'hand', layer: recordingMethods(db.collection('hand'), __rev, store) },
    { name: 'mongo-datalayer, tracked', source: 'old', layer: new oldDatalayer.TrackedDataLayer('old') },
  ]
  for (const [index, contender] of contenders.entries()) {
    contender.ids = await seed(db.collection(contender.source), SEEDS)
    if (index > 0) contender.rows = db.collection(`${contender.source}_history`)
  }
  await compare(db, contenders, {
    create: { run: ({ layer }, step) => (layer.create ?? layer.insertOne).call(layer, order(SEEDS + step)) },
    deleteOne: { run: ({ layer, ids }, step) => layer.deleteOne({ _id: ids[step] }) },
  })
  for (const library of [datalayer, oldDatalayer]) await library.disconnect()
}

/** How fast the driver alone reads a backlog of updates from the change stream, each with both of its images. */
async function changeStream(db) {
  const [documents, rounds] = [300, 100]
  const source = await db.createCollection('streamed', { changeStreamPreAndPostImages: { enabled: true } })
  await seed(source, documents)
  const { operationTime } = await db.command({ ping: 1 })
  for (let round = 0; round < rounds; round++) await source.updateMany({}, edit())

  const start = performance.now()
  const stream = source.watch([{ $match: { operationType: 'update' } }], {
    startAtOperationTime: operationTime,
    fullDocument: 'required',
    fullDocumentBeforeChange: 'required',
    batchSize: 500,
  })
  for (let read = 0; read < documents * rounds; read++) {
    const { fullDocument, fullDocumentBeforeChange } = await stream.next()
    assert.notEqual(fullDocument.status, fullDocumentBeforeChange.status)
  }
  const seconds = (performance.now() - start) / 1000
  await stream.close()
  printTable([{ work: 'read the change stream', 'changes a second': Math.round((documents * rounds) / seconds) }])
}

await mongoose.connect(process.argv[2])
const { db } = mongoose.connection
if ((await db.admin().command({ hello: 1 })).setName) await changeStream(db)
else {
  await recorders(db)
  await softDeletes(db)
  await trackedLayers(process.argv[2])
}
await mongoose.disconnect()
