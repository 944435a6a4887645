import { configure, definePlugin } from '@goosetrail/core'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'

const db = useDatabase()

/** A model with an outbox. `fault` runs before each record. */
async function withOutbox({ fault, settings, connection, options, on } = {}) {
  const committed = []
  let side
  const outbox = definePlugin('outbox', () => (target) => {
    const name = `${target.model.collection.name}_outbox`
    side = target.sideCollection({
      modelName: name,
      name,
      connection,
      schema: new mongoose.Schema({ n: { type: Number, unique: true } }),
    })
    return {
      async record(changes, { insert }) {
        fault?.()
        await insert(
          side,
          changes.map(({ after }) => ({ n: after.n, big: after.big, again: after.big })),
        )
      },
      committed: (changes) => committed.push(...changes.map(({ after }) => after.n)),
    }
  })
  const definition = { _id: Number, n: Number, big: {} }
  const Model = on
    ? on.model('Early', new mongoose.Schema(definition).plugin(outbox))
    : await db.model(definition, [outbox], options)
  if (settings) configure(Model, settings)
  const numbers = async (source) => (await db.raw(source)).map(({ n }) => n)
  return {
    Model,
    side,
    committed,
    state: async () => ({ documents: await numbers(Model), rows: await numbers(side.name), committed }),
  }
}

const all = (...numbers) => ({ documents: numbers, rows: numbers, committed: numbers })
const broken = () => {
  throw new Error('disk on fire')
}

test('a write that is issued before the connection opens is recorded, and the side collection has its indexes', async () => {
  const connection = mongoose.createConnection()
  const { Model, side, state } = await withOutbox({ on: connection })
  const written = Model.create({ _id: 1, n: 1 })
  await Promise.all([connection.openUri(db.uri), written, Model.init()])
  expect(await state()).toEqual(all(1))
  expect(await side.raw.indexExists('n_1')).toBe(true)
  await connection.destroy()
})

test('autoIndex: false builds no index on a side collection', async () => {
  const { Model, side } = await withOutbox({ options: { autoIndex: false } })
  await Model.create({ _id: 1, n: 1 })
  expect(await side.raw.indexExists('n_1')).toBe(false)
})

test('a failed row undoes the write where there are transactions, and is otherwise handed back', async () => {
  const { Model, side, state } = await withOutbox()
  await Model.create({ _id: 1, n: 1 })
  const error = await Model.create({ _id: 2, n: 1 }).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'RECORD_FAILED', stored: !isReplicaSet, cause: { code: 11000 } })
  expect(error.rows).toEqual(
    isReplicaSet ? undefined : [{ collection: side.name, rows: [expect.objectContaining({ n: 1 })] }],
  )
  expect(await state()).toEqual(isReplicaSet ? all(1) : { ...all(1, 1), rows: [1] })
})

test("with onRecordError: 'log' the write stands", async () => {
  const logged = []
  const { Model, state } = await withOutbox({
    settings: { onRecordError: 'log', logger: { error: (error) => logged.push(error) } },
  })
  await Model.create({ _id: 1, n: 1 })
  await Model.create({ _id: 2, n: 1 })
  expect(await state()).toEqual({ ...all(1, 1), rows: [1] })
  expect(logged).toMatchObject([{ code: 'RECORD_FAILED', stored: true }])
})

test('concurrent writes without a transaction share inserts, and only the one at fault fails', async () => {
  const { Model, state } = await withOutbox({ settings: { transactions: 'never' } })
  await Model.create({ _id: 100, n: 7 })
  let ended
  const sent = await db.commands(async () => {
    ended = await Promise.allSettled([...Array(20).keys()].map((n) => Model.create({ _id: n, n })))
  })
  expect(ended.flatMap(({ status }, n) => (status === 'rejected' ? n : []))).toEqual([7])
  expect(sent).not.toContain('commitTransaction')
  expect(sent.length).toBeLessThan(40)
  expect((await state()).rows).toHaveLength(20)
})

test('rows for another client follow the commit, and are refused where transactions are required', async () => {
  const { Model, state } = await withOutbox({ connection: await db.connect() })
  await Model.create({ _id: 1, n: 1 })
  configure(Model, { transactions: 'required' })
  await expect(Model.create({ _id: 2, n: 2 })).rejects.toThrow(/another client/)
  expect(await state()).toEqual(all(1))
})

test('a committed hook that throws is logged, and fails nothing', async () => {
  const logged = []
  const Model = await db.model({}, [definePlugin('loud', () => ({ committed: broken }))])
  configure(Model, { logger: { error: (error) => logged.push(error.code) } })
  await Model.create({})
  expect(logged).toEqual(['COMMITTED_FAILED'])
})

