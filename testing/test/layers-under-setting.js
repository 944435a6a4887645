import * as datalayer from '@goosetrail/datalayer'
import { mongoose } from '@goosetrail/testing'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { comparable, outcomeOf } from '../src/conformance.js'
import { inTransaction } from '../src/settings.js'

const { compareDiff, connect, DataLayer, disconnect, getHistory, getLastChange, restoreDocument } = datalayer
const { Long, MongoClient } = mongoose.mongo

const storages = {
  rows: {},
  'the newest rows': { maxHistory: 3 },
  pages: { archiveAfter: 2 },
  inline: { storage: 'inline' },
}
const inc = { $inc: { total: 1 } }
const thing = (_id) => ({ _id, total: 0, big: Long.fromNumber(7), bytes: Buffer.of(1), pattern: /a/i })
const hidden = (key) => /^(__rev|__history|createdAt|updatedAt)$/.test(key)

/** Every way of writing, each to documents of its own, so that their order does not count. */
const writes = [
  (layer, options) => layer.insertMany([1, 2, 3, 4, 5, 6, 7, 8].map(thing), options),
  async (layer, options) => {
    for (let times = 0; times < 3; times++) await layer.updateOne({ _id: 1 }, inc, null, options)
    return layer.findById(1, null, options)
  },
  (layer, options) => layer.insertOne(thing(9), options),
  (layer, options) => layer.upsert({ _id: 10 }, inc, options),
  (layer, options) => layer.updateMany({ _id: { $in: [2, 3] } }, inc, options),
  (layer, options) => layer.findOneAndReplace({ _id: 4 }, { total: 4 }, options),
  (layer, options) => layer.deleteOne({ _id: 5 }, options),
  (layer, options) => layer.deleteMany({ _id: { $in: [6, 7] } }, options),
  (layer, options) => layer.bulkUpsert([{ _id: 8, total: 8 }, thing(11)], '_id', options),
]

/**
 * Declares tests that a tracked layer does what a plain one does under a setting, and keeps a history that works.
 * `turn` picks half of the storages, and names the collections.
 */
export function layersUnderSetting({ client, plainClient = client, transaction, ignores }, uri, turn) {
  let judge
  const open = (options) => connect(uri(), { databaseName: judge.databaseName, ...options })

  async function observe(layer) {
    const calls = writes.map((write) => (session) => write(layer, { session }))
    const outcome = await outcomeOf(async () => {
      if (transaction) return inTransaction(transaction, (work) => layer.withTransaction(work), mongoose.mongo, calls)
      const results = []
      for (const call of calls) results.push(await call())
      return results
    })
    const name = layer.collectionName
    const documents = await judge.collection(name).find({}, { sort: '_id', promoteValues: false }).toArray()
    return comparable(
      { ...outcome, documents },
      { collection: { name }, modelName: name },
      (key) => hidden(key) || ignores?.test(key),
    )
  }

  let expected
  beforeAll(async () => {
    judge = (await MongoClient.connect(uri())).db()
    await open(plainClient)
    expected = await observe(new DataLayer(`untracked${turn}`))
    await disconnect()
    await open(client)
  })
  afterAll(() => Promise.all([disconnect(), judge.client.close()]))

  const isDue = (_, index) => process.env.TEST_MATRIX === 'full' || (index + turn) % 2 === 0
  test.each(Object.keys(storages).filter(isDue))('stored as %s', async (storage) => {
    const name = `${storage.replaceAll(' ', '_')}${turn}`
    expect(await observe(new datalayer.TrackedDataLayer(name, null, storages[storage]))).toEqual(expected)

    const entriesOf = (id) => getHistory(name, id, { pagination: false })
    const valuesOf = async (id) =>
      (await entriesOf(id)).map(({ operation, snapshot }) => `${operation} ${snapshot.total}`)
    if (transaction?.end === 'aborts') return expect(await judge.collection(`${name}_history`).countDocuments()).toBe(0)
    const all = ['update 3', 'update 2', 'update 1', 'create 0'].slice(0, storages[storage].maxHistory)
    expect(await Promise.all([1, 3, 6, 11].map(valuesOf))).toEqual([
      all,
      ['update 1', 'create 0'],
      ['delete 0', 'create 0'],
      ['create 0'],
    ])
    const page = await getHistory(name, 1)
    expect(page.totalDocs ?? page.count).toBe(storage === 'pages' ? 2 : all.length)

    const [newest, , older] = await entriesOf(1)
    expect(await compareDiff(name, older._id, newest._id)).toContainEqual({ field: 'total', version1: 1, version2: 3 })
    await restoreDocument(name, 1, older._id)
    await restoreDocument(name, 6, (await getLastChange(name, 6))._id)
    const restored = await judge
      .collection(name)
      .find({ _id: { $in: [1, 6] } }, { promoteLongs: false })
      .toArray()
    expect(restored).toMatchObject([1, 0].map((total) => ({ total, big: Long.fromNumber(7), pattern: /a/i })))
    expect((await valuesOf(1))[0]).toBe('update 1')
  })
}
