import { activityOf } from '@goosetrail/activity'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { follow } from '@goosetrail/follower'
import { logHistory } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, spy } from '@goosetrail/testing'
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest'
import { comparable, expectChangesToLead, outcomeOf, seed } from '../src/conformance.js'
import { inspectServer } from '../src/inspect-server.js'
import { mongosBinary } from '../src/mongod-binary.js'
import { SHARDS, startShardedCluster } from '../src/sharded-cluster.js'
import { id, orderSchema, writePaths } from '../src/write-paths.js'
import { counterModel, countsOf, exactCounts, increments } from './counters.js'

const LOCK_TIMEOUT = 24

const namespaceOf = ({ db, collection }) => `${db.name}.${collection.name}`
const raw = ({ collection }) => collection.find({}, { sort: { _id: 1 } }).toArray()

/** The router puts its own words before an error, and they depend on the command and on who opened the transaction. */
const withoutRoutersWords = (value) =>
  JSON.parse(JSON.stringify(value, (_, inner) => (typeof inner === 'string' ? inner.split(' :: ').at(-1) : inner)))

/**
 * The router refuses an upsert of many that names no shard key, and a batch that changes one.
 * Goosetrail sends those a document at a time, so they may go through.
 */
const isRefusedByRouter = ({ error }) => /could not extract exact shard key|batch of size 1/.test(JSON.stringify(error))

/**
 * Before 7.1 the router refuses most single writes whose filter lacks the shard key. It sends such a replace to the
 * shard of the replacement, where that may match nothing. Goosetrail adds the key if it has read the document.
 */
const isLostByOldRouter = ({ error, result }, name) =>
  /shard key|sharded (collection|findAndModify)/i.test(JSON.stringify(error)) ||
  (name.startsWith('replaceOne') && name !== 'replaceOne, miss' && result?.matchedCount === 0 && !result.upsertedId)

