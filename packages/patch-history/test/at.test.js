import { withContext } from '@goosetrail/core'
import { historyOf } from '@goosetrail/patch-history'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import jsonPatch from 'fast-json-patch'
import { expect, test } from 'vitest'
import { failsWith, moment, updates, useHistory } from './history.js'

const db = useDatabase()
const { Decimal128, Long, ObjectId } = mongoose.mongo.BSON
const on = useHistory(
  db,
  {
    _id: Number,
    a: Number,
    b: Number,
    pin: String,
    any: {},
    nest: { x: Number, y: Number },
    tags: { type: [String], default: undefined },
  },
  { excludes: ['pin'], includes: { a: Number } },
  { timestamps: true },
)
const BROKEN = failsWith('HISTORY_BROKEN')

test('a revision, a date and a patch id each give the state, with its BSON types', async () => {
  const { Model, history } = on
  const any = { price: Decimal128.fromString('1.50'), long: Long.ONE, at: new Date(1), id: new ObjectId() }
  const before = await moment()
  await Model.create({ _id: 1, a: 1, any, pin: 'secret' })
  const [second] = await updates(Model, 1, { a: 2 }, { $unset: { any: 1 } })
  await Model.deleteOne({ _id: 1 })
  const rows = await on.rows(1)
  for (const point of [2, second, second.toJSON(), rows[1]._id, String(rows[1]._id), rows[1].date]) {
    expect(await history.at('1', point)).toStrictEqual({ _id: 1, a: 2, any })
  }
  for (const point of [0, 4, before, new Date(), '1d', rows[3]._id]) expect(await history.at(1, point)).toBeNull()
  expect(await history.at(404, new Date())).toBeNull()
})

test('diff turns one point into another, in either direction', async () => {
  const { Model, history } = on
  await Model.create({ _id: 2, a: 1, tags: ['x', 'y'] })
  await updates(Model, 2, { a: 2, b: 1 }, { $push: { tags: { $each: ['w'], $position: 0 } } })
  expect(await history.diff(2, 2, 3)).toEqual([{ op: 'add', path: '/tags/0', value: 'w' }])
  for (const [from, to] of [
    [3, 1],
    [0, 3],
    [2, 0],
  ]) {
    const { newDocument } = jsonPatch.applyPatch((await history.at(2, from)) ?? {}, await history.diff(2, from, to))
    expect(newDocument).toEqual((await history.at(2, to)) ?? {})
  }
})

test('list pages through every life of an id, and revisions belong to the latest', async () => {
  const { Model, history } = on
  for (const a of [10, 20, 30]) {
    await Model.deleteOne({ _id: 3 })
    await withContext({ actor: `u${a}` }, () => Model.create({ _id: 3, a }))
    await Model.updateOne({ _id: 3 }, { a: a + 1 })
  }
  const { entries, next } = await history.list(3)
  expect([entries.map(({ includes }) => includes.a), next]).toEqual([[10, 11, 11, 20, 21, 21, 30, 31], undefined])
  expect(entries[3]).toMatchObject({ kind: 'create', revision: 1, actor: 'u20', ops: [{ path: '/a', value: 20 }] })
  const paged = []
  for (let after; after || paged.length === 0; ) {
    const page = await history.list(3, { limit: 2, after })
    paged.push(page.entries)
    after = page.next
  }
  expect([paged.length, paged.flat()]).toEqual([4, entries])
  expect([await history.at(3, 1), await history.at(3, entries[1]._id)]).toMatchObject([{ a: 30 }, { a: 11 }])
})

test("the stored document's life is the latest, even if an earlier one came from a clock that ran ahead", async () => {
  const { Model, history } = on
  await Model.create({ _id: 4, a: 1 })
  await Model.deleteOne({ _id: 4 })
  await Model.Patches.collection.updateMany({ ref: 4 }, { $set: { '__trail.epoch': new ObjectId('f'.repeat(24)) } })
  await Model.create({ _id: 4, a: 2 })
  expect([await history.at(4, 1), await history.at(4, await moment())]).toMatchObject([{ a: 2 }, { a: 2 }])
  expect((await history.list(4)).entries.map(({ kind }) => kind)).toEqual(['create', 'delete', 'create'])
})

