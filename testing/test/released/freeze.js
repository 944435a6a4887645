/**
 * Writes the fixtures: what a built checkout stores in every format, and what it reads back from that.
 *
 *   node testing/test/released/freeze.js <root of the checkout> <URI of a replica set> <folder for the fixtures>
 *
 * A released version's fixtures are never written again. Give a later release a folder of its own.
 */
import { randomUUID } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { compile, formats, storages, uses } from './formats.js'

const [root, uri, folder] = process.argv.slice(2)
if (!folder) throw new Error('Give the root of a built checkout, the URI of a replica set, and a folder.')

const requireIn = (name) => createRequire(resolve(root, 'packages', name, 'package.json'))
const load = (entry) => requireIn(entry.split('/')[0])(`@goosetrail/${entry}`)
const mongoose = requireIn('core')('mongoose')
const { EJSON } = mongoose.mongo.BSON
const actor = new mongoose.Types.ObjectId('00000000000000000000a11c')

const nested = (levels, leaf) => (levels === 0 ? leaf : { a: nested(levels - 1, leaf) })
const order = (_id, depth = 1) => ({
  _id,
  status: 'new',
  total: 0,
  price: '1.10',
  due: new Date('2020-02-02'),
  email: `customer${_id}@example.com`,
  token: 'first token',
  tags: ['red', 'green'],
  address: { city: 'Oslo' },
  items: [{ _id: 1, qty: 1, note: 'first note' }],
  byName: { ann: { pin: '1234' } },
  extra: nested(depth, _id),
})

/** Order 1 has a long history, 2 is in its second life, 3 is deleted, 4 is moved, and 5 is older than the plugins. */
async function writeOrders(Order, format) {
  const { edits = 3, depth, hide = 'deleteOne' } = format
  const states = []
  let steps = 0
  const step = async (_id, write) => {
    const context = { id: `step ${++steps}`, actor, reason: 'frozen', meta: { steps } }
    await load('core').withContext(context, async () => await write({ _id }))
    if (_id === 1) states.push(await Order.findById(_id).lean())
  }
  for (const _id of [1, 2, 3, 4]) await step(_id, () => Order.create(order(_id, _id === 1 ? depth : 1)))
  await step(1, (one) =>
    Order.updateOne(one, {
      $set: { status: 'paid', email: 'ann@example.com', token: 'second token', extra: nested(depth ?? 1, 'other') },
      $push: { items: { _id: 2, qty: 2, note: 'second note' }, tags: 'blue' },
      $unset: { due: 1 },
    }),
  )
  for (let edit = 0; edit < edits; edit++) await step(1, (one) => Order.updateOne(one, { $inc: { total: 1 } }))
  await step(2, (two) => Order.updateOne(two, { 'byName.ann.pin': '5678' }))
  await step(2, (two) => Order.deleteOne(two, uses(format, 'soft-delete') ? { softDelete: false } : {}))
  await step(2, () => Order.create({ ...order(2), status: 'again' }))
  await step(3, (three) => Order[hide](three))
  if (uses(format, 'archiver')) await step(4, (four) => load('archiver').archiveOf(Order).move(four))
  await Order.collection.insertOne({ _id: 5, status: 'old' })
  await step(5, (five) => Order.updateOne(five, { status: 'adopted' }))
  return states
}

async function readOrders(Order, format) {
  const ofEach = (read) => Promise.all([1, 2, 3, 4, 5].map(read))
  const read = { documents: await Order.find().sort('_id').lean(), logs: {} }
  if (format.plugins.some(([entry]) => entry.startsWith('patch-history'))) {
    read.patches = await ofEach(async (id) => (await load('patch-history').historyOf(Order).list(id)).entries)
  }
  if (uses(format, 'archiver')) read.versions = await ofEach((id) => load('archiver').archiveOf(Order).versions(id))
  for (const [entry] of format.plugins.filter(([entry]) => entry.startsWith('log-history'))) {
    const name = entry.split('/').at(-1)
    const logs = load('log-history').logsOf(Order, name)
    read.logs[name] = await ofEach(async (id) =>
      (await logs.find({ id })).entries.map(({ row, ...fields }) => ({ ...fields, snapshot: row.updated_doc ?? null })),
    )
  }
  return read
}

/** Customer 1 has a history, and 2 is deleted. */
async function runDataLayer(databaseName, options) {
  const { connect, disconnect, getHistory, TrackedDataLayer } = load('datalayer')
  await connect(uri, { databaseName })
  const layer = new TrackedDataLayer('customers', { id: `${actor}` }, { ...options, ignoreFields: ['token'] })
  await layer.insertMany([1, 2].map((_id) => ({ _id, name: 'Ann', n: 0, token: 'first', since: new Date(5) })))
  for (const n of [1, 2, 3, 4]) await layer.updateOne({ _id: 1 }, { $set: { n } }, undefined, { meta: { ticket: n } })
  await layer.deleteOne({ _id: 2 })
  const entries = await Promise.all([1, 2].map((id) => getHistory('customers', id, { pagination: false })))
  await disconnect()
  return { read: { entries } }
}

/** One line for each collection, each of its documents, and what was read. */
async function freeze(name, run) {
  const connection = await mongoose.createConnection(uri, { dbName: `freeze_${randomUUID()}` }).asPromise()
  const lines = []
  try {
    const expected = await run(connection)
    for (const collection of await connection.db.collections()) {
      lines.push({ collection: collection.collectionName, indexes: await collection.indexes() })
      for await (const document of collection.find({}, { promoteValues: false })) lines.push({ document })
    }
    lines.push({ expected })
  } finally {
    await connection.dropDatabase()
    await connection.destroy()
  }
  const text = lines.map((line) => `${EJSON.stringify(line, { relaxed: false, ignoreUndefined: true })}\n`).join('')
  writeFileSync(join(folder, `${name}.ejson`), text)
}

mkdirSync(folder, { recursive: true })
for (const [name, format] of Object.entries(formats)) {
  await freeze(name, async (connection) => {
    const Order = await compile(mongoose, connection, format, load)
    return { states: await writeOrders(Order, format), read: await readOrders(Order, format) }
  })
}
for (const [name, options] of Object.entries(storages)) await freeze(name, ({ name }) => runDataLayer(name, options))
