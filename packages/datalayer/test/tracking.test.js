import { withContext } from '@goosetrail/core/engine'
import {
  configureTracker,
  DataLayer,
  getCollection,
  getDb,
  getHistory,
  getLastChange,
  restoreDocument,
  TrackedDataLayer,
} from '@goosetrail/datalayer'
import { isReplicaSet } from '@goosetrail/testing'
import { Decimal128, Double, Long, ObjectId } from 'mongodb'
import { describe, expect, test } from 'vitest'
import { codeOf, id, STORAGES, user, withLayers } from './layers.js'

const STAMPS = ['createdAt', 'updatedAt', 'createdBy', 'updatedBy']
const oldestFirst = async (name, _id) => (await getHistory(name, _id, { pagination: false })).reverse()
const upTo = (count) => Array.from({ length: count }, (_, index) => index)
const inc = { $inc: { n: 1 } }

withLayers('tracking', ({ db, fresh, raw, commands }) => {
  /** Every stored entry, read from the raw collections. */
  async function rawEntries(name) {
    const rows = (await raw(`${name}_history`)).flatMap((row) => row.records ?? row)
    return [...rows, ...(await raw(name)).flatMap((document) => document.__history ?? [])]
  }

  test('a row has the fields of mongo-datalayer, a context and a position', async () => {
    const name = fresh()
    const things = new TrackedDataLayer(name, user)
    const made = await things.create({ role: 'user', gone: 1 })
    const { updatedAt } = await things.updateOne(
      {},
      { $set: { role: 'admin', updatedAt: 7, new: 1 }, $unset: { gone: '' } },
    )
    const [, row] = await raw(`${name}_history`)
    const [{ __rev, ...snapshot }] = await raw(name)
    expect(row).toEqual({
      _id: expect.any(ObjectId),
      documentId: made._id,
      collection: name,
      operation: 'update',
      changedBy: new ObjectId(user.id),
      changedAt: expect.closeTo(made.createdAt, -2),
      changes: [
        { field: 'role', from: 'user', to: 'admin' },
        { field: 'gone', from: 1, to: null },
        { field: 'updatedAt', from: made.updatedAt, to: updatedAt },
        { field: 'new', from: null, to: 1 },
      ],
      snapshot,
      context: { id: expect.any(String), actor: user.id },
      __trail: { v: 1, epoch: __rev.e[0], revision: 2 },
      createdAt: row.changedAt,
      updatedAt: row.changedAt,
    })
  })

  test('meta merges over three levels, and never overwrites an entry', async () => {
    configureTracker({ collection: 'audit', meta: { a: 'global', b: 'global', c: 'global' } })
    const things = new TrackedDataLayer(fresh(), { id: 'auth0|7' }, { meta: { b: 'layer', c: 'layer' } })
    const meta = { c: 'call' }
    await things.create({ _id: 1 }, { meta })
    await things.insertMany([{ _id: 2 }], {}, { meta })
    await things.findByIdAndUpdate(1, inc, undefined, {}, { meta })
    await things.upsert({ _id: 1 }, inc, {}, { meta })
    await things.updateMany({ _id: 1 }, inc, { meta })
    await things.bulkUpsert([{ _id: 1, n: 9 }], '_id', { meta })
    await things.findByIdAndDelete(1, { meta })
    const levels = { a: 'global', b: 'layer', c: 'call', changedBy: null, context: { actor: 'auth0|7' } }
    expect(await raw('audit')).toMatchObject(Array(7).fill(levels))

    const clashing = { operation: 'x', documentId: 9, records: [], $bad: 1 }
    const other = new TrackedDataLayer(things.collectionName)
    const call = () => other.deleteOne({}, { meta: { ...clashing, context: 'mine' }, trail: { reason: 'why' } })
    await withContext({ id: 'request', actor: id(5) }, call)
    expect(await getLastChange(things.collectionName, 2)).toMatchObject({
      operation: 'delete',
      b: 'global',
      changedBy: id(5),
      context: 'mine',
      __trail: { context: { id: 'request', reason: 'why', meta: clashing } },
    })
    const circular = {}
    circular.self = circular
    expect(await codeOf(() => things.create({}, { meta: circular }))).toBe('INVALID_VALUE')
    expect(await raw(things.collectionName)).toEqual([])
  })

  test('bad options fail at set-up', async () => {
    const bad = [
      { storage: 'inlined' },
      { maxHistory: -1 },
      { archiveAfter: true },
      { operations: ['insert'] },
      { ignoreFields: 'password' },
      { watchFields: ['a..b'] },
      { historyField: 'a.b' },
      { trak: false },
    ]
    for (const options of bad) {
      expect(await codeOf(() => new TrackedDataLayer('a', null, options))).toBe('INVALID_OPTION')
      expect(await codeOf(() => configureTracker(options))).toBe('INVALID_OPTION')
    }
    expect(await codeOf(() => new TrackedDataLayer('a', null, { historyCollection: 'a' }))).toBe('INVALID_OPTION')
  })

  test('track: false writes as a DataLayer does, and the hidden field can be renamed', async () => {
    const name = fresh()
    await new TrackedDataLayer(name, null, { track: false }).create({ _id: 1 })
    expect([Object.keys((await raw(name))[0]), await rawEntries(name)]).toEqual([['_id', 'createdAt', 'updatedAt'], []])
    configureTracker({ revisionField: '_r' })
    await new TrackedDataLayer(name).updateOne({}, inc)
    expect((await raw(name))[0]._r.n).toBe(1)
    expect(await new DataLayer(name).findById(1)).not.toHaveProperty('_r')
  })

  describe.each(Object.entries(STORAGES))('in %s', (kind, storage) => {
    const layer = (options, name = fresh()) => [new TrackedDataLayer(name, user, { ...storage, ...options }), name]

    test('each write adds one entry for each document that it changed, with the state that was stored', async () => {
      const [things, name] = layer({ ignoreFields: STAMPS })
      await things.createIndex({ code: 1 }, { unique: true, sparse: true })
      const writes = [
        () => things.create({ _id: 1, n: 0, code: 'a' }),
        () => things.insertMany([2, 3, 4].map((_id) => ({ _id, n: 0, tags: [] }))),
        () =>
          things
            .insertMany([{ _id: 5 }, { _id: 1 }, { _id: 6 }], { ordered: false })
            .catch(({ code }) => expect(code).toBe(11000)),
        () => things.updateOne({ _id: 2 }, { $set: { code: 'a' } }).catch(({ code }) => expect(code).toBe(11000)),
        () => things.updateOne({ _id: 1 }, { $set: { n: 0 } }),
        () => things.updateOne({ _id: 99 }, inc),
        () => things.findByIdAndUpdate(2, { $push: { tags: '$x' } }),
        () => things.updateMany({ n: 0 }, inc),
        () => things.updateMany({}, [{ $project: { n: { $add: ['$n', 1] } } }]),
        () => things.upsert({ _id: 7 }, inc),
        () => things.upsert({ _id: 7 }, inc),
        () => things.replaceOne({ _id: 1 }, { only: '$this' }),
        () => things.findOneAndReplace({ _id: 8 }, { n: 8 }, { upsert: true }),
        () => things.bulkUpsert([{ _id: 8, n: 9 }, { _id: 9 }]),
        () =>
          things.bulkWrite([
            { insertOne: { document: { _id: 10 } } },
            { updateOne: { filter: { _id: 2 }, update: inc } },
            { replaceOne: { filter: { _id: 3 }, replacement: { n: -1 } } },
            { deleteOne: { filter: { _id: 4 } } },
          ]),
        () => things.deleteOne({ _id: 1 }),
        () => things.create({ _id: 1, again: true }),
        () => things.bulkDelete({ _id: { $in: [2, 3] } }),
        () => things.deleteMany({ _id: { $gt: 6 } }),
      ]
      const projection = Object.fromEntries([...STAMPS, '__rev', '__history'].map((field) => [field, 0]))
      const expected = new Map(upTo(11).map((_id) => [_id, []]))
      let before = []
      for (const write of writes) {
        await write()
        const after = await raw(name, {}, { projection })
        for (const [_id, entries] of expected) {
          const [was, is] = [before, after].map((all) => all.find((document) => document._id === _id))
          if (JSON.stringify(was) === JSON.stringify(is)) continue
          entries.push([was ? (is ? 'update' : 'delete') : 'create', is ?? was])
        }
        before = after
      }
      for (const [_id, entries] of expected) {
        expect((await oldestFirst(name, _id)).map(({ operation, snapshot }) => [operation, snapshot])).toEqual(entries)
      }
      expect((await rawEntries(name)).length).toBe([...expected.values()].flat().length)
    })

    test('concurrent writes lose nothing, and read back in the order that they were made', async () => {
      const [things, name] = layer()
      await things.create({ _id: 1, n: 0 })
      const writes = [
        () => things.findByIdAndUpdate(1, inc),
        () => things.updateOne({ n: { $gte: 0 } }, { ...inc, $push: { tags: 1 } }),
        () => things.updateMany({}, [{ $project: { n: { $add: ['$n', 1] } } }]),
      ]
      await Promise.all(upTo(24).map((index) => writes[index % 3]()))
      expect((await rawEntries(name)).map(({ snapshot }) => snapshot.n).sort((a, b) => a - b)).toEqual(upTo(25))
      expect((await oldestFirst(name, 1)).map(({ snapshot }) => snapshot.n)).toEqual(upTo(25))
      expect((await getLastChange(name, 1)).snapshot.n).toBe(24)
      if (kind === 'inline') expect((await raw(name))[0].__history.map(({ snapshot }) => snapshot.n)).toEqual(upTo(25))
      if (kind !== 'pages') return
      const pages = await raw(`${name}_history`, {}, { sort: { page: 1 } })
      expect(pages.map(({ page, count, archived, records }) => [page, count, records.length, archived])).toEqual(
        upTo(9).map((index) => (index < 8 ? [index + 1, 3, 3, true] : [9, 1, 1, false])),
      )
      const read = await Promise.all(upTo(9).map((index) => getHistory(name, 1, { page: index + 1 })))
      expect(read.flatMap(({ records }) => records.map(({ snapshot }) => snapshot.n))).toEqual(upTo(25))
    })

    test('updates that race with a delete, or come just before one, are all recorded', async () => {
      const [things, name] = layer()
      await things.insertMany([1, 2].map((_id) => ({ _id, n: 0 })))
      const results = await Promise.all(
        upTo(9).map((index) => (index === 5 ? things.findByIdAndDelete(1) : things.findByIdAndUpdate(1, inc))),
      )
      const { n } = results[5]
      expect((await oldestFirst(name, 1)).map(({ snapshot }) => snapshot.n)).toEqual([...upTo(n + 1), n])
      await things.bulkWrite([
        { updateOne: { filter: { _id: 2 }, update: inc } },
        { deleteOne: { filter: { _id: 2 } } },
      ])
      expect((await oldestFirst(name, 2)).map(({ operation }) => operation)).toEqual(['create', 'update', 'delete'])
    })

    test('ignored and unwatched fields reach no entry, and alone make none', async () => {
      const [things, name] = layer({ watchFields: ['role', 'profile', 'cards.last4'], ignoreFields: ['profile.ssn'] })
      const secret = 'hush'
      await things.create({
        _id: 1,
        role: 'a',
        password: secret,
        profile: { ssn: secret, city: 'Oslo' },
        cards: [{ last4: 1, cvv: secret }],
      })
      await things.updateOne(
        {},
        { $set: { password: `${secret}2`, 'profile.ssn': `${secret}2`, 'cards.0.cvv': `${secret}2` } },
      )
      await things.updateOne({}, { $set: { password: `${secret}3`, 'profile.city': 'Rome' } })
      await things.deleteOne({})
      const entries = await oldestFirst(name, 1)
      expect(entries.map(({ changes }) => changes)).toEqual([
        [],
        [{ field: 'profile', from: { city: 'Oslo' }, to: { city: 'Rome' } }],
        [],
      ])
      expect(entries[2].snapshot).toEqual({ _id: 1, role: 'a', profile: { city: 'Rome' }, cards: [{ last4: 1 }] })
      expect(JSON.stringify(await rawEntries(name))).not.toMatch(/hush|never stored|__rev/)
    })

    test('only the chosen operations are recorded', async () => {
      const [, name] = layer()
      for (const operation of ['create', 'update', 'delete']) {
        const [things] = layer({ operations: [operation] }, name)
        await things.upsert({ _id: operation }, inc)
        await things.upsert({ _id: operation }, inc)
        await things.replaceOne({ _id: operation }, { n: 5 })
        if (operation === 'delete') await things.deleteMany({ _id: operation })
        const recorded = (await oldestFirst(name, operation)).map((entry) => entry.operation)
        expect(recorded).toEqual(operation === 'update' ? [operation, operation] : [operation])
      }
    })

    test('maxHistory keeps the newest of each document, unless there are pages', async () => {
      const [things, name] = layer({ maxHistory: 2 })
      await things.insertMany([1, 2].map((_id) => ({ _id, n: 0 })))
      await Promise.all(upTo(5).map(() => things.findByIdAndUpdate(1, inc)))
      await things.updateMany({}, inc)
      const kept = async (_id) => (await oldestFirst(name, _id)).map(({ snapshot }) => snapshot.n)
      expect([await kept(1), await kept(2)]).toEqual([kind === 'pages' ? upTo(7) : [5, 6], [0, 1]])
    })

    test('BSON types survive an entry and a restore', async () => {
      const [things, name] = layer({ ignoreFields: STAMPS })
      const values = {
        long: Long.fromInt(1),
        double: new Double(2),
        decimal: new Decimal128('1.10'),
        date: new Date(5),
        ref: id(1),
      }
      await things.create({ _id: Long.fromInt(7), ...values })
      await things.updateOne({}, { $set: { ref: String(id(1)), long: 5, double: 5 } })
      const [first, second] = await oldestFirst(name, 7)
      expect(first.snapshot).toEqual({ _id: 7, ...values, long: 1, double: 2 })
      expect(second.changes).toContainEqual({ field: 'ref', from: id(1), to: String(id(1)) })
      await things.deleteOne({})
      await restoreDocument(name, 7, first._id)
      expect((await raw(name, {}, { promoteValues: false }))[0]).toMatchObject({ _id: Long.fromInt(7), ...values })
    })

    test('a write takes few round trips', async () => {
      const [things, name] = layer({ archiveAfter: storage.archiveAfter && 100 })
      await things.withTransaction(async () => {})
      await things.create({ _id: 0 })
      const sent = async (work) => {
        const names = await commands(() => work(layer({ archiveAfter: storage.archiveAfter && 100 }, name)[0]))
        if (isReplicaSet) expect(names.pop()).toBe('commitTransaction')
        return names.join(' ')
      }
      const [creating, updating] = {
        rows: ['insert insert', 'findAndModify insert'],
        pages: ['insert aggregate update', 'findAndModify findAndModify'],
        inline: ['insert', 'findAndModify update'],
      }[kind]
      expect(await sent((each) => each.create({ _id: 1 }))).toBe(creating)
      expect(await sent((each) => each.insertMany(upTo(20).map(() => ({}))))).toBe(creating)
      expect(await sent((each) => each.findByIdAndUpdate(1, inc))).toBe(updating)
    })

    test('an entry that cannot be stored undoes the write, or is reported', async () => {
      const [things, name] = layer()
      await things.create({ _id: 1, n: 0 })
      const forbidden = {
        $nor: ['snapshot', 'records.snapshot', '__history.snapshot'].map((path) => ({ [`${path}.n`]: 1 })),
      }
      await getDb().command({ collMod: kind === 'inline' ? name : `${name}_history`, validator: forbidden })
      const error = await things.updateOne({}, inc).catch((thrown) => thrown)
      expect(error).toMatchObject({ code: 'RECORD_FAILED', stored: !isReplicaSet })
      expect([(await raw(name))[0].n, (await rawEntries(name)).length]).toEqual([isReplicaSet ? 0 : 1, 1])
      if (!isReplicaSet) expect(error.rows).toMatchObject([{ rows: [{ documentId: 1, snapshot: { n: 1 } }] }])
    })

    test.runIf(isReplicaSet)('a retried transaction stores each entry once', async () => {
      const [things, name] = layer()
      await things.create({ _id: 1, n: 0 })
      await db.failCommand(
        { times: 1 },
        { failCommands: ['commitTransaction'], errorCode: 112, errorLabels: ['TransientTransactionError'] },
      )
      const sent = await commands(() => things.updateOne({}, inc))
      expect(sent.filter((command) => command === 'commitTransaction')).toHaveLength(2)
      expect((await rawEntries(name)).map(({ snapshot }) => snapshot.n)).toEqual([0, 1])
    })
  })

  test.runIf(isReplicaSet)('a transaction can be the first to write to two histories', async () => {
    const layers = [{}, STORAGES.pages].map((storage) => new TrackedDataLayer(fresh(), null, storage))
    await new DataLayer(fresh()).withTransaction(async (session) => {
      for (const layer of [...layers, ...layers]) await layer.upsert({ _id: 1 }, inc, { session })
    })
    for (const { collectionName } of layers) {
      expect((await rawEntries(collectionName)).map(({ snapshot }) => snapshot.n)).toEqual([1, 2])
    }
  })

  test('inline history survives a stale copy, and does not pass to a clone', async () => {
    const name = fresh()
    const things = new TrackedDataLayer(name, null, { storage: 'inline', historyField: '_changes' })
    await things.create({ _id: 1, n: 0 })
    const stale = await things.findById(1)
    await things.updateOne({}, { $set: { ...stale, n: 1 } })
    await things.replaceOne({}, { ...stale, n: 2 })
    await things.bulkUpsert([{ ...stale, n: 3 }])
    await things.updateOne({}, { $unset: { _changes: '' } })
    await things.create({ ...stale, _id: 2 })
    const held = async () => (await raw(name)).map(({ _changes }) => _changes.map(({ snapshot }) => snapshot.n))
    expect(await held()).toEqual([[0, 1, 2, 3], [0]])
    expect((await raw(name))[0]._changes[3].snapshot).not.toHaveProperty('_changes')
    expect(await codeOf(() => things.create({ _changes: 'mine' }))).toBe('AMEND_FAILED')

    await things.create(await things.findByIdAndDelete(2))
    expect(await oldestFirst(name, 2)).toHaveLength(3)
    await things.findByIdAndDelete(2)
    expect((await oldestFirst(name, 2)).map(({ operation }) => operation)).toEqual([
      'create',
      'delete',
      'create',
      'delete',
    ])
  })

  test('a page is sealed before it outgrows MongoDB, and an entry may be larger than a page', async () => {
    const name = fresh()
    const things = new TrackedDataLayer(name, null, { archiveAfter: 100 })
    await things.create({ _id: 1, n: 0, text: 'a'.repeat(3.5e6) })
    for (const _ of upTo(3)) await things.updateOne({}, inc, null, { projection: 'n' })
    await things.updateOne({}, { ...inc, $set: { text: 'b'.repeat(7e6) } }, null, { projection: 'n' })
    const pages = await raw(
      `${name}_history`,
      { page: { $gt: 0 } },
      { sort: { page: 1 }, projection: { count: 1, archived: 1 } },
    )
    expect(pages).toMatchObject([
      { count: 3, archived: true },
      { count: 2, archived: false },
    ])
    const { records } = await getHistory(name, 1)
    expect(records.map(({ snapshot }) => [snapshot.n, snapshot.text.length])).toEqual([
      [3, 3.5e6],
      [4, 7e6],
    ])
    await getCollection(`${name}_history`).drop()
  })
})