describe.runIf(await mongosBinary())('on collections that are split over two shards', () => {
  let cluster
  let client
  let version
  let databases = 0

  beforeAll(async () => {
    cluster = await startShardedCluster({ folder: inject('folder') })
    client = await mongoose.createConnection(cluster.getUri('admin')).asPromise()
    version = Number.parseFloat((await inspectServer(cluster.getUri())).version)
  }, 180_000)
  afterAll(async () => {
    await client?.destroy()
    await cluster?.stop()
  })

  async function newDatabase() {
    const name = `shop${++databases}`
    await client.db.command({ enableSharding: name, primaryShard: SHARDS[0] })
    return client.useDb(name)
  }

  /** A busy shard gives up a migration, rather than keep its writers waiting for a lock. It is then asked again. */
  async function moveChunk(Model, find, to) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await client.db.command({ moveChunk: namespaceOf(Model), find, to })
      } catch (error) {
        if (error.code !== LOCK_TIMEOUT || attempt === 10) throw error
      }
    }
  }

  /** Shards by the paths of `middle`, and gives the second shard all from there on. */
  async function split(Model, middle) {
    await Model.init()
    const key = Object.fromEntries(Object.keys(middle).map((path) => [path, 1]))
    await client.db.command({ shardCollection: namespaceOf(Model), key })
    await client.db.command({ split: namespaceOf(Model), middle })
    await moveChunk(Model, middle, SHARDS[1])
    return Model
  }

  describe.each([
    ['_id', { _id: id(2) }, {}],
    ['a key that the schema declares', { code: 'A2' }, { shardKey: { code: 1 } }],
    ['a key that the schema does not declare', { code: 'A2' }, { since: 7.1 }],
  ])('by %s', (_, middle, { shardKey, since = 0 }) => {
    const watcher = spy()
    let Plain
    let Order

    beforeAll(async () => {
      const connection = await newDatabase()
      const model = (name, plugins) => {
        const schema = orderSchema().set('shardKey', shardKey)
        // A unique index must begin with the shard key.
        if (!middle.code) schema.path('code').index(false)
        for (const plugin of plugins) schema.plugin(plugin)
        return split(connection.model(name, schema), middle)
      }
      Plain = await model('Plain1', [])
      Order = await model('Recorded1', [patchHistory, logHistory, archiver, watcher])
    })

    async function run(Model, write) {
      const outcome = await outcomeOf(() => write(Model))
      return withoutRoutersWords(
        comparable({ ...outcome, documents: await raw(Model) }, Model, (key) => key === '__rev'),
      )
    }

    test.for(Object.keys(writePaths))('%s', async (name, { skip }) => {
      skip(version < since, 'This server needs the shard key in a findAndModify.')
      await Promise.all([Plain, Order, Order.Patches].map(({ collection }) => collection.deleteMany({})))
      await Promise.all([Plain, Order].map(seed))
      const before = await raw(Order)
      watcher.changes.length = 0

      const [recorded, plain] = [await run(Order, writePaths[name]), await run(Plain, writePaths[name])]
      const hasOracle = !isRefusedByRouter(plain) && !(version < 7.1 && isLostByOldRouter(plain, name))
      if (hasOracle) expect(recorded).toEqual(plain)
      expectChangesToLead(watcher.changes, before, await raw(Order), () => false)
    })
  })

  test('chunks that move under load, those of the patches too, lose and double nothing', async () => {
    const Counter = await split(counterModel(await newDatabase(), { patchHistory, logHistory, archiver }), { _id: 2 })
    await split(Counter.Patches, { ref: 2 })
    await Counter.insertMany([0, 1, 2, 3].map((_id) => ({ _id, n: 0 })))
    let moving = true
    let writes = 0

    const write = async (writer) => {
      for (let step = 0; moving; step++, writes++)
        await increments[(writer + step) % increments.length](Counter, writer % 4)
    }
    const move = async () => {
      await moveChunk(Counter, { _id: 0 }, SHARDS[1])
      await moveChunk(Counter.Patches, { ref: 0 }, SHARDS[1])
    }
    await Promise.all([...[0, 1, 2, 3, 4, 5].map(write), move().finally(() => (moving = false))])

    const counts = await countsOf(Counter)
    expect(counts.flatMap(({ stored }) => stored)).toHaveLength(writes)
    expect(counts).toEqual(exactCounts(counts))
  })

  test('with all six plugins, the jobs, undo and forget reach both shards', async () => {
    const connection = await newDatabase()
    const schema = new mongoose.Schema({ region: String, status: String, email: String }, { shardKey: { region: 1 } })
      .plugin(fieldEncryption, { fields: ['email'], searchable: ['email'], secret: Buffer.alloc(32, 7) })
      .plugin(modifiedAt, ['status'])
    for (const plugin of [patchHistory, logHistory, archiver, softDelete]) schema.plugin(plugin)
    const Order = await split(connection.model('Order', schema), { region: 'south' })
    const activity = activityOf(connection)
    await activity.createIndexes()
    const regions = ['north', 'south', 'north', 'south']
    await Order.insertMany(
      regions.map((region, n) => ({ _id: id(n), region, status: 'new', email: `${n}@example.com` })),
    )
    const orders = async () =>
      (await raw(Order)).map(({ region, status, deleted = false }) => ({ region, status, deleted }))
    const atFirst = await orders()

    await withContext({ id: 'import', actor: 'alice' }, async () => {
      await Order.updateMany({}, { status: 'wrong' })
      await Order.deleteMany({ email: '0@example.com' })
      await Order.updateOne({ _id: id(2), region: 'north' }, { region: 'south' })
      await archiveOf(Order).move({ _id: id(3) })
    })
    expect(await orders()).toEqual([
      { region: 'north', status: 'wrong', deleted: true },
      { region: 'south', status: 'wrong', deleted: false },
      { region: 'south', status: 'wrong', deleted: false },
    ])
    expect((await activity.find({ actor: 'alice' })).entries).toHaveLength(7)

    expect(await activity.undo('import')).toMatchObject({ undone: 4, conflicts: [] })
    expect(await orders()).toEqual(atFirst)
    await historyOf(Order).restore(id(1), 2)
    expect((await orders())[1].status).toBe('wrong')

    await activity.forget({
      documents: [
        { model: 'Order', id: id(0) },
        { model: 'Order', id: id(1), fields: ['email'] },
      ],
    })
    expect((await raw(Order)).map(({ _id, email }) => [_id, Boolean(email)])).toEqual([
      [id(1), false],
      [id(2), true],
      [id(3), true],
    ])
    expect(await historyOf(Order).verify()).toMatchObject({ checked: 3, drifted: [] })
    await expect(follow(connection)).rejects.toThrow(/sharded/)
  })
})
