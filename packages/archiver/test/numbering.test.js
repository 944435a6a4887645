import { archiveOf, archiver } from '@goosetrail/archiver'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'
import { rowsOf, withoutCommit } from './rows.js'

const db = useDatabase()
const { ObjectId } = mongoose.Types
let Doc
let History
beforeAll(async () => {
  Doc = await db.model({ n: Number, list: [Number] }, [archiver])
  History = archiveOf(Doc).model
  await Doc.create({})
})

const bump = (_id, options) => Doc.updateOne({ _id }, { $inc: { n: 1 } }, options)
const sent = async (work) => withoutCommit(await db.commands(work))
const pairsOf = async (_id, Model = Doc) =>
  (await rowsOf(db, Model, { origin: _id })).map((row) => [row.version, row.n])
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

test('a write costs one insert, and no read', async () => {
  const doc = new Doc({ n: 0 })
  expect(await sent(() => doc.save())).toEqual(['insert'])
  expect(await sent(() => bump(doc._id))).toEqual(['findAndModify', 'insert'])
  expect(await sent(() => doc.set({ n: 5 }).save())).toEqual(['findAndModify', 'insert'])
  expect(await sent(() => doc.deleteOne())).toEqual(['findAndModify', 'insert'])
  await Doc.insertMany(times(20, () => ({ n: -1 })))
  const reads = isReplicaSet ? ['find', 'find'] : ['find']
  expect(await sent(() => Doc.updateMany({ n: -1 }, { n: -2 }))).toEqual([...reads, 'update', 'insert'])
})

test('a document whose id may have a past is asked about once', async () => {
  const [given, older] = [new ObjectId(), new ObjectId()]
  expect(await sent(() => Doc.create({ _id: given, n: 0 }))).toEqual(['insert'])
  await Doc.collection.insertOne({ _id: older, n: 0 })
  for (const _id of [given, older]) {
    expect(await sent(() => bump(_id))).toEqual(['findAndModify', 'aggregate', 'insert', 'update'])
    expect(await sent(() => bump(_id))).toEqual(['findAndModify', 'insert'])
    expect(await pairsOf(_id)).toEqual([
      [1, 0],
      [2, 1],
    ])
  }
})

test('a document that is saved again after its delete carries on', async () => {
  const doc = await Doc.create({ n: 1 })
  await doc.deleteOne()
  await Doc.insertMany([doc.set({ n: 2 })])
  await Doc.deleteOne({ _id: doc._id })
  doc.isNew = true
  await doc.set({ n: 3 }).save()
  await bump(doc._id)
  expect(await pairsOf(doc._id)).toEqual([1, 2, 3].map((n) => [n, n]))
})

test.each(['deleted', 'moved'])('and so does one that is first saved after a copy of it was %s', async (fate) => {
  const doc = new Doc({ n: 2 })
  const { _id } = await Doc.create({ ...doc.toObject(), n: 1 })
  await (fate === 'deleted' ? Doc.deleteOne({ _id }) : archiveOf(Doc).move({ _id }))
  await doc.save()
  await bump(_id)
  expect(await pairsOf(_id)).toEqual([1, 2].map((n) => [n, n]))
})

test("versions carry on after the old package's rows, which are listed and restored too", async () => {
  const [live, gone] = [new ObjectId(), new ObjectId()]
  const [archived, deleted] = [{ at: new Date(1000), by: live }, { at: new Date(2000) }]
  await Doc.collection.insertOne({ _id: live, n: 3 })
  await History.collection.insertMany([
    { n: 1, origin: live, version: 1, archived, __v: 0 },
    { n: 2, origin: live, version: 2, archived, __v: 0 },
    { n: 1, origin: gone, version: 1, archived, __v: 0 },
    // Its `origin` is a field of the deleted document.
    { _id: gone, n: 2, origin: live, version: 1, archived: deleted, deleted, __v: 0 },
  ])
  await bump(live)
  const listed = async (id) =>
    (await archiveOf(Doc).versions(id)).map(({ version, kind, document }) => [version, kind, document.n])
  expect(await listed(live)).toEqual([1, 2, 3].map((n) => [n, 'update', n]))
  expect((await archiveOf(Doc).versions(gone))[0]).toEqual({
    version: 1,
    kind: 'update',
    ...archived,
    document: { _id: gone, n: 1, __v: 0 },
  })

  await archiveOf(Doc).restore(gone)
  expect(await db.raw(Doc, { _id: gone })).toEqual([
    { _id: gone, n: 2, origin: live, __v: 0, __rev: expect.anything() },
  ])
  await archiveOf(Doc).restore(gone, 1)
  await Doc.deleteOne({ _id: gone })
  expect(await listed(gone)).toEqual([
    [1, 'update', 1],
    [1.5, 'delete', 2],
    [2, 'update', 2],
    [3, 'delete', 1],
  ])
})

