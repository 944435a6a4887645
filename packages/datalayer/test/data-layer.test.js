import * as exported from '@goosetrail/datalayer'
import { isReplicaSet } from '@goosetrail/testing'
import { ObjectId } from 'mongodb'
import { beforeAll, describe, expect, test } from 'vitest'
import { codeOf, id, user, withLayers } from './layers.js'

const { connect, DataLayer, disconnect, getCollection, getDb, isConnected, TrackedDataLayer } = exported
const now = expect.toSatisfy((seconds) => Number.isInteger(seconds) && Math.abs(seconds - Date.now() / 1000) < 120)
const by = new ObjectId(user.id)
const updated = { updatedAt: now, updatedBy: by }
const created = { createdAt: now, createdBy: by, ...updated }

withLayers('layers', ({ db, open, fresh, raw, commands }) => {
  test('the package exports what mongo-datalayer does', () => {
    expect(Object.keys(exported).sort().join(' ')).toBe(
      'DataLayer TrackedDataLayer compareDiff configureTracker connect disconnect getCollection getDb getHistory ' +
        'getLastChange isConnected restoreDocument',
    )
  })

  test('layers outlive a connection, and a failed connect leaves none behind', async () => {
    const layers = [new DataLayer('lasting'), new TrackedDataLayer('lasting')]
    for (const layer of layers) await layer.create({})
    expect(await codeOf(() => connect(db.uri, { databaseName: 'other' }))).toBe('ALREADY_CONNECTED')
    await disconnect()
    expect(isConnected()).toBe(false)
    expect(getDb).toThrow(/^\[mongo-datalayer\] No connection/)
    for (const layer of layers) expect(await codeOf(() => layer.create({}))).toBe('NOT_CONNECTED')

    const named = { databaseName: db.name }
    await expect(connect(undefined, named)).rejects.toThrow('requires a MongoDB URI')
    await expect(connect(db.uri)).rejects.toThrow('requires a databaseName')
    await expect(connect(db.uri, { ...named, maxPollSize: 1 })).rejects.toThrow(/maxpollsize/i)
    const refused = { ...named, replicaSet: 'not-this-one', serverSelectionTimeoutMS: 50 }
    await expect(connect(db.uri, refused)).rejects.toMatchObject({ name: 'MongoServerSelectionError' })

    await Promise.all([open(), open().then(() => expect(isConnected()).toBe(true))])
    expect(getDb().client.options).toMatchObject({ maxPoolSize: 10, minPoolSize: 2 })
    for (const layer of layers) await layer.create({})
    expect([(await raw('lasting')).length, (await raw('lasting_history')).length]).toEqual([4, 2])
  })

  test('each call of a DataLayer is one command, and a page is two', async () => {
    const things = new DataLayer(fresh(), user)
    const sent = await commands(async () => {
      const { _id } = await things.create({ n: 1 })
      await things.findById(String(_id))
      await things.find()
      await things.findByIdAndUpdate(_id, { $push: { tags: 'a' } })
      await things.findByIdAndDelete(_id)
    })
    expect(sent.sort()).toEqual(['aggregate', 'find', 'find', 'findAndModify', 'findAndModify', 'insert'])
  })

  describe.each(Object.entries({ DataLayer, TrackedDataLayer }))('%s', (_, Layer) => {
    const name = fresh()
    const things = new Layer(name, user)
    const people = new Layer(fresh())
    const stored = () => raw(name, {}, { projection: { __rev: 0 } })
    const seed = async (...documents) => {
      await getCollection(name).deleteMany({})
      await things.insertMany(documents)
    }

    beforeAll(async () => {
      // Tracked, so that each has the hidden field, which no result may show.
      await new TrackedDataLayer(people.collectionName).insertMany([
        { _id: id(1), name: 'Ann', role: 'admin', age: 30, email: 'a@example.com', password: 'x' },
        { _id: id(2), name: 'Bob', role: 'user', age: 20, email: 'b@example.com', password: 'x' },
        { _id: id(3), name: 'Cy', role: 'user', age: 40, password: 'x' },
      ])
    })

    test('stamps inserts and updates, and leaves the arguments alone', async () => {
      await seed()
      const first = await things.insertOne(Object.freeze({ n: 1, createdAt: 5 }))
      expect(first).toEqual({ _id: expect.any(ObjectId), n: 1, ...created })
      const rest = await things.insertMany([Object.freeze({ n: 2 })])
      expect(await stored()).toEqual([first, ...rest])

      const update = Object.freeze({ $set: Object.freeze({ n: 3 }) })
      expect(await things.updateOne({ n: 1 }, update)).toEqual({ ...first, n: 3, ...updated })
      expect(await things.updateOne({ n: 1 }, update)).toBe(null)
      expect((await things.updateOne({ n: 3 }, { $set: { updatedAt: 7 } })).updatedAt).toBe(7)
      expect(await things.updateOne({ n: 3 }, { $unset: { updatedAt: '' } })).not.toHaveProperty('updatedAt')
      expect(await things.updateOne({ n: 3 }, [{ $project: { n: { $add: ['$n', 1] } } }])).toEqual({
        _id: first._id,
        n: 4,
        ...updated,
      })
      const byOther = (other) => new Layer(name, other).findByIdAndUpdate(first._id, { $inc: { n: 1 } })
      expect((await byOther(null)).updatedBy).toEqual(by)
      expect((await byOther({ _id: id(9) })).updatedBy).toEqual(id(9))
      expect((await byOther(id(8))).updatedBy).toEqual(id(8))
      expect(await byOther({ id: 'auth0|7' })).not.toHaveProperty('updatedBy')
    })

    test('upserts, replaces and deletes', async () => {
      await seed({ _id: 1, items: [{ sku: 'a' }, { sku: 'b' }] })
      const shipped = await things.findByIdAndUpdate(1, { $set: { 'items.$[i].sent': true } }, [{ 'i.sku': 'b' }])
      expect(shipped.items).toEqual([{ sku: 'a' }, { sku: 'b', sent: true }])
      expect(await things.upsert({ _id: 2 }, { $set: { n: 1 } }, {}, { meta: { a: 1 } })).toEqual({
        _id: 2,
        n: 1,
        ...created,
      })
      await getCollection(name).updateMany({}, { $set: { createdAt: 5 } })
      expect(await things.upsert({ _id: 2 }, { $inc: { n: 1 } })).toMatchObject({ n: 2, createdAt: 5 })
      expect(await things.upsert({ _id: 3, createdAt: 6 }, { $set: { n: 3 } })).toMatchObject({ createdAt: 6 })
      const before = { returnDocument: 'before', projection: 'n -_id' }
      expect(await things.updateOne({ _id: 3 }, { $inc: { n: 1 } }, before)).toEqual({ n: 3 })
      expect(await things.updateMany({ n: { $gt: 0 } }, { $inc: { n: 1 } })).toMatchObject({ modifiedCount: 2 })

      expect(await things.findOneAndReplace({ _id: 1 }, { m: 1 })).toEqual({ _id: 1, m: 1, ...updated })
      expect(await things.replaceOne({ _id: 1 }, { m: 2 })).toMatchObject({ matchedCount: 1, modifiedCount: 1 })
      expect(await things.findByIdAndDelete(1)).toEqual({ _id: 1, m: 2, ...updated })
      expect(await things.deleteOne({ _id: 1 })).toBe(null)
      expect(await things.deleteMany({ _id: 2 })).toEqual({ acknowledged: true, deletedCount: 1 })
      expect(await things.bulkDelete({})).toMatchObject({ nRemoved: 1, deletedCount: 1, ok: 1 })
      expect(await stored()).toEqual([])
    })

    test('writes in bulk, with stamps', async () => {
      await seed({ _id: 1, sku: 'a' }, { _id: 2, sku: 'b' })
      const result = await things.bulkWrite([
        { insertOne: { document: { _id: 3, createdAt: 5 } } },
        { updateOne: { filter: { _id: 4 }, update: { $set: { n: 4 } }, upsert: true } },
        { replaceOne: { filter: { _id: 1 }, replacement: { sku: 'z' } } },
        { deleteOne: { filter: { _id: 2 } } },
      ])
      expect(result).toMatchObject({ insertedCount: 1, upsertedCount: 1, modifiedCount: 1, deletedCount: 1 })
      expect(await stored()).toEqual([
        { _id: 1, sku: 'z', ...updated },
        { _id: 3, ...created, createdAt: 5 },
        { _id: 4, n: 4, ...created },
      ])

      const bySku = await things.bulkUpsert([{ sku: 'z', n: 1 }, { sku: 'y' }], 'sku')
      expect(bySku).toMatchObject({ matchedCount: 1, upsertedCount: 1 })
      const loaded = await things.findById(4)
      expect(await things.bulkUpsert([{ ...loaded, n: 5 }, { n: 6 }, { n: 7 }])).toMatchObject({ upsertedCount: 2 })
      expect(await codeOf(() => things.bulkUpsert([{ sku: 'z', n: 9 }, { n: 9 }], 'sku'))).toBe('INVALID_ARGUMENT')
      expect((await stored()).map(({ n = 0 }) => n).sort()).toEqual([0, 0, 1, 5, 6, 7])
    })

    test('reads, with projections as strings', async () => {
      const ann = async (projection) => Object.keys(await people.findById(String(id(1)), projection)).join(' ')
      expect(await ann()).toBe('_id name role age email password createdAt updatedAt')
      expect(await ann('')).toBe(await ann())
      expect(await ann('-password  -age')).toBe('_id name role email createdAt updatedAt')
      for (const same of ['name email', '+name +email', 'name email -password', { name: 1, email: 1 }]) {
        expect(await ann(same)).toBe('_id name email')
      }
      expect(await ann('name password -password -_id')).toBe('name')
      for (const bad of ['a -a.b', 'a -a', '-', '$where']) expect(await codeOf(() => ann(bad))).toBe('INVALID_ARGUMENT')

      expect((await people.findOne({}, { sort: { age: -1 }, skip: 1 })).name).toBe('Ann')
      expect([await people.exists({ age: 20 }), await people.exists({ age: 21 })]).toEqual([true, false])
      expect(await people.distinct('role', { age: { $gt: 0 } })).toEqual(['admin', 'user'])
      expect([await people.countDocuments({ role: 'user' }), await people.estimatedCount()]).toEqual([2, 3])
      expect(await people.groupBy('role', { years: { $sum: '$age' } }, { role: 'user' })).toEqual([
        { _id: 'user', count: 2, years: 60 },
      ])
      const all = await raw(people.collectionName, {}, { projection: { __rev: 0 } })
      expect(await people.getCursor({}, { sort: { _id: -1 } }).toArray()).toEqual(all.toReversed())
      expect(await people.aggregate([{ $group: { _id: 0, all: { $push: '$$ROOT' } } }])).toEqual([{ _id: 0, all }])
      expect(await people.find({}, { pagination: false })).toEqual(all)
      const page = { totalDocs: 3, limit: 2, totalPages: 2 }
      expect(await people.find({}, { limit: 2 })).toEqual({
        ...page,
        data: all.slice(0, 2),
        skip: 0,
        currentPage: 1,
        hasNextPage: true,
      })
      expect(await people.find({}, { limit: 2, skip: 1 })).toMatchObject({ data: all.slice(1), hasNextPage: false })
      expect(await people.find({ age: 0 })).toMatchObject({ data: [], limit: 50, totalPages: 0, hasNextPage: false })
    })

    test('populates', async () => {
      await seed({ _id: 1, owner: id(2), team: [id(3), id(9), id(1)], mail: 'a@example.com' }, { _id: 2, owner: id(1) })
      const join = (field, more) => ({ field, collection: people.collectionName, projection: 'name -_id', ...more })
      const populations = [
        join('owner', { as: 'admin', filter: { role: 'admin' } }),
        join('owner'),
        join('team', { array: true }),
        join('mail', { foreignField: 'email' }),
      ]
      const [Ann, Bob, Cy] = ['Ann', 'Bob', 'Cy'].map((name) => ({ name }))
      const projection = 'admin owner team mail'
      expect(await things.populate({}, populations, { pagination: false, projection })).toEqual([
        { _id: 1, admin: null, owner: Bob, team: [Cy, Ann], mail: Ann },
        { _id: 2, admin: Ann, owner: Ann, team: [], mail: null },
      ])
      const byName = await things.populate({}, [join('owner', { projection: null })], {
        limit: 1,
        sort: { 'owner.name': 1 },
      })
      expect(byName).toMatchObject({ data: [{ _id: 2 }], totalDocs: 2, hasNextPage: true })
      expect(byName.data[0].owner).toEqual(await people.findById(id(1)))
      expect((await things.populate({}, populations, { skip: 1 })).data).toMatchObject([{ _id: 2, owner: Ann }])
    })

    test('a query in place of an id matches nothing, and a malformed id is an error', async () => {
      await seed({ _id: id(1) })
      const before = await stored()
      const calls = [
        (given) => things.findById(given),
        (given) => things.findByIdAndUpdate(given, { $set: { n: 1 } }, null, { upsert: true }),
        (given) => things.findByIdAndDelete(given),
      ]
      for (const call of calls) {
        for (const query of [{ $ne: null }, { a: 1, $gt: '' }, /./]) expect(await call(query)).toBe(null)
        for (const bad of ['nope', '', 'twelve chars', null, undefined, [id(1)], true, Number.NaN]) {
          expect(await codeOf(() => call(bad))).toBe('INVALID_ID')
        }
      }
      expect(await stored()).toEqual(before)
      expect([user.id, by, 'nope', 12, null].map((each) => things.isValidObjectId(each))).toEqual([
        true,
        true,
        false,
        false,
        false,
      ])
      expect(things.toObjectId(user.id)).toEqual(by)
      expect(() => things.toObjectId('nope')).toThrow(`${name}: "nope" is not an id`)
    })

    test('takes ids of other types', async () => {
      const strings = new Layer(name, user, { stringIds: true })
      await seed()
      expect(await strings.findById('sku-1')).toBe(null)
      await seed({ _id: 'sku-1' }, { _id: user.id }, { _id: { a: 1 } })
      expect((await things.findById('sku-1'))._id).toBe('sku-1')
      expect((await things.findById({ a: 1 }))._id).toEqual({ a: 1 })
      expect([await things.findById('sku-2'), await things.findById(user.id)]).toEqual([null, null])
      expect((await strings.findById(user.id))._id).toBe(user.id)
    })

    test('refuses bad input before it writes', async () => {
      await seed({ _id: 1 })
      const before = await stored()
      const set = { $set: { n: 1 } }
      const badOptions = [
        () => things.find({}, { skip: -1 }),
        () => things.find({}, { limit: 0 }),
        () => things.find({}, { page: 2 }),
        () => things.populate({}, [{ field: 'a', collection: 'b', many: true }]),
        () => things.updateOne({}, set, null, { new: true }),
        () => things.deleteOne({}, { meta: 'why' }),
        () => new Layer(name, user, { maxHistroy: 1 }),
      ]
      for (const call of badOptions) expect(await codeOf(call)).toBe('INVALID_OPTION')
      const badArguments = [
        () => things.deleteOne(),
        () => things.deleteMany(id(1)),
        () => things.deleteMany(null),
        () => things.deleteMany(undefined),
        () => things.bulkDelete(),
        () => things.updateMany(undefined, set),
        () => things.updateOne({}, { n: 1 }),
        () => things.updateOne({}, { $set: 'n' }),
        () => things.create([{}]),
        () => things.insertMany([{}, null]),
        () => things.groupBy('$ROOT'),
        () => things.populate({}, [{ field: 'a' }]),
        () => new Layer(''),
        () => new Layer(name, user.id),
      ]
      for (const call of badArguments) expect(await codeOf(call)).toBe('INVALID_ARGUMENT')
      await expect(things.find({}, { limt: 1 })).rejects.toThrow('Did you mean `limit`?')
      expect(await stored()).toEqual(before)
    })

    test('manages indexes', async () => {
      const names = async () => (await people.listIndexes()).map((index) => index.name)
      await people.createIndex({ name: 1 }, { unique: true })
      await people.createIndexes([{ key: { age: -1 } }, { key: { role: 1 } }])
      expect(await codeOf(() => people.create({ name: 'Ann' }))).toBe(11000)
      await people.dropIndex('name_1')
      await people.dropIndex({ age: -1 })
      expect(await names()).toEqual(['_id_', 'role_1'])
      await people.dropIndexes()
      expect(await names()).toEqual(['_id_'])
      expect(people.getCollection().collectionName).toBe(people.collectionName)
    })

    test.runIf(isReplicaSet)('every call joins a transaction', async () => {
      await seed({ _id: 1 }, { _id: 2 }, { _id: 3 })
      const before = [await stored(), await raw(`${name}_history`)]
      const work = async (session) => {
        await things.create({ _id: 4 }, { session })
        await things.insertMany([{ _id: 5 }], { session })
        await things.updateOne({ _id: 1 }, { $set: { n: 1 } }, undefined, { session })
        await things.updateMany({}, { $set: { m: 1 } }, { session })
        await things.bulkUpsert([{ _id: 6 }], '_id', { session })
        await things.findByIdAndDelete(2, { session })
        await things.deleteMany({ _id: 3 }, { session })
        await things.bulkDelete({ _id: 5 }, { session })
        return (await things.find({}, { session })).data.map(({ _id }) => _id)
      }
      const failing = things.withTransaction((session) => work(session).then((ids) => Promise.reject(new Error(ids))))
      await expect(failing).rejects.toThrow('1,4,6')
      expect([await stored(), await raw(`${name}_history`)]).toEqual(before)
      expect(await things.withTransaction(work)).toEqual([1, 4, 6])
      expect((await stored()).map(({ _id }) => _id)).toEqual([1, 4, 6])
    })

    test.runIf(isReplicaSet)('change streams leave out the hidden field', async () => {
      await seed()
      const { operationTime } = await getDb().command({ ping: 1 })
      const tracked = new TrackedDataLayer(name)
      await tracked.create({ _id: 'watched', a: { b: 1 } })
      await tracked.updateOne({ _id: 'watched' }, { $set: { 'a.b': 2 } })
      const stream = things.watch([{ $match: { 'documentKey._id': 'watched' } }], {
        startAtOperationTime: operationTime,
      })
      const [insert, update] = [await stream.next(), await stream.next()]
      await stream.close()
      expect(insert.fullDocument).toEqual({ _id: 'watched', a: { b: 1 }, createdAt: now, updatedAt: now })
      expect(insert).not.toHaveProperty('updateDescription')
      const { updatedAt, ...fields } = update.updateDescription.updatedFields
      expect(fields).toEqual({ 'a.b': 2 })
    })
  })
})
