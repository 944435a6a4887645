import { archiveOf, archiver } from '@goosetrail/archiver'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'
import { failure, rowsOf, withoutRevision } from './rows.js'

const db = useDatabase()
const { ObjectId } = mongoose.Types
const watcher = spy()
let User
let archive
beforeAll(async () => {
  const definition = {
    name: String,
    email: { type: String, unique: true, sparse: true },
    password: { type: String, select: false },
    updatedBy: ObjectId,
  }
  User = await db.model(definition, [archiver, watcher], { timestamps: true })
  archive = archiveOf(User)
})

const stored = async (_id) => (await db.raw(User, { _id })).map(withoutRevision)[0]

async function renamed(...names) {
  const { _id } = await User.create({ name: names[0], password: 'p', updatedBy: new ObjectId() })
  const states = [await stored(_id)]
  for (const name of names.slice(1)) {
    await User.updateOne({ _id }, { name }, { trail: { id: name } })
    states.push(await stored(_id))
  }
  return { _id, states }
}

test('versions lists whole documents, oldest first, and pages', async () => {
  const { _id, states } = await renamed('a', 'b', 'c', 'd')
  expect(await archive.versions(`${_id}`)).toEqual(
    ['b', 'c', 'd'].map((id, index) => ({
      version: index + 1,
      kind: 'update',
      at: expect.any(Date),
      context: { id },
      document: states[index],
    })),
  )
  const numbers = async (options) => (await archive.versions(_id, options)).map(({ version }) => version)
  expect(await numbers({ limit: 2 })).toEqual([2, 3])
  expect(await numbers({ limit: 1, before: 3 })).toEqual([2])
  expect(await numbers({ limit: 2, cursor: 2 })).toEqual([1])
  for (const id of [new ObjectId(), 'no id', undefined, { $ne: null }]) expect(await archive.versions(id)).toEqual([])
  expect((await failure(archive.versions(_id, { limit: 0 }))).code).toBe('INVALID_OPTION')
})

test('restore replaces the live document, and is itself archived', async () => {
  const { _id, states } = await renamed('a', 'b', 'c')
  await User.updateOne({ _id }, { email: 'later' })
  watcher.changes.length = 0
  const restored = await archive.restore(_id, 1, { trail: { reason: 'undo' } })
  expect(await stored(_id)).toEqual(states[0])
  expect(restored).toBeInstanceOf(User)
  expect([restored.name, restored.password, restored.isModified()]).toEqual(['a', undefined, false])
  expect(watcher.changes).toMatchObject([{ kind: 'update', intent: 'restore', context: { reason: 'undo' } }])
  const row = (await rowsOf(db, User, { origin: _id })).at(-1)
  expect(row).toMatchObject({ version: 4, email: 'later', __archive: { intent: 'restore' } })
  expect(row.archived).toEqual({ at: expect.any(Date) })
  expect((await archive.restore(_id)).email).toBe('later')
})

test('a row of the old package leaves the fields that it could not see', async () => {
  const { _id } = await User.create({ name: 'new', email: 'dropped', password: 'kept' })
  await archive.model.collection.insertOne({ origin: _id, version: 1, name: 'old' })
  await archive.restore(_id)
  expect(await stored(_id)).toEqual({ _id, name: 'old', password: 'kept' })
})

test('restore brings back a deleted document, once', async () => {
  const { _id, states } = await renamed('a', 'b')
  await User.deleteOne({ _id })
  watcher.changes.length = 0
  await Promise.all([archive.restore(_id), archive.restore(_id)])
  expect(await stored(_id)).toEqual(states[1])
  expect(watcher.changes).toMatchObject([{ kind: 'create', intent: 'restore' }])
})

test('a clash, an unknown version and a bad argument change nothing', async () => {
  const [live, gone] = await User.create([{ email: 'one' }, { email: 'two' }])
  await live.updateOne({ email: 'three' })
  await gone.deleteOne()
  await User.create([{ email: 'one' }, { email: 'two' }])
  const dump = async () => [await db.raw(User), await rowsOf(db, User)]
  const before = await dump()

  for (const { _id } of [live, gone]) {
    const clash = await failure(archive.restore(_id))
    expect(clash.code).toBe('RESTORE_CONFLICT')
    expect(clash.message).toMatch(new RegExp(`^${User.modelName}: version 1 .* for email\\.`))
  }
  const unknown = await failure(archive.restore(live._id, 9))
  expect(unknown).toMatchObject({ code: 'VERSION_NOT_FOUND', message: expect.stringContaining('The newest is 1') })
  expect((await failure(archive.restore(new ObjectId()))).code).toBe('VERSION_NOT_FOUND')
  for (const version of ['1', null, Number.NaN, { $gt: 0 }]) {
    expect((await failure(archive.restore(live._id, version))).code).toBe('INVALID_ARGUMENT')
  }
  expect(await dump()).toEqual(before)
})

test.runIf(isReplicaSet)("restore joins the caller's transaction", async () => {
  const { _id } = await renamed('a')
  await archive.move({ _id })
  const undone = db.connection.transaction(async (session) => {
    expect((await archive.restore(_id, undefined, { session })).name).toBe('a')
    throw new Error('undone')
  })
  await expect(undone).rejects.toThrow('undone')
  expect(await stored(_id)).toBeUndefined()
  expect((await rowsOf(db, User, { origin: _id }))[0].__archive).not.toHaveProperty('restored')
})

test.runIf(isReplicaSet)('restore joins the transaction that Mongoose keeps in async storage', async () => {
  const own = new mongoose.Mongoose({ transactionAsyncLocalStorage: true }).set('transactionAsyncLocalStorage', true)
  const connection = await db.connect({}, own)
  const Same = connection.model(User.modelName, new own.Schema({ name: String }).plugin(archiver))
  await Same.init()
  const { _id, states } = await renamed('a', 'b')
  const undone = connection.transaction(() =>
    archiveOf(Same)
      .restore(_id)
      .then(() => Promise.reject(new Error('undone'))),
  )
  await expect(undone).rejects.toThrow('undone')
  expect(await stored(_id)).toEqual(states[1])
})

test('a restore raises the version key, so that a stale document cannot be saved over it', async () => {
  const Model = await db.model({ n: Number }, [archiver], { optimisticConcurrency: true })
  const doc = await Model.create({ n: 1 })
  await doc.set({ n: 2 }).save()
  await (await archiveOf(Model).restore(doc._id, 1)).set({ n: 50 }).save()

  await expect(doc.set({ n: 3 }).save()).rejects.toMatchObject({ name: 'VersionError' })
  expect(await db.raw(Model)).toMatchObject([{ n: 50, __v: 3 }])
})