test('a revision that changed nothing reads as the one before it', async () => {
  const { Model, history } = on
  await Model.create({ _id: 5, a: 1 })
  await updates(Model, 5, { a: 1 }, { a: 2 }, { pin: 'x' })
  expect([await history.at(5, 2), await history.at(5, 4)]).toEqual([
    { _id: 5, a: 1 },
    { _id: 5, a: 2 },
  ])
})

test('a document older than the plugin has its baseline at revision 0, and no past before it', async () => {
  const { Model, history } = on
  await Model.collection.insertOne({ _id: 6, a: 1, b: 1 })
  const before = await moment()
  await expect(history.at(6, before)).rejects.toMatchObject(failsWith('BEFORE_HISTORY'))
  await updates(Model, 6, { a: 1 }, { a: 2 })
  expect([await history.at(6, 0), await history.at(6, 2)]).toEqual([
    { _id: 6, a: 1, b: 1 },
    { _id: 6, a: 2, b: 1 },
  ])
  await expect(history.at(6, before)).rejects.toThrow(/revision 0/)
})

test.each([
  ['a raw write', 7, (Model, _id) => Model.collection.updateOne({ _id }, { $set: { b: 9 } })],
  ['a skipped write', 8, (Model, _id) => Model.updateOne({ _id }, { b: 9 }, { trail: { skip: ['patch-history'] } })],
])('%s makes unknown what it touches, and nothing else', async (_, _id, unrecorded) => {
  const { Model, history } = on
  await Model.create({ _id, a: 1 })
  const [early, late] = await updates(Model, _id, { a: 2 }, { a: 3 })
  await unrecorded(Model, _id)
  await expect(history.at(_id, late)).rejects.toMatchObject(BROKEN)
  await updates(Model, _id, { a: 4 }, { b: 5 })
  const rows = await on.rows(_id)
  for (const point of [late, rows[3]._id, rows[3].revision])
    await expect(history.at(_id, point)).rejects.toMatchObject(BROKEN)
  expect([await history.at(_id, early), await history.at(_id, 3)]).toEqual([
    { _id, a: 2 },
    { _id, a: 3 },
  ])
  // The last write covers what went unrecorded, and its checksum proves it.
  expect(await history.at(_id, rows[4]._id)).toEqual({ _id, a: 4, b: 5 })
})

test('an altered row, a raw delete, an older copy put back and a newer format are never replayed', async () => {
  const { Model, history } = on
  await Model.create([9, 10, 11, 12].map((_id) => ({ _id, a: 1 })))
  const copy = await on.stored(11)
  await Model.updateMany({ _id: { $in: [9, 11] } }, { b: 1 })
  await Model.Patches.collection.updateOne({ ref: 9, revision: 1 }, { $set: { 'ops.0.value': 7 } })
  await Model.collection.deleteOne({ _id: 10 })
  await Model.collection.replaceOne({ _id: 11 }, copy)
  await Model.Patches.collection.updateOne({ ref: 12 }, { $set: { '__trail.v': 2 } })
  const now = await moment()
  await Promise.all([9, 10, 11].map((_id) => expect(history.at(_id, now)).rejects.toMatchObject(BROKEN)))
  await expect(history.at(12, 1)).rejects.toMatchObject(failsWith('NEWER_FORMAT'))
})

test('a date finds a write that was dated before the one ahead of it', async () => {
  const { Model, history } = on
  await Model.create({ _id: 13, a: 1 })
  await updates(Model, 13, { a: 2 }, { a: 3 })
  for (const [revision, time] of [
    [1, 10],
    [2, 30],
    [3, 20],
  ]) {
    await Model.Patches.collection.updateOne({ ref: 13, revision }, { $set: { date: new Date(time) } })
  }
  expect([await history.at(13, new Date(15)), await history.at(13, new Date(35))]).toMatchObject([{ a: 1 }, { a: 3 }])
})

