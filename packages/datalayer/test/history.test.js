import {
  compareDiff,
  configureTracker,
  DataLayer,
  getCollection,
  getHistory,
  getLastChange,
  restoreDocument,
  TrackedDataLayer,
} from '@goosetrail/datalayer'
import { isReplicaSet } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'
import { codeOf, id, STORAGES, user, withLayers } from './layers.js'

const all = (name, _id, options) => getHistory(name, _id, { pagination: false, ...options })
const numbers = (entries) => entries.map(({ snapshot }) => snapshot.n)
const inc = { $inc: { n: 1 } }
const STAMPS = ['createdAt', 'updatedAt', 'createdBy', 'updatedBy']
const bare = Object.fromEntries([...STAMPS, '__rev', '__history'].map((field) => [field, 0]))

/** Stores four entries of one second as mongo-datalayer does, and the document that they lead to. */
async function storeOld(kind, name) {
  const entries = []
  for (const n of [0, 1, 2, 3]) {
    const snapshot = {
      _id: id(1),
      n,
      password: `old ${n}`,
      ...(kind === 'inline' && n > 0 && { __history: [...entries] }),
    }
    const changes = n === 0 ? [] : [{ field: 'n', from: n - 1, to: n }]
    entries.push({
      operation: n === 0 ? 'create' : 'update',
      changedBy: null,
      changedAt: 1712000000,
      changes,
      snapshot,
    })
  }
  const row = { documentId: id(1), collection: name, createdAt: 1712000000, updatedAt: 1712000000 }
  await getCollection(name).insertOne({
    _id: id(1),
    n: 3,
    password: 'new',
    ...(kind === 'inline' && { __history: entries }),
  })
  const history = getCollection(`${name}_history`)
  if (kind === 'rows')
    await history.insertMany(entries.map((entry, n) => ({ _id: id(10 + n), ...row, ...entry })).reverse())
  if (kind !== 'pages') return
  await history.insertMany([
    { ...row, page: 1, archived: true, count: 2, records: entries.slice(0, 2) },
    { ...row, page: 2, archived: true, count: 1, records: entries.slice(2) },
    { ...row, page: 3, archived: false, count: 0, records: [] },
  ])
}