test('a capped collection goes without a transaction', async () => {
  const { Model, state } = await withOutbox({ options: { capped: 4096 } })
  await Model.create({ _id: 1, n: 1 })
  await Model.insertMany([{ _id: 2, n: 2 }])
  expect(await state()).toEqual(all(1, 2))
})

test('w: 0, a secondary read preference and parallel writes on a plain session all work', async () => {
  const on = await db.connect({ readPreference: 'secondaryPreferred', w: 0 })
  const { Model, state } = await withOutbox({ on })
  await Model.init()
  await Promise.all(
    [Model, Model.db.model('earlies_outbox')].map(({ collection }) =>
      db.connection.collection(collection.name).deleteMany({}),
    ),
  )
  const session = await on.startSession()
  await Promise.all([1, 2].map((n) => new Model({ _id: n, n }).save({ session })))
  await Model.updateOne({ _id: 1 }, { $max: { n: 3 } }, { writeConcern: { w: 0 } })
  await session.endSession()
  const { documents, rows } = await state()
  expect([documents, rows.sort()]).toEqual([
    [3, 2],
    [1, 2, 3],
  ])
})

test('a row that is too large or too deep for MongoDB is stored in parts, and read back whole', async () => {
  const { Model, side } = await withOutbox()
  const deep = [...Array(150)].reduce((inner) => ({ inner }), 1)
  const values = ['x'.repeat(10e6), deep]
  for (const [n, big] of values.entries()) await Model.insertMany([{ _id: n, n, big }], { lean: true })
  const same = []
  for await (const row of side.find({}, { sort: { n: 1 } }))
    same.push(JSON.stringify([row.big, row.again]) === JSON.stringify(Array(2).fill(values[row.n])))
  expect(same).toEqual([true, true])
  expect(await side.remove({})).toBe(2)
  expect(await db.raw(`${side.name}.overflow`)).toEqual([])
})

test.runIf(!isReplicaSet)("transactions: 'required' refuses a standalone server", async () => {
  const { Model, state } = await withOutbox({ settings: { transactions: 'required' } })
  await expect(Model.create({ _id: 1, n: 1 })).rejects.toMatchObject({ code: 'TRANSACTION_REQUIRED' })
  expect(await state()).toEqual(all())
})

describe.runIf(isReplicaSet)('on a replica set', () => {
  test("rows commit with the caller's transaction, and committed waits for it", async () => {
    const { Model, state } = await withOutbox()
    await db.connection.transaction(async (session) => {
      await Model.create([{ _id: 1, n: 1 }], { session })
      expect(await state()).toEqual(all())
    })
    expect(await state()).toEqual(all(1))
  })

  test('an aborted transaction leaves nothing, not even for the next one on its session', async () => {
    const { Model, state } = await withOutbox()
    const session = await db.connection.startSession()
    const write = (n) => Model.create([{ _id: n, n }], { session })
    await expect(session.withTransaction(() => write(1).then(broken))).rejects.toThrow('disk on fire')
    await session.withTransaction(() => write(2))
    await session.endSession()
    expect(await state()).toEqual(all(2))
  })

  test("a caller who swallows a recorder's error cannot commit", async () => {
    const { Model, state } = await withOutbox({ fault: broken })
    const swallowing = db.connection.transaction((session) =>
      Model.create([{ _id: 1, n: 1 }], { session }).catch(() => {}),
    )
    await expect(swallowing).rejects.toMatchObject({ code: 'RECORD_FAILED', stored: false })
    expect(await state()).toEqual(all())
  })

  test("a write waits for a caller's transaction, which does not wait for it", async () => {
    const { Model, state } = await withOutbox()
    await Model.create({ _id: 1, n: 1 })
    let outside
    await db.connection.transaction(async (session) => {
      await Model.updateOne({ _id: 1 }, { n: 2 }, { session })
      outside = Model.updateOne({ _id: 1 }, { $mul: { n: 10 } }).exec()
      await Promise.all([3, 4].map((n) => Model.updateOne({ _id: 1 }, { $max: { n } }, { session })))
    })
    await outside
    expect(await state()).toMatchObject({ documents: [40], rows: [1, 2, 3, 4, 40] })
  })

  test.each([
    ['a transient error', { failCommands: ['insert'], errorCode: 112 }, { times: 2 }],
    ['a transient commit', { failCommands: ['commitTransaction'], errorCode: 251 }, { times: 1 }],
    ['an unknown commit result', { failCommands: ['commitTransaction'], closeConnection: true }, { times: 2 }],
  ])('after %s the write is stored and announced once', async (_, failure, mode) => {
    const { Model, state } = await withOutbox()
    await db.failCommand(mode, failure)
    await Model.create({ _id: 1, n: 1 })
    await db.failCommand(mode, failure)
    await db.connection.transaction((session) => Model.create([{ _id: 2, n: 2 }], { session }))
    expect(await state()).toEqual(all(1, 2))
  })
})