test('blame names the last change to each field, and nobody for one that went unrecorded', async () => {
  const { Model, history } = on
  const as = (actor, update) => Model.updateOne({ _id: 14 }, update, { upsert: true, trail: { actor } })
  const actors = async () =>
    Object.fromEntries(Object.entries(await history.blame(14)).map(([path, by]) => [path, by?.actor ?? by]))
  await as('ann', { a: 1, b: 1, pin: 'x', nest: { x: 1, y: 1 }, tags: ['x'] })
  await as('bob', { 'nest.y': 2, a: 1 })
  await as('cy', { $push: { tags: 'y' } })
  const known = { a: 'ann', b: 'ann', nest: 'bob', 'nest.x': 'ann', 'nest.y': 'bob', tags: 'cy' }
  expect(await actors()).toEqual(known)
  const [, { _id, date }] = await on.rows(14)
  expect((await history.blame(14)).nest).toMatchObject({ _id, date, revision: 2 })

  await Model.collection.updateOne({ _id: 14 }, { $set: { a: 5, b: 5 } })
  await as('dee', { a: 1 })
  expect(await actors()).toEqual({ ...known, a: 'dee', b: null })
  expect(await history.blame(404)).toEqual({})
})

test('a bad point, id or option gives an error that names it', async () => {
  const { Model, history } = on
  await Model.create([15, 16].map((_id) => ({ _id, a: 1 })))
  const [{ _id: foreign }] = await on.rows(16)
  const stored = await on.stored(15)
  for (const [point, code, text] of [
    [2, 'UNKNOWN_POINT', 'revision 2'],
    [-1, 'UNKNOWN_POINT', '-1'],
    [1.5, 'UNKNOWN_POINT', '1.5'],
    [undefined, 'UNKNOWN_POINT', 'undefined'],
    [{ $ne: null }, 'UNKNOWN_POINT', '$ne'],
    [foreign, 'UNKNOWN_POINT', String(foreign)],
    [new Date('never'), 'INVALID_DATE', 'Invalid Date'],
    ['2026-02-30', 'INVALID_DATE', '2026-02-30'],
  ]) {
    for (const call of [
      () => history.at(15, point),
      () => history.diff(15, 1, point),
      () => history.restore(15, point),
    ]) {
      await expect(call()).rejects.toMatchObject({ code, message: expect.stringContaining(text) })
    }
  }
  expect(await on.stored(15)).toEqual(stored)
  await expect(history.list(15, { after: foreign })).rejects.toMatchObject(failsWith('UNKNOWN_POINT'))
  await expect(history.list(15, { limt: 1 })).rejects.toThrow('Did you mean `limit`?')

  const query = { $gt: 0 }
  expect([
    (await history.list(query)).entries,
    await history.at(query, new Date()),
    await history.blame(query),
  ]).toEqual([[], null, {}])
  await expect(history.restore(query, 1)).rejects.toMatchObject(failsWith('UNKNOWN_POINT'))
  expect(() => historyOf(Model.Patches)).toThrow(/does not have the patch-history plugin/)
})

test.runIf(isReplicaSet)("each call works in the caller's transaction", async () => {
  const { Model, history } = on
  const session = await db.connection.startSession()
  session.startTransaction()
  await Model.create([{ _id: 17, a: 1 }], { session })
  await Model.updateOne({ _id: 17 }, { a: 2 }, { session })
  await history.restore(17, 1, { session })
  expect(await history.at(17, 3, { session })).toEqual({ _id: 17, a: 1 })
  expect(await history.diff(17, 1, 2, { session })).toHaveLength(1)
  expect((await history.blame(17, { session })).a.intent).toBe('restore')
  expect([(await history.list(17, { session })).entries.length, (await history.list(17)).entries.length]).toEqual([
    3, 0,
  ])
  await session.abortTransaction()
  await session.endSession()
  expect([await on.stored(17), await on.rows(17)]).toEqual([undefined, []])
})