withLayers('history', ({ fresh, raw }) => {
  describe.each(Object.entries(STORAGES))('in %s', (kind, storage) => {
    const layer = (options, name = fresh()) => [new TrackedDataLayer(name, user, { ...storage, ...options }), name]

    test('is read a page at a time', async () => {
      const [things, name] = layer()
      const { _id } = await things.create({ n: 0 })
      for (let n = 1; n < 6; n++) await things.updateOne({}, inc)
      expect(numbers(await all(name, String(_id)))).toEqual([5, 4, 3, 2, 1, 0])
      expect(await getLastChange(name, _id)).toMatchObject({ documentId: _id, collection: name, snapshot: { n: 5 } })
      if (kind === 'pages') {
        const page = async (options) => {
          const { records, ...rest } = await getHistory(name, _id, options)
          return { ...rest, records: numbers(records) }
        }
        expect(await page()).toEqual({ records: [3, 4, 5], page: 2, totalPages: 2, count: 3, archived: true })
        expect(await page({ page: 1 })).toMatchObject({ records: [0, 1, 2], page: 1 })
        expect(await page({ page: 7 })).toEqual({ records: [], page: 7, totalPages: 2, count: 0, archived: false })
        expect(await raw(`${name}_history`, { page: 3 })).toMatchObject([{ archived: false, count: 0, records: [] }])
      } else {
        const { data, ...rest } = await getHistory(name, _id, {
          limit: 2,
          skip: 2,
          page: null,
          historyCollection: null,
        })
        expect(numbers(data)).toEqual([3, 2])
        expect(rest).toEqual({ totalDocs: 6, skip: 2, limit: 2, currentPage: 2, totalPages: 3, hasNextPage: true })
        expect(await codeOf(() => getHistory(name, _id, { page: 1 }))).toBe('INVALID_OPTION')
      }

      for (const nobody of [id(9), { $ne: null }, /./]) {
        expect([(await getHistory(name, nobody)).data, await getLastChange(name, nobody)]).toEqual([[], null])
      }
      for (const bad of ['nope', undefined]) {
        for (const read of [getHistory, getLastChange]) expect(await codeOf(() => read(name, bad))).toBe('INVALID_ID')
      }
      for (const bad of [{ page: -1 }, { page: 0 }, { skip: -1 }, { limit: 1.5 }, { pages: 1 }]) {
        expect(await codeOf(() => getHistory(name, _id, bad))).toBe('INVALID_OPTION')
      }
    })

    test('a restore is exact, spares ignored fields, revives, and is recorded in the same way', async () => {
      const [things, name] = layer({ ignoreFields: ['password', 'profile.ssn', ...STAMPS] })
      await things.create({ _id: 'ann', n: 0, password: 'hush 1', profile: { city: 'Oslo', ssn: 'hush 1' } })
      await things.updateOne({}, { $set: { n: 1, later: true, password: 'hush 2', profile: { ssn: 'hush 2' } } })
      const [second, first] = await all(name, 'ann')
      expect(await compareDiff(name, String(first._id), second._id)).toEqual([
        { field: 'n', version1: 0, version2: 1 },
        { field: 'profile', version1: { city: 'Oslo' }, version2: {} },
        { field: 'later', version1: null, version2: true },
      ])

      // The entries alone must say how to restore: the latest layer knows nothing of them.
      new TrackedDataLayer(name)
      const options = { user: { id: id(7) }, meta: { why: 'undo' }, ignoreFields: ['other'] }
      const restored = await restoreDocument(name, 'ann', first._id, options)
      const expected = { _id: 'ann', n: 0, password: 'hush 2', profile: { city: 'Oslo', ssn: 'hush 2' } }
      expect(restored).toMatchObject({ ...expected, updatedBy: id(7) })
      expect(restored).not.toHaveProperty('__rev')
      expect(await raw(name, {}, { projection: bare })).toEqual([expected])
      const last = await getLastChange(name, 'ann')
      expect(last).toMatchObject({ changedBy: id(7), why: 'undo', __trail: { intent: 'restore' } })
      expect(last.snapshot).toEqual(first.snapshot)
      expect(await raw(`${name}_history`)).toHaveLength({ rows: 3, pages: 2, inline: 0 }[kind])

      await things.findByIdAndDelete('ann', {})
      await restoreDocument(name, 'ann', second._id)
      expect(await raw(name, {}, { projection: bare })).toEqual([{ _id: 'ann', n: 1, later: true, profile: {} }])
      const entries = await all(name, 'ann')
      expect(entries.map(({ operation }) => operation)).toEqual(['create', 'delete', 'update', 'update', 'create'])
      expect(JSON.stringify(entries)).not.toContain('hush')
    })

    test('a restore refuses an entry of another document, or of another collection', async () => {
      const options = { historyCollection: `shared_${kind}` }
      const [[things, name], [others, otherName]] = [layer(options), layer(options)]
      await things.insertMany([1, 2].map((n) => ({ _id: id(n), n })))
      await others.create({ _id: id(1), n: 3 })
      const before = await raw(name)
      const own = (await getLastChange(name, id(1), options))._id
      const foreign = [await getLastChange(name, id(2), options), await getLastChange(otherName, id(1), options)]
      for (const entryId of [...foreign.map(({ _id }) => _id), id(99), { $ne: null }]) {
        await expect(restoreDocument(name, id(1), entryId, options)).rejects.toMatchObject({
          code: 'HISTORY_NOT_FOUND',
          message: expect.stringMatching(/^\[mongo-doc-tracker\] History record \S+ not found\./),
        })
        expect(await codeOf(() => compareDiff(name, own, entryId, { ...options, documentId: id(1) }))).toBe(
          'HISTORY_NOT_FOUND',
        )
      }
      expect(await codeOf(() => restoreDocument(name, { $ne: null }, own, options))).toBe('HISTORY_NOT_FOUND')
      expect(await codeOf(() => restoreDocument(name, id(1), 'nope', options))).toBe('INVALID_ID')
      expect(await raw(name)).toEqual(before)
    })

    test('entries of mongo-datalayer are read, compared, restored and continued', async () => {
      const [things, name] = layer({ ignoreFields: ['password'] })
      await storeOld(kind, name)
      const old = await all(name, id(1))
      expect(old.map(({ snapshot }) => snapshot)).toEqual(
        [3, 2, 1, 0].map((n) => ({ _id: id(1), n, password: `old ${n}` })),
      )
      expect(await getLastChange(name, id(1))).toEqual(old[0])
      expect(await compareDiff(name, old[3]._id, old[1]._id)).toEqual([
        { field: 'n', version1: 0, version2: 2 },
        { field: 'password', version1: 'old 0', version2: 'old 2' },
      ])

      await restoreDocument(name, id(1), old[2]._id)
      expect(await raw(name, {}, { projection: bare })).toEqual([{ _id: id(1), n: 1, password: 'new' }])
      expect(await raw(`${name}_history`)).toHaveLength({ rows: 5, pages: 3, inline: 0 }[kind])
      await things.updateOne({}, { $set: { n: 9 } })
      const { _id: newest } = await getLastChange(name, id(1))
      expect((await compareDiff(name, old[0]._id, newest)).map(({ field }) => field)).toEqual([
        'n',
        'updatedAt',
        'updatedBy',
      ])
      await things.deleteOne({})
      await restoreDocument(name, id(1), old[1]._id)
      expect(numbers(await all(name, id(1)))).toEqual([2, 9, 9, 1, 3, 2, 1, 0])
    })

    test.runIf(isReplicaSet)('is read and restored within a transaction', async () => {
      const [things, name] = layer()
      await things.create({ _id: 1, n: 0 })
      const aborted = things.withTransaction(async (session) => {
        await things.updateOne({}, inc, null, { session })
        await restoreDocument(name, 1, (await all(name, 1, { session }))[1]._id, { session })
        throw new Error(numbers(await all(name, 1, { session })))
      })
      await expect(aborted).rejects.toThrow('0,1,0')
      expect(numbers(await all(name, 1))).toEqual([0])
    })
  })

  test('entries that landed on the wrong pages are dealt out in order', async () => {
    const name = fresh()
    const position = (revision) => ({ epoch: id(1), revision })
    const pages = [
      [1, 2],
      [3, 8],
      [4, 5],
      [7, 6],
    ].map((revisions, index) => ({
      documentId: 1,
      collection: name,
      page: index + 1,
      records: revisions.map((n) => ({ _id: id(n), snapshot: { n }, __trail: position(n) })),
      __trail: { first: position(Math.min(...revisions)), last: position(Math.max(...revisions)) },
    }))
    await getCollection(`${name}_history`).insertMany(pages)
    const read = await Promise.all([1, 2, 3, 4].map((page) => getHistory(name, 1, { page })))
    expect(read.map(({ records }) => numbers(records))).toEqual([
      [1, 2],
      [3, 4],
      [5, 6],
      [7, 8],
    ])
    expect((await getLastChange(name, 1)).snapshot.n).toBe(8)
  })

  test('a history keeps its order across storages and untracked replaces', async () => {
    const name = fresh()
    await new DataLayer(name).create({ _id: 1, n: 0 })
    for (const storage of [{}, STORAGES.inline, STORAGES.pages])
      await new TrackedDataLayer(name, null, storage).updateOne({}, inc)
    expect(numbers(await all(name, 1))).toEqual([3, 2, 1])
    await new DataLayer(name).replaceOne({}, { n: 10 })
    await new TrackedDataLayer(name).updateOne({}, inc)
    expect((await getLastChange(name, 1)).snapshot.n).toBe(11)
  })

  test('a restore leaves unwatched fields, and gives array elements their own ignored parts', async () => {
    const name = fresh()
    configureTracker({ ignoreFields: ['cards.cvv', 'keys.secret'] })
    const things = new TrackedDataLayer(name, null, { watchFields: ['cards', 'keys', 'address.city'] })
    const [a, b] = ['a', 'b'].map((name) => ({ name, cvv: name }))
    await things.create({ _id: 1, note: 'old', cards: [a, b], keys: [{ _id: 1, use: 'x' }], address: { zip: 1 } })
    const { _id } = await getLastChange(name, 1)
    const keys = [
      { _id: 2, secret: 2 },
      { _id: 1, use: 'y', secret: 1 },
    ]
    await things.updateOne(
      {},
      { $set: { note: 'new', cards: [b, { name: 'c', cvv: 'c' }, a], keys, address: { zip: 2, city: 'Rome' } } },
    )
    await restoreDocument(name, 1, _id)
    expect(await raw(name, {}, { projection: bare })).toEqual([
      { _id: 1, note: 'new', cards: [a, b], keys: [{ _id: 1, use: 'x', secret: 1 }], address: { zip: 2 } },
    ])
  })

  test('a revived document gets the unwatched fields that an old row holds', async () => {
    const name = fresh()
    await storeOld('rows', name)
    await new TrackedDataLayer(name, null, { watchFields: ['n'] }).deleteOne({})
    expect(await restoreDocument(name, id(1), id(12))).toMatchObject({ n: 2, password: 'old 2' })
    expect((await getLastChange(name, id(1))).snapshot).toEqual({ _id: id(1), n: 2 })
  })

  test('inline entries that were copied from another document are not its history', async () => {
    const name = fresh()
    await new TrackedDataLayer(name, null, STORAGES.inline).create({ _id: 1 })
    const plain = new DataLayer(name)
    const { __history } = await plain.create({ ...(await plain.findById(1)), _id: 2 })
    expect(await all(name, 2)).toEqual([])
    expect(await codeOf(() => restoreDocument(name, 2, __history[0]._id))).toBe('HISTORY_NOT_FOUND')
  })

  test('a row without a snapshot cannot be restored', async () => {
    const name = fresh()
    await getCollection(`${name}_history`).insertOne({
      _id: id(2),
      documentId: id(1),
      collection: name,
      operation: 'update',
    })
    await expect(restoreDocument(name, id(1), id(2))).rejects.toThrow(`No snapshot found in history record ${id(2)}.`)
  })
})
