import { withContext } from '@goosetrail/core'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, ids, LONG_AGO, ObjectId, seed } from './seed.js'

const db = useDatabase()
const ann = new ObjectId()
const notes = [1, 2, 3].map((_id) => ({ _id, text: `note ${_id}`, updatedAt: LONG_AGO }))
const gone = async () => ids(await db.raw(Note, { gone: true }))
const stored = async (_id) => (await db.raw(Note, { _id }))[0]
let Note
let User

beforeAll(async () => {
  User = await db.model({ password: String }, [], { autoCreate: false })
  const options = {
    deleted: { field: 'gone' },
    deletedAt: { field: 'trash.at' },
    deletedBy: { field: 'goneBy', ref: User.modelName },
    deletionId: { field: 'batch' },
  }
  Note = await db.model({ _id: Number, text: String }, [[softDelete, options]], { timestamps: true })
})
beforeEach(() => seed(Note, notes))

const one = { acknowledged: true, deletedCount: 1 }
const second = { _id: 2 }
const deletes = {
  document: [async (options) => (await Note.findById(2)).deleteOne(options), one],
  'a document, with chained options': [
    async (options) => (await Note.findById(2)).deleteOne().setOptions(options),
    one,
  ],
  deleteOne: [(options) => Note.deleteOne(second, options), one],
  deleteMany: [(options) => Note.deleteMany(second, options), one],
  'a chain': [(options) => Note.find().where('_id', 2).sort('text').deleteOne({}, options), one],
  findOneAndDelete: [(options) => Note.findOneAndDelete(second, options).lean(), notes[1]],
  findByIdAndDelete: [(options) => Note.findByIdAndDelete(2, options).lean(), notes[1]],
  bulkWrite: [
    async (options) => ({ ...(await Note.bulkWrite([{ deleteOne: { filter: second } }], options)) }),
    expect.objectContaining({ deletedCount: 1, matchedCount: 0, modifiedCount: 0 }),
  ],
}

test.each(Object.keys(deletes))('%s is soft, returns what a delete returns, and can be real', async (name) => {
  const [run, result] = deletes[name]
  const options = { deletedBy: new User({ _id: ann, password: 'x' }), text: 'an option, not a value' }
  expect(await run(options)).toEqual(result)
  expect(Object.keys(options).filter((key) => options[key] !== undefined)).toEqual(['deletedBy', 'text'])
  const deleted = await stored(2)
  const stamps = { gone: true, trash: { at: expect.any(Date) }, goneBy: ann, batch: expect.any(ObjectId) }
  expect(await db.raw(Note)).toEqual([notes[0], { ...notes[1], ...stamps, updatedAt: expect.any(Date) }, notes[2]])
  expect(deleted.updatedAt > LONG_AGO).toBe(true)

  await seed(Note, notes)
  expect(await run({ softDelete: false })).toEqual(result)
  expect(await db.raw(Note)).toEqual([notes[0], notes[2]])
})

test('a second delete does not restamp, however it reaches the document', async () => {
  await Note.deleteOne(second, { deletedBy: ann })
  const before = await db.raw(Note)
  for (const query of [
    Note.deleteOne(second),
    Note.deleteOne(second).withDeleted(),
    Note.deleteMany({ gone: true }),
    Note.deleteMany().onlyDeleted(),
    Note.deleteOne(second, { trail: { unscoped: true } }),
    (await Note.findById(2).withDeleted()).deleteOne(),
  ]) {
    expect(await query).toEqual({ acknowledged: true, deletedCount: 0 })
  }
  expect(await Note.findOneAndDelete(second)).toBeNull()
  expect(await db.raw(Note)).toEqual(before)
})

test('a real delete spares deleted documents, unless it asks for them', async () => {
  const note = await Note.findById(2)
  await note.deleteOne()
  await Note.deleteOne({ _id: 3 })
  expect((await note.deleteOne({ softDelete: false })).deletedCount).toBe(0)
  expect(await note.deleteOne({ softDelete: false, withDeleted: true })).toEqual(one)
  expect(await Note.deleteMany({}, { softDelete: false }).onlyDeleted()).toEqual(one)
  expect(await db.raw(Note)).toEqual([notes[0]])
})

test('options that a delete ignores do not act on the update', async () => {
  await Note.deleteOne({ _id: 9 }, { upsert: true })
  expect(await Note.findOneAndDelete({}, { returnDocument: 'after', sort: { _id: -1 }, lean: true })).toEqual(notes[2])
  await Note.deleteOne({ _id: 1 }, { timestamps: false })
  expect(ids(await db.raw(Note))).toEqual([1, 2, 3])
  expect(await stored(1)).toMatchObject({ gone: true, updatedAt: LONG_AGO })
})

