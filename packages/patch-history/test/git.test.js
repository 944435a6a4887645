import { historyOf, patchHistory } from '@goosetrail/patch-history'
import git, { committable, GitGlobalConfig, Patchers } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import jsonPatch from 'fast-json-patch'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { failsWith, moment } from './history.js'
import { json } from './replay.js'

const db = useDatabase()
const { Schema } = mongoose
const { ObjectId } = mongoose.Types
const definition = {
  _id: Number,
  name: String,
  at: Date,
  pin: { type: String, select: false },
  list: { type: [String], default: undefined },
}
const commitsOf = (Model, refId) => db.raw(Model.$git()._model, { refId })
const mini = (...ops) => ({ type: 'mini-json-patch', ops })
let Person

beforeAll(async () => {
  Person = committable(await db.model(definition, [git]))
})

async function named(Model, _id, ...names) {
  const document = new Model({ _id })
  for (const name of names) await document.set({ name }).save()
  return document
}

function configure(settings) {
  const before = Object.fromEntries(Object.keys(settings).map((key) => [key, GitGlobalConfig[key]]))
  Object.assign(GitGlobalConfig, settings)
  onTestFinished(() => Object.assign(GitGlobalConfig, before))
}

test("commits have git-goose's names and shape", async () => {
  const created = { _id: 1, name: 'a', at: new Date(1), list: [...'abcd'], __v: 0 }
  await Person.insertMany([created])
  await Person.updateOne({ _id: 1 }, { name: 'b', pin: 'x', $unset: { at: 1 }, $pull: { list: { $in: ['b', 'c'] } } })
  await Person.deleteOne({ _id: 1 })
  const name = `${Person.collection.name}.git`
  const rows = await db.raw(name, { refId: 1 })
  expect(Person.$git()._model.modelName).toBe(name)
  expect(rows.map(({ _id, date, revision, context, __trail, __states, ...rest }) => rest)).toEqual([
    { refId: 1, patch: mini(['~', '', created]), snapshot: created },
    {
      refId: 1,
      patch: mini(['~', '/name', 'b'], ['-', '/at'], ['-', '/list/2'], ['-', '/list/1'], ['+', '/pin', 'x']),
    },
    { refId: 1, patch: mini(['~', '', null]) },
  ])
  const commits = Person.$git().withRefId('1')
  expect([await commits.checkout('HEAD'), (await commits.checkout(1)).list]).toEqual([null, ['a', 'd']])
})