test.each(['new', 'given', 'older'])(
  'concurrent writers of a document with a %s id get one version each',
  async (age) => {
    const other = (await db.connect()).model(Doc.modelName, Doc.schema)
    await other.init()
    const _id = age === 'new' ? (await Doc.create({ n: 0 }))._id : new ObjectId()
    if (age !== 'new') {
      await History.collection.insertOne({ origin: _id, version: 4, n: -1 })
      await (age === 'given' ? Doc.create({ _id, n: 0 }) : Doc.collection.insertOne({ _id, n: 0 }))
    }
    const writes = [{ $inc: { n: 1 } }, { $inc: { n: 1 }, $push: { list: 1 } }]
    await Promise.all(times(24, (index) => [Doc, other][index % 2].updateOne({ _id }, writes[+(index % 3 === 0)])))
    const first = age === 'new' ? 1 : 5
    expect((await pairsOf(_id)).slice(-24)).toEqual(times(24, (n) => [first + n, n]))
  },
)

test('the lives of an id that is deleted and upserted at once share no version', async () => {
  const _id = new ObjectId()
  let deletes = 0
  await Promise.all(
    times(4, async () => {
      for (let round = 0; round < 8; round++) {
        await bump(_id, { upsert: true })
        const { deletedCount } = await Doc.deleteOne({ _id })
        deletes += deletedCount
      }
    }),
  )
  const rows = await rowsOf(db, Doc, { origin: _id })
  expect(rows.filter((row) => row.deleted)).toHaveLength(deletes)
  expect(new Set(rows.map((row) => row.version)).size).toBe(rows.length)
})

const lives = (_id) =>
  [1, 3].flatMap((n) => [
    { insertOne: { document: { _id, n } } },
    { updateOne: { filter: { _id }, update: { $inc: { n: 1 } } } },
    { deleteOne: { filter: { _id } } },
  ])

test('several lives in one bulkWrite follow one another', async () => {
  const _id = new ObjectId()
  const upsert = { updateOne: { filter: { _id }, update: { $inc: { n: 1 } }, upsert: true } }
  const remove = { deleteOne: { filter: { _id } } }
  await Doc.bulkWrite([...lives(_id), upsert, upsert, remove, upsert, remove])
  expect(await pairsOf(_id)).toEqual([1, 2, 3, 4, 1, 2, 1].map((n, index) => [index + 1, n]))
})

test.runIf(isReplicaSet)('and so do those of one transaction, when the rows wait for its commit', async () => {
  const Far = await db.model({ n: Number }, [[archiver, { connection: await db.connect() }]])
  const _id = new ObjectId()
  await db.connection.transaction(async (session) => {
    await Far.bulkWrite(lives(_id), { session })
    expect(await pairsOf(_id, Far)).toEqual([])
  })
  expect(await pairsOf(_id, Far)).toEqual([1, 2, 3, 4].map((n) => [n, n]))
})

test.runIf(!isReplicaSet)('a delete row whose id another process takes first is stored under a new one', async () => {
  let rival
  const Racing = await db.model({ n: Number }, [[archiver, { onDelete: () => rival?.() }]])
  const [first, second] = await Racing.create([
    { _id: new ObjectId(), n: 1 },
    { _id: new ObjectId(), n: 2 },
  ])
  rival = () => {
    rival = undefined
    const row = {
      _id: first._id,
      origin: first._id,
      n: 0,
      version: 1,
      __archive: { v: 1, kind: 'delete', revision: 2 },
    }
    return archiveOf(Racing).model.collection.insertOne(row)
  }
  await Racing.deleteMany({})
  expect(await pairsOf(first._id, Racing)).toEqual([
    [1, 0],
    [2, 1],
  ])
  expect(await pairsOf(second._id, Racing)).toEqual([[1, 2]])
})