test('each call has one deletionId, which the caller may supply', async () => {
  const batches = async () => (await db.raw(Note)).map(({ batch }) => String(batch))
  const options = {}
  await Note.bulkWrite([{ deleteOne: { filter: { _id: 1 } } }, { deleteMany: { filter: second } }], options)
  await Note.bulkWrite([{ deleteOne: { filter: { _id: 3 } } }], options)
  const [a, b, c] = await batches()
  expect([a === b, a === c]).toEqual([true, false])

  await seed(Note, notes)
  await Note.deleteMany({}, { deletionId: String(ann) })
  expect(await db.raw(Note, { batch: ann })).toHaveLength(3)
})

test("deletedBy falls back on the context's actor, where that fits", async () => {
  await withContext({ actor: String(ann) }, () => Note.deleteOne({ _id: 1 }))
  await withContext({ actor: new ObjectId() }, () => Note.deleteOne(second, { deletedBy: ann }))
  await Note.deleteOne({ _id: 3 }, { trail: { actor: 'cron' } })
  expect((await db.raw(Note)).map((note) => note.goneBy)).toEqual([ann, ann, undefined])
  expect(await gone()).toEqual([1, 2, 3])
})

test('a deletedBy or a deletionId that is no id deletes nothing', async () => {
  for (const options of [{ deletedBy: 'ann' }, { deletionId: { $ne: null } }])
    expect((await failure(() => Note.deleteMany({}, options))).name).toBe('CastError')
  expect(await db.raw(Note)).toEqual(notes)
})

test('a document shows its delete and its restore, and can be saved after either', async () => {
  const note = await Note.findById(2)
  await note.deleteOne({ deletedBy: ann })
  expect(note.toObject()).toEqual(await stored(2))
  expect(note.isModified()).toBe(false)
  await note.set({ text: 'edited' }).save()

  await Note.deleteOne({ _id: 1 })
  expect(await note.restoreOne()).toEqual({ acknowledged: true, restoredCount: 1 })
  expect([note.gone, note.goneBy, note.batch, note.trash.at]).toEqual(Array(4).fill(undefined))
  expect(await stored(2)).toEqual({ _id: 2, text: 'edited', trash: {}, updatedAt: note.updatedAt })
  expect(await gone()).toEqual([1])
  expect(await note.deleteOne()).toEqual(one)
})

test('restoreOne and restoreMany are queries that reach deleted documents alone', async () => {
  await Note.deleteMany({ _id: { $gt: 1 } })
  const restored = async (query) => (await query).restoredCount
  expect(await restored(Note.restoreMany({ _id: 1 }).withDeleted())).toBe(0)
  expect(await restored(Note.restoreOne({ _id: 9 }, { upsert: true }))).toBe(0)
  expect((await failure(() => Note.restoreOne({ _id: 1 }).orFail())).name).toBe('DocumentNotFoundError')
  expect(await restored(Note.restoreOne({}, { text: 'an option' }).where('_id', '3').clone())).toBe(1)
  expect(await gone()).toEqual([2])
  expect(await Note.restoreMany()).toEqual({ acknowledged: true, restoredCount: 1 })
  expect((await db.raw(Note)).map(({ text }) => text)).toEqual(notes.map(({ text }) => text))
  expect(await stored(1)).toEqual(notes[0])
  expect((await failure(() => Note.restoreMany({}, () => {}))).code).toBe('INVALID_ARGUMENT')
})

test.runIf(isReplicaSet)("deletes and restores stay in the caller's transaction", async () => {
  await Note.deleteOne({ _id: 3 })
  const before = await db.raw(Note)
  const session = await db.connection.startSession()
  session.startTransaction()
  await Note.findOneAndDelete({ _id: 1 }, { session })
  await Note.restoreMany({ _id: 3 }, { session })
  const note = await Note.findById(2).session(session)
  await note.deleteOne()
  expect((await note.restoreOne()).restoredCount).toBe(1)
  expect(ids(await Note.find().session(session))).toEqual([2, 3])
  await session.abortTransaction()
  await session.endSession()
  expect(await db.raw(Note)).toEqual(before)
})

test('nothing is patched globally', () => {
  expect([User.restoreOne, new User().restoreOne, User.find().withDeleted]).toEqual(Array(3).fill(undefined))
  expect([mongoose.Query.prototype.withDeleted, User.aggregate().withDeleted]).toEqual([undefined, undefined])
})
