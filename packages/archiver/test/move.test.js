import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure, withContext } from '@goosetrail/core'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { failure, heldBy, rowsOf, withoutCommit, withoutRevision } from './rows.js'

const db = useDatabase()
const cold = { cold: true }
const definition = { _id: Number, cold: Boolean, n: Number }

afterEach(() => vi.restoreAllMocks())

describe.each(['the same connection', 'another connection'])('with the archive on %s', (place) => {
  const far = place === 'another connection'
  const atomic = isReplicaSet && !far
  let Doc
  let archive
  beforeAll(async () => {
    const connection = far ? await db.connect({ appName: db.name }) : undefined
    Doc = await db.model(definition, [[archiver, { connection }]], { strictQuery: true })
    archive = archiveOf(Doc)
    await archive.model.init()
  })

  // 1 to 6 are cold, and 7 is not. The odd ones are older than the plugin.
  beforeEach(async () => {
    await Promise.all([Doc.collection.deleteMany({}), archive.model.collection.deleteMany({})])
    await Doc.collection.insertMany([1, 3, 5, 7].map((_id) => ({ _id, cold: _id < 7, n: 0 })))
    await Doc.insertMany([2, 4, 6].map((_id) => ({ _id, cold: true, n: 0 })))
  })

  const liveIds = async () => (await db.raw(Doc)).map(({ _id }) => _id)
  const summary = async () =>
    (await rowsOf(db, Doc, {}, { sort: { origin: 1, version: 1 } })).map(
      ({ origin, n, __archive }) => `${origin} ${__archive.pending ? 'pending' : __archive.kind} ${n}`,
    )
  const moved = (...ids) => ids.map((id) => `${id} move 0`)

  /** Runs `work` once, just before a move first calls this method of a model's collection. */
  function before(Model, method, work) {
    const { collection } = Model
    const real = collection[method]
    const mock = vi.spyOn(collection, method).mockImplementation(async (...args) => {
      mock.mockRestore()
      await work()
      return real.apply(collection, args)
    })
  }
  const beforeDelete = (work) => before(Doc, atomic ? 'deleteMany' : 'bulkWrite', work)

  test('takes what matches, in batches, under one context', async () => {
    const documents = (await db.raw(Doc, cold)).map(withoutRevision)
    const actor = new mongoose.Types.ObjectId()
    const seen = []
    const options = { batchSize: 4, onProgress: (progress) => seen.push(progress), trail: { actor } }
    expect(await archive.move({ cold: 'true' }, options)).toEqual({ matched: 6, moved: 6 })
    expect(seen).toEqual([4, 6].map((count) => ({ matched: count, moved: count })))
    expect(await liveIds()).toEqual([7])
    expect(await summary()).toEqual(moved(1, 2, 3, 4, 5, 6))
    const rows = await rowsOf(db, Doc)
    expect(rows.map(heldBy)).toEqual(documents)
    const { id } = rows[0].__archive.context
    for (const row of rows)
      expect(row).toMatchObject({ version: 1, deleted: { by: actor }, __archive: { context: { id } } })
    expect(await archive.move(cold)).toEqual({ matched: 0, moved: 0 })
  })

  test.runIf(!far)('takes a few round trips per batch', async () => {
    const batch = ['aggregate', 'find', 'find', 'insert', 'delete', ...(atomic ? [] : ['update'])]
    const sent = withoutCommit(await db.commands(() => archive.move(cold, { batchSize: 3 })))
    expect(sent).toEqual(['listIndexes', 'find', 'find', ...batch, ...batch])
  })

  test('a dry run counts, and a signal stops it between batches', async () => {
    expect(await archive.move(cold, { dryRun: true })).toEqual({ matched: 6, moved: 0 })
    expect(await failure(archive.move(cold, { signal: AbortSignal.abort('stop') }))).toBe('stop')
    expect(await summary()).toEqual([])
    const controller = new AbortController()
    const options = { batchSize: 2, signal: controller.signal, onProgress: () => controller.abort() }
    expect((await failure(archive.move(cold, options))).name).toBe('AbortError')
    expect([(await liveIds()).length, (await summary()).length]).toEqual([5, 2])
  })

  test('refuses a filter that says nothing, and never widens one', async () => {
    const filters = [undefined, null, 1, [], {}, { $and: [{}] }, { $or: [{}, cold] }, { $or: [] }, { n: undefined }]
    for (const filter of filters) expect((await failure(archive.move(filter))).code).toBe('INVALID_ARGUMENT')
    expect((await failure(archive.move({ n: 'many' }))).name).toBe('CastError')
    expect((await failure(archive.move(cold, { dryrun: true }))).code).toBe('INVALID_OPTION')
    expect(await archive.move({ clod: true })).toEqual({ matched: 0, moved: 0 })
    expect(await liveIds()).toHaveLength(7)
  })

  test("follows the connection's sanitizeFilter", async () => {
    db.connection.set('sanitizeFilter', true)
    const outcome = await archive.move({ n: { $ne: null } }).catch((error) => error)
    db.connection.set('sanitizeFilter', undefined)
    expect(outcome.name).toBe('CastError')
    expect(await liveIds()).toHaveLength(7)
  })

  test('refuses while the archive has a TTL index', async () => {
    const name = await archive.model.collection.createIndex({ seen: 1 }, { expireAfterSeconds: 0 })
    const error = await failure(archive.move(cold))
    await archive.model.collection.dropIndex(name)
    expect(error).toMatchObject({ code: 'ARCHIVE_EXPIRES', message: expect.stringContaining(name) })
    expect(await liveIds()).toHaveLength(7)
  })

  test('stores its rows also while the archiver is paused', async () => {
    await withContext({ skip: ['archiver'] }, () => archive.move(cold))
    expect(await summary()).toEqual(moved(1, 2, 3, 4, 5, 6))
  })

  test('loses no edit that is made between the copy and the delete', async () => {
    beforeDelete(async () => {
      await Doc.updateMany({ _id: { $in: [1, 2] } }, { n: 1 })
      await Doc.collection.updateMany({ _id: { $in: [3, 4] } }, { $set: { n: 2 } })
      await Doc.updateOne({ _id: 5 }, { cold: false })
      await Doc.deleteOne({ _id: 6 })
    })
    expect(await archive.move(cold)).toEqual({ matched: 6, moved: 4 })
    expect(await liveIds()).toEqual([5, 7])
    expect(await summary()).toEqual([
      ...['1 update 0', '1 move 1', '2 update 0', '2 move 1'],
      ...['3 move 2', '4 move 2', '5 update 0', '6 delete 0'],
    ])
  })

  test('leaves a document that stopped matching before its batch', async () => {
    const onProgress = () => Doc.collection.updateMany({}, { $set: { cold: false } })
    expect(await archive.move(cold, { batchSize: 2, onProgress })).toEqual({ matched: 6, moved: 2 })
    expect(await summary()).toHaveLength(2)
  })

  test('shares the work with a rival move', async () => {
    const results = await Promise.all([2, 3, 6].map((batchSize) => archive.move(cold, { batchSize })))
    expect(results.reduce((sum, { moved }) => sum + moved, 0)).toBe(6)
    expect(await summary()).toEqual(moved(1, 2, 3, 4, 5, 6))
  })

  test('gets through beside a steady writer', async () => {
    let writing = true
    let writes = 0
    const writer = (async () => {
      while (writing) writes += (await Doc.collection.updateOne({ _id: 3 }, { $inc: { n: 1 } })).matchedCount
    })()
    await archive.move(cold)
    writing = false
    await writer
    await archive.move(cold)
    expect(await summary()).toEqual([...moved(1, 2), `3 move ${writes}`, ...moved(4, 5, 6)])
  })

  test.runIf(atomic)('leaves a document that it loses to another writer on every try, and moves the rest', async () => {
    await db.connection.transaction(async (session) => {
      await Doc.collection.updateOne({ _id: 3 }, { $inc: { n: 1 } }, { session })
      expect(await archive.move(cold)).toEqual({ matched: 6, moved: 5 })
    })
    expect([await liveIds(), await summary()]).toEqual([[3, 7], moved(1, 2, 4, 5, 6)])
  })

  describe.runIf(!atomic)('in steps', () => {
    test.each([
      ['its insert', (work) => before(archive.model, 'insertMany', work)],
      ['its delete', beforeDelete],
      ['its confirmation', (work) => before(archive.model, 'updateMany', work)],
    ])('survives a rival that starts just before %s', async (_, hook) => {
      let rival
      hook(async () => {
        rival = await archive.move({ _id: { $lt: 3 } })
      })
      const { moved: first } = await archive.move(cold)
      // The rival cannot know that the first move is alive, and takes its batch away.
      const live = await liveIds()
      expect(await summary()).toEqual(moved(...[1, 2, 3, 4, 5, 6].filter((id) => !live.includes(id))))
      expect(first + rival.moved + (await archive.move(cold)).moved).toBe(6)
    })

    test('a copy whose document stayed is no version, whatever happens to the document', async () => {
      beforeDelete(() => Promise.reject(new Error('killed')))
      await failure(archive.move(cold))
      await Doc.updateMany({ _id: { $in: [1, 2] } }, { n: 1 })
      await Doc.deleteMany({ _id: { $in: [3, 4] } })
      const kinds = async (id) => (await archive.versions(id)).map(({ version, kind }) => `${version} ${kind}`)
      expect(await Promise.all([1, 2, 3, 4, 5, 6].map(kinds))).toEqual([
        ['1 update'],
        ['1 update'],
        ['1 delete'],
        ['1 delete'],
        [],
        [],
      ])
      await archive.move({ _id: 5 })
      expect(await summary()).toEqual(['1 update 0', '2 update 0', '3 delete 0', '4 delete 0', '5 move 0'])
    })

    test('a copy whose document went is the moved document, also when its id is used again', async () => {
      before(archive.model, 'updateMany', () => Promise.reject(new Error('killed')))
      await failure(archive.move(cold))
      expect(await archive.prune({ keep: 0, includeMoved: true })).toEqual({ matched: 0, pruned: 0 })
      await Doc.create([1, 2].map((_id) => ({ _id, n: 8 })))
      await Doc.updateMany({ n: 8 }, { n: 9 })
      expect((await archive.restore(3)).n).toBe(0)
      await archive.move({ _id: 0 })
      expect(await summary()).toEqual(['1 move 0', '1 update 8', '2 move 0', '2 update 8', ...moved(3, 4, 5, 6)])
      expect((await archive.versions(1)).map(({ version }) => version)).toEqual([1, 2])
    })
  })

  test('loses and doubles nothing, whichever of its commands fails', async () => {
    const failCommands = ['listIndexes', 'find', 'aggregate', 'insert', 'delete', 'update', 'commitTransaction']
    const documents = await db.raw(Doc)
    const watching = (await db.connect()).db
    const idsIn = (name, field) => watching.collection(name).distinct(field)
    let failures = 0
    for (let skip = 0; skip === failures; skip++) {
      await Promise.all([Doc.collection.deleteMany({}), archive.model.collection.deleteMany({})])
      await Doc.collection.insertMany(documents)
      await db.failCommand({ skip }, { failCommands, errorCode: 8 })
      await archive.move(cold, { batchSize: 3 }).catch(() => failures++)
      await db.failCommand('off', {})
      const places = [await idsIn(Doc.collection.name, '_id'), await idsIn(archive.model.collection.name, 'origin')]
      expect(new Set(places.flat()).size).toBe(7)
      if (atomic) expect(places.flat()).toHaveLength(7)
      await archive.move(cold)
      expect([await liveIds(), await summary()]).toEqual([[7], moved(1, 2, 3, 4, 5, 6)])
    }
    expect(failures).toBeGreaterThan(12)
  })

  test.runIf(far)("is refused under transactions: 'required'", async () => {
    configure(Doc, { transactions: 'required' })
    const error = await failure(archive.move(cold))
    configure(Doc, { transactions: 'auto' })
    expect(error.code).toBe('TRANSACTION_REQUIRED')
    expect([await summary(), (await liveIds()).length]).toEqual([[], 7])
  })
})
