import { withContext } from '@goosetrail/core/engine'
import {
  connect,
  DataLayer,
  disconnect,
  getCollection,
  getDb,
  getHistory,
  restoreDocument,
  TrackedDataLayer,
} from '@goosetrail/datalayer'
import { isReplicaSet } from '@goosetrail/testing'
import { BSONRegExp } from 'mongodb'
import { describe, expect, onTestFinished, test } from 'vitest'
import { codeOf, id, STORAGES, user, withLayers } from './layers.js'

class Dto {
  constructor(fields) {
    Object.assign(this, fields)
  }
}

class Wrapped {
  #fields
  constructor(fields) {
    this.#fields = fields
  }
  toBSON() {
    return this.#fields
  }
}

const inc = { $inc: { n: 1 } }
const entriesOf = (name, _id) => getHistory(name, _id, { pagination: false })
const valuesOf = async (name, _id) => (await entriesOf(name, _id)).map(({ snapshot }) => snapshot.n)

withLayers('input and failures', ({ db, open, fresh, raw, commands }) => {
  async function seeded(options, Layer = TrackedDataLayer) {
    const things = new Layer(fresh(), null, options)
    await things.insertMany([1, 2].map((_id) => ({ _id, n: 0 })))
    return [things, things.collectionName]
  }

  describe.each([DataLayer, TrackedDataLayer])('$name', (Layer) => {
    test('a query in any kind of object is no id', async () => {
      const [things, name] = await seeded(undefined, Layer)
      const any = { $ne: null }
      for (const query of [new Dto(any), new Wrapped(any), new Map([['$ne', null]]), new BSONRegExp('.')]) {
        expect([await things.findById(query), await things.findByIdAndDelete(query)]).toEqual([null, null])
        expect(await entriesOf(name, query)).toEqual([])
      }
      expect(await raw(name)).toHaveLength(2)
    })

    test.each([Dto, Wrapped])('a $name is stored and stamped as the document that it stands for', async (Class) => {
      const things = new Layer(fresh(), user)
      await things.insertOne(new Class({ _id: 1, n: 1 }))
      await things.updateOne(new Class({ _id: 2 }), new Class({ $set: new Class({ n: 2 }) }), null, { upsert: true })
      await things.bulkWrite([
        { insertOne: new Dto({ document: new Class({ _id: 3, n: 3 }) }) },
        { updateOne: new Dto({ filter: { _id: 4 }, update: { $set: { n: 4 } }, upsert: true }) },
        { replaceOne: { filter: { _id: 5 }, replacement: new Class({ n: 5 }), upsert: true } },
      ])
      await things.bulkUpsert([new Class({ _id: 6, n: 6, key: new Class({ code: 'a' }) })], 'key.code')
      const stored = await raw(things.collectionName)
      expect(stored).toMatchObject([1, 2, 3, 4, 5, 6].map((n) => ({ _id: n, n, updatedBy: id(0xa11ce) })))
    })

    test('an undefined selector never widens a write', async () => {
      const [things, name] = await seeded(undefined, Layer)
      const dropping = { ignoreUndefined: true }
      const calls = [
        () => things.deleteMany({ n: 0, _id: undefined }, dropping),
        () => things.deleteOne(new Dto({ $and: [{ _id: undefined }] }), dropping),
        () => things.bulkDelete({ _id: undefined }, dropping),
        () => things.updateMany({ _id: undefined }, inc, dropping),
        () => things.bulkWrite([{ deleteMany: { filter: { _id: undefined } } }], dropping),
        () => things.bulkWrite([{ deleteMany: { filter: undefined } }]),
        () => things.bulkWrite([{ updateMany: { update: inc } }]),
        () => things.deleteMany(Promise.resolve({ _id: 1 })),
      ]
      for (const call of calls) expect(await codeOf(call)).toBe('INVALID_ARGUMENT')
      await things.updateMany({ _id: 1, other: undefined }, inc, dropping)
      expect(await raw(name)).toMatchObject([{ n: 1 }, { n: 0 }])
    })
  })

  describe.each(Object.entries({ ...STORAGES, 'the newest rows': { maxHistory: 2 } }))('%s', (_, storage) => {
    test("the context's actor is the author, whoever the document names", async () => {
      const things = new TrackedDataLayer(fresh(), null, storage)
      await things.insertOne({ _id: 1, n: 0, userId: id(1), updatedBy: id(1), changedBy: id(1) })
      await withContext({ actor: id(2) }, () => things.updateOne({}, inc))
      const authors = (await entriesOf(things.collectionName, 1)).map(({ changedBy }) => changedBy)
      expect(authors).toEqual([id(2), null])
    })

    test('no key of meta parts a write from its entry', async () => {
      const [things, name] = await seeded(storage)
      for (const meta of [{ 'a\0b': 1 }, { 'a.b': { $c: 1 } }, { _bsontype: 'x' }, { page: 1, archived: true }]) {
        await things.updateOne({ _id: 1 }, inc, null, { meta }).catch(() => {})
        expect((await valuesOf(name, 1))[0]).toBe((await raw(name))[0].n)
      }
    })

    test.each([
      ['every write', ['insert', 'update', 'findAndModify', 'delete'], undefined],
      ['the history alone', ['insert', 'update', 'findAndModify', 'delete'], { skip: 1 }],
    ])('an unmet write concern on %s is reported, and loses no entry', async (_, failCommands, mode = 'alwaysOn') => {
      const [things, name] = await seeded({ ...storage, transactions: 'never' })
      await things.updateOne({ _id: 1 }, inc)
      for (const n of [2, 3, 4]) {
        await db.failCommand(mode, { failCommands, writeConcernError: { code: 64, errmsg: 'timed out' } })
        await expect(things.updateOne({ _id: 1 }, inc)).rejects.toMatchObject({
          name: 'MongoWriteConcernError',
          code: 64,
        })
        expect((await valuesOf(name, 1)).slice(0, 2)).toEqual([n, n - 1])
      }
      await expect(things.deleteMany({})).rejects.toMatchObject({ code: 64 })
      expect([(await valuesOf(name, 1))[0], await valuesOf(name, 2)]).toEqual([4, [0, 0]])
    })

    test.runIf(isReplicaSet)(
      'a transaction sends no distinct, and an abort takes a running restore along',
      async () => {
        const [things, name] = await seeded(storage)
        const sent = await commands(() =>
          things.withTransaction(async (session) => {
            await things.updateMany({}, inc, { session })
            await things.deleteOne({ _id: 2 }, { session })
          }),
        )
        expect(sent).not.toContain('distinct')

        const [, created] = await entriesOf(name, 1)
        await getDb().client.withSession(async (session) => {
          session.startTransaction()
          await things.findOne({}, { session })
          const restoring = codeOf(() => restoreDocument(name, 1, created._id, { session }))
          await session.abortTransaction()
          expect(await restoring).toBe('TRANSACTION_ENDED')
        })
        expect([(await raw(name))[0].n, await valuesOf(name, 1)]).toEqual([1, [1, 0]])
      },
    )

    test('disconnect lets a running write end, so that nothing stays locked', async () => {
      const [things, name] = await seeded(storage)
      const writing = things.updateOne({ _id: 1 }, inc)
      await new Promise((resolve) => getDb().client.once('commandSucceeded', resolve))
      await disconnect()
      await open()
      await getCollection(name).updateOne({ _id: 1 }, { $set: { other: 1 } }, { maxTimeMS: 5000 })
      expect([(await writing).n, await valuesOf(name, 1)]).toEqual([1, [1, 0]])
    })
  })

  test.runIf(isReplicaSet).each(['pages', 'inline'])('an abort in mid-write leaves no %s entry', async (storage) => {
    const [things, name] = await seeded(STORAGES[storage])
    const before = await raw(`${name}_history`)
    await getDb().client.withSession(async (session) => {
      session.startTransaction()
      const written = new Promise((resolve) => getDb().client.once('commandSucceeded', resolve))
      const writing = codeOf(() => things.updateMany({}, inc, { session }))
      await written
      await session.abortTransaction()
      expect(await writing).toBe('TRANSACTION_ENDED')
    })
    expect([await raw(`${name}_history`), await valuesOf(name, 1), await valuesOf(name, 2)]).toEqual([before, [0], [0]])
  })

  test('pages get their indexes under the strict Stable API, also beside those of another client', async () => {
    const [, name] = await seeded(STORAGES.pages)
    await disconnect()
    onTestFinished(() => disconnect().then(open))
    await connect(db.uri, { databaseName: db.name, serverApi: { version: '1', strict: true } })
    await new TrackedDataLayer(name, null, STORAGES.pages).updateOne({}, inc)
    const names = async () =>
      (await db.connection.db.collection(`${name}_history`).indexes()).map((index) => index.name)
    await expect.poll(names).toContain('records._id_1_partial')
  })
})