test('checkout takes every spelling of a commit, and hydrates', async () => {
  const person = await named(Person, 2, 'a', 'b')
  const then = await moment()
  await person.set({ name: 'c' }).save()
  const [, { _id }] = await commitsOf(Person, 2)
  const spellings = {
    a: [2, -2, 'HEAD^2', 'HEAD~2', '@^2', '@~2'],
    b: [1, 'HEAD^', 'HEAD~', '@^', _id, String(_id), then, then.toISOString()],
    c: [0, 'HEAD', '@', 'HEAD^0', '2999-01-01', 'January 1, 2999'],
  }
  for (const [name, commits] of Object.entries(spellings)) {
    for (const commit of commits) expect((await person.$git.checkout(commit)).name, String(commit)).toBe(name)
  }
  expect([await person.$git.checkout(2), person.name]).toEqual([expect.any(Person), 'c'])

  await named(Person, 3, 'other')
  const [{ _id: foreign }] = await commitsOf(Person, 3)
  for (const commit of [3, 'HEAD^3', new Date(0), foreign]) {
    await expect(person.$git.checkout(commit)).rejects.toThrow(/^No commit found for ref '/)
  }
  for (const commit of ['HEAD^x', 'HEAD 1', 'main', 1.5, new Date('never'), { $ne: null }, undefined]) {
    await expect(person.$git.checkout(commit)).rejects.toThrow(/^Invalid commit identifier '/)
  }
})

test('status shows what is not saved, and diff compares commits or the document', async () => {
  const fresh = new Person({ _id: 4, name: 'a', pin: 'x' })
  expect(await fresh.$git.status()).toEqual(mini(['~', '', { _id: 4, name: 'a', pin: 'x' }]))
  await fresh.save()
  await Person.updateOne({ _id: 4 }, { name: 'b' })
  const clean = { type: 'mini-json-patch', ops: null }
  expect([await fresh.$git.status(), await Person.$git().withRefId(4).status()]).toEqual([clean, clean])

  const person = (await Person.findById(4)).set({ at: new Date(1) })
  const added = ['+', '/at', new Date(1)]
  expect([await person.$git.status(), await person.$git.diff()]).toEqual([mini(added), mini(added)])
  expect(await Person.$git().withDocument(person).diff(1)).toEqual(mini(['~', '/name', 'b'], added))
  expect([await person.$git.diff(0, 'HEAD^'), await person.$git.diff(0, 0)]).toEqual([mini(['~', '/name', 'a']), clean])

  await Person.collection.updateOne({ _id: 4 }, { $set: { name: 'raw' } })
  expect(await Person.$git().withRefId(4).status()).toEqual(mini(['~', '/name', 'raw']))
  await Person.updateOne({ _id: 4 }, { pin: 'y' })
  await expect(person.$git.checkout('HEAD')).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
})

test('log gives the ten newest, and takes a filter, a projection and options', async () => {
  const person = await named(Person, 5, ...'abcdefghijk')
  await Person.updateOne({ _id: 5 }, { name: 'l' }, { trail: { actor: 'ann' } })
  const rows = (await commitsOf(Person, 5)).map(({ _id, date, patch }) => ({ _id, id: String(_id), date, patch }))
  expect(await person.$git.log()).toEqual(rows.slice(2).reverse())
  expect(await person.$git.log({}, null, { sort: '_id', skip: 1, limit: 2, lean: true })).toEqual(rows.slice(1, 3))
  expect(await person.$git.log(null, null, { skip: 10, limit: 0 })).toEqual(rows.slice(0, 2).reverse())
  expect(await person.$git.log({}, {}, { skip: 1, limit: 1 })).toEqual([rows[10]])
  expect(await person.$git.log({ _id: rows[3].id, refId: 1 })).toEqual([rows[3]])
  expect(await person.$git.log({ $or: [{ date: { $gt: '2999-01-01' } }] })).toEqual([])
  const newest = async (projection) => (await person.$git.log({ 'context.actor': 'ann' }, projection))[0]
  const { _id, id, date, patch } = rows.at(-1)
  expect(await newest('date snapshot refId')).toEqual({ _id, id, date })
  expect(await newest({ 'patch.type': 1, _id: 0 })).toEqual({ patch: { type: patch.type } })
  expect(await newest('-date')).toEqual({ _id, id, patch })
  expect(await newest('+context')).toMatchObject({ date, context: { actor: 'ann' } })
  expect(await Person.$git().withRefId({ $gt: 0 }).log()).toEqual([])
})

test('snapshots follow the window, and the global settings can change in one history', async () => {
  configure({ snapshotWindow: 2, patcher: 'json-patch' })
  const person = await named(Person, 6, ...'abcd')
  await person.deleteOne()
  const rows = await commitsOf(Person, 6)
  expect(rows.map(({ snapshot }) => snapshot?.name ?? snapshot)).toEqual(['a', undefined, 'c', undefined, null])
  expect(rows[1].patch).toEqual({ type: 'json-patch', ops: [{ op: 'replace', path: '/name', value: 'b' }] })

  Object.assign(GitGlobalConfig, { snapshotWindow: -1, patcher: 'mini-json-patch' })
  await named(Person, 6, 'e', 'f')
  expect((await commitsOf(Person, 6)).slice(5).filter((row) => 'snapshot' in row)).toEqual([])
  const names = await Promise.all([0, 1, 2, 3, 5].map(async (back) => (await person.$git.checkout(back))?.name))
  expect(names).toEqual(['f', 'e', undefined, 'd', 'b'])
})

test('a custom patcher makes and applies commits, and a missing one stops the write', async () => {
  configure({ patcher: 'custom' })
  onTestFinished(() => delete Patchers.custom)
  await expect(named(Person, 7, 'a')).rejects.toThrow(/^PatchMethod not found 'custom'/)
  Patchers.custom = { create: () => null }
  await expect(named(Person, 7, 'a')).rejects.toThrow(/^Invalid PatchMethod 'custom', invalid 'apply'/)
  expect(await db.raw(Person, { _id: 7 })).toEqual([])

  Patchers.custom = {
    create: async (committed, active) => JSON.stringify(jsonPatch.compare(json([committed]), json([active]))),
    apply: (target, patch) => jsonPatch.applyPatch([target], JSON.parse(patch)).newDocument[0],
  }
  const person = await named(Person, 7, 'a')
  await person.set({ at: new Date(1) }).save()
  const ops = JSON.stringify([{ op: 'add', path: '/0/at', value: new Date(1) }])
  expect([(await commitsOf(Person, 7))[1].patch, await person.$git.diff(1, 0)]).toEqual(
    Array(2).fill({ type: 'custom', ops }),
  )
  expect((await person.$git.checkout(0)).toObject()).toEqual({ _id: 7, name: 'a', at: new Date(1), __v: 0 })
  expect(await historyOf(Person).blame(7)).toMatchObject({ name: { revision: 1 }, at: { revision: 2 } })
  expect((await historyOf(Person).list(7)).entries[1].ops).toMatchObject([
    { op: 'replace', path: '', value: { name: 'a' } },
  ])
})

test('the commits of every git-goose version replay, and new ones follow them', async () => {
  const first = { _id: 8, name: 'a', list: ['x'] }
  const patch = { type: 'json-patch', ops: [{ op: 'replace', path: '', value: first }], _id: new ObjectId() }
  const rows = [
    { target: 8, patch, snapshot: first },
    { refId: 8, patch: mini(['?', '/name', 'a'], ['^', '/name', '/list/-'], ['~', '/name', 'b']) },
    { refId: 8, patch: mini(['>', '/list/0', '/pin']) },
  ].map((row, index) => ({ ...row, date: new Date(index * 1000) }))
  await Person.$git()._model.collection.insertMany(rows)
  await Person.collection.insertOne({ _id: 8, name: 'b', list: ['a'], pin: 'x' })
  await Person.updateOne({ _id: 8 }, { name: 'c' })
  const commits = Person.$git().withRefId(8)
  const states = await Promise.all([3, 2, 1, 0].map(async (back) => (await commits.checkout(back)).toObject()))
  const last = { _id: 8, name: 'c', list: ['a'], pin: 'x' }
  expect(states).toEqual([first, { _id: 8, name: 'b', list: ['x', 'a'] }, { ...last, name: 'b' }, last])
  expect([(await commits.log()).at(-1).patch, await historyOf(Person).at(8, new Date(1500))]).toEqual([
    patch,
    states[1],
  ])

  // As git-goose numbered several removals wrongly, its patches may lead elsewhere.
  await Person.$git()._model.collection.updateOne({ _id: rows[2]._id }, { $set: { 'patch.ops.0.1': '/list/1' } })
  await expect(historyOf(Person).at(8, rows[2]._id)).rejects.toMatchObject(failsWith('HISTORY_BROKEN'))
})

test('historyOf works on commits, and timestamps that move alone break nothing', async () => {
  const Model = await db.model(definition, [[git, { collectionSuffix: '_log' }]], { timestamps: true })
  const history = historyOf(Model)
  await Model.collection.insertOne({ _id: 2, name: 'older' })
  const person = await named(Model, 1, 'a')
  for (const name of 'abbc') await Model.updateOne({ _id: 1 }, { name })
  const [{ __rev, ...stored }] = await db.raw(Model)
  expect((await person.$git.checkout(0)).toObject()).toEqual(stored)
  await Model.updateOne({ _id: 1 }, { name: 'c' })
  expect((await Model.$git().withRefId(1).status()).ops).toBeNull()

  await Model.collection.updateOne({ _id: 1 }, { $set: { name: 'raw' } })
  expect(await history.backfill()).toEqual({ checked: 2, added: 1 })
  expect(await history.verify({ repair: true, settleMs: 0 })).toEqual({ checked: 2, drifted: [1] })
  await Model.deleteOne({ _id: 1 })
  expect(await history.compact({ keep: 3 })).toEqual({ compacted: 1, removed: 1 })
  await history.restore(1, 3)
  expect((await db.raw(Model))[0]).toMatchObject({ name: 'b', createdAt: stored.createdAt })
  expect([(await history.verify()).drifted, (await db.raw(`${Model.collection.name}_log`)).length]).toEqual([[], 6])
})

test('models can share a collection on another connection, and stand beside patchHistory', async () => {
  const options = Object.freeze({ collectionName: 'commits', connection: await db.connect() })
  const [A, B] = [
    await db.model(definition, [[git, options]]),
    await db.model(definition, [[git, options], patchHistory]),
  ]
  const [a, b] = [await named(A, 1, 'a1', 'a2'), await named(B, 1, 'b1')]
  await named(B, 2, 'b2')
  expect([(await db.raw('commits')).length, (await db.raw(B.Patches)).length]).toEqual([4, 2])
  expect([(await a.$git.log()).length, (await a.$git.checkout(1)).name, (await b.$git.checkout(0)).name]).toEqual([
    2,
    'a1',
    'b1',
  ])
  expect(await historyOf(A).verify()).toEqual({ checked: 1, drifted: [] })
})

test('misuse gets the errors of git-goose', async () => {
  const withOptions = (options) => () => new Schema({}).plugin(git, options)
  expect(withOptions({ snapshotWindow: 0 })).toThrow(/^Missing config 'snapshotWindow'/)
  expect(withOptions({ snapshotWindow: '5' })).toThrow('option `snapshotWindow` must be')
  expect(withOptions({ pacher: 'json-patch' })).toThrow('Did you mean `patcher`?')
  await expect(db.model({}, [[git, { collectionName: Person.modelName }]])).rejects.toThrow(/^Collection '/)
  expect(() => committable(Person.$git()._model)).toThrow(/^model is missing the '\$git' virtual/)
  for (const method of ['checkout', 'diff', 'log']) await expect(Person.$git()[method]()).rejects.toThrow(/^Unable to /)
})
