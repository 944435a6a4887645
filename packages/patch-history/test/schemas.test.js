import { registryOf } from '@goosetrail/core/internal'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failsWith } from './history.js'

const db = useDatabase()
const { Schema } = mongoose

test('doc.patches is in no plain object, and does no harm to lean results or in a subdocument', async () => {
  const schema = new Schema({ _id: Number }, { id: false, versionKey: false })
  const Model = await db.model(schema, [patchHistory])
  const document = await Model.create({ _id: 1 })
  expect(document.patches).toBe(Model.Patches)
  expect([document.toObject({ virtuals: true }), document.toJSON({ getters: true })]).toEqual([{ _id: 1 }, { _id: 1 }])
  expect(Model.applyVirtuals(await Model.findOne().lean())).toEqual({ _id: 1 })
  const Holder = await db.model({ one: schema })
  expect(new Holder({ one: { _id: 2 } }).toJSON({ virtuals: true }).one).toEqual({ _id: 2 })
})

test.each([
  // Mongoose itself cannot load an array beside a field named `schema`.
  [['schema'], {}],
  [['get', 'set', 'data', 'patches', 'isNew', 'validate', 'directModifiedPaths'], [Number]],
])('fields may be named %j', async (odd, list) => {
  const names = [...odd, 'remove']
  const fields = (value) => Object.fromEntries(names.map((name) => [name, value]))
  const definition = { _id: Number, list, ...fields(String) }
  const options = { suppressReservedKeysWarning: true }
  const Model = await db.model(definition, [[patchHistory, { includes: { validate: String } }], git], options)
  await Model.collection.insertOne({ _id: 1, list: [], ...fields('zero') })
  await Model.updateOne({}, { list: [1], ...fields('one') })
  await Model.updateOne({}, { list: [2], ...fields('two') })
  const document = await Model.findById(1)
  expect((await document.$git.status()).ops).toBeNull()
  await document.rollback((await db.raw(Model.Patches))[0]._id, { remove: 'given' })
  expect(await db.raw(Model)).toMatchObject([{ list: [1], ...fields('one'), remove: 'given' }])
})

test('as a global plugin it compiles and records whatever Mongoose compiles', async () => {
  const own = new mongoose.Mongoose().plugin(patchHistory, { excludes: ['password'] })
  const connection = await db.connect({}, own)
  const model = (name, ...args) => connection.model(name, new own.Schema(...args))
  const widgets = new own.Schema({ widgets: { type: Map, of: new own.Schema({}, { discriminatorKey: 'type' }) } })
  widgets.path('widgets.$*').discriminator('Clock', new own.Schema({ zone: String }))
  const methods = { data: () => 'own', rollback: () => 'own', patches: () => 'own' }
  const [Theirs, Own] = [model('OwnPatches', {}), model('Own', {}, { methods })]
  const Event = model('Event', {}).discriminator('Click', new own.Schema({ data: String, rollback: String }))
  const models = [Theirs, Own, Event, model('NoId', { n: Number }, { _id: false }), connection.model('Board', widgets)]

  for (const Model of models) {
    await Model.insertMany([{ n: 1, data: 'x', widgets: { a: { type: 'Clock', zone: 'UTC' } } }])
    expect(await historyOf(Model).verify()).toEqual({ checked: 1, drifted: [] })
  }
  const document = new Own()
  expect([document.data(), document.rollback(), document.patches()]).toEqual(['own', 'own', 'own'])
  expect([connection.model('OwnPatches'), (await Event.findOne()).data]).toEqual([Theirs, 'x'])
  expect(new Theirs().rollback).toBeTypeOf('function')
})

test.each([
  ['default names', patchHistory, {}, {}],
  ['models that were compiled apart', patchHistory, {}, { overwriteModels: true }],
  ['a name', patchHistory, { name: 'tenantRows', removePatches: true }, {}],
  ['commits', git, {}, {}],
  ['a shared collection of commits', git, { collectionName: 'tenantCommits' }, {}],
])(
  "tenants on separate collections never see each other's rows, with %s",
  async (title, plugin, options, compiling) => {
    const name = title.replaceAll(' ', '')
    const schema = new Schema({ _id: Number, v: String }).plugin(plugin, options)
    const [A, B] = ['a', 'b'].map((tenant) => db.connection.model(name, schema, `${tenant}_${name}`, compiling))
    await A.create({ _id: 1, v: 'of a' })
    await B.insertMany([1, 2].map((_id) => ({ _id, v: 'of b' })))
    const [ofA, ofB] = [await historyOf(A).list(1), await historyOf(B).list(1)]
    expect([ofA, ofB].map((page) => JSON.stringify(page).match(/of [ab]/g))).toEqual([['of a'], ['of b']])
    await expect(historyOf(A).at(1, ofB.entries[0]._id)).rejects.toMatchObject(failsWith('UNKNOWN_POINT'))
    await expect(historyOf(A).restore(2, 1)).rejects.toMatchObject(failsWith('UNKNOWN_POINT'))
    expect(await historyOf(A).verify()).toEqual({ checked: 1, drifted: [] })
    if (plugin === git) expect(await (await B.findById(1)).$git.log()).toMatchObject([{ _id: ofB.entries[0]._id }])
  },
)

test('an id that is a query matches nothing, also as an instance of a class, and digits are a revision', async () => {
  const Model = await db.model({ _id: {}, n: Number }, [patchHistory, git])
  await Model.create({ _id: 'a', n: 1 })
  await Model.updateOne({}, { n: 2 })
  const history = historyOf(Model)
  class Query {
    $ne = null
  }
  for (const id of [new Query(), { $ne: null }, new Map([['$ne', null]]), /a/, new (class {})()]) {
    expect([(await history.list(id)).entries, await Model.$git().withRefId(id).log()]).toEqual([[], []])
    await expect(history.restore(id, 1)).rejects.toMatchObject(failsWith('UNKNOWN_POINT'))
  }
  expect(await history.at('a', '2')).toEqual({ _id: 'a', n: 2 })
  expect(await history.diff('a', '1', '2')).toEqual([{ op: 'replace', path: '/n', value: 2 }])
  expect((await Model.$git().withRefId('a').checkout('1')).n).toBe(1)
  expect(await history.restore('a', '1')).toEqual({ _id: 'a', n: 1 })
})

test('a second application lays its options over the first, and excludes add up', async () => {
  const own = new mongoose.Mongoose().plugin(patchHistory, { excludes: ['pin'] })
  const schema = new own.Schema({ _id: Number, n: Number, pin: String, code: String })
  schema.plugin(patchHistory, { excludes: ['code'] }).plugin(patchHistory, { name: 'twice' })
  const Model = (await db.connect({}, own)).model('Again', schema)
  const document = await Model.create({ _id: 1, n: 1, pin: 'x', code: 'x' })
  await Model.updateOne({}, { n: 2 })
  await document.rollback((await db.raw('twice'))[0]._id)
  const ops = (await db.raw('twice')).map((row) => row.ops)
  expect(ops).toMatchObject([1, 2, 1].map((value) => [{ path: '/n', value }]))
})

test.each([
  ['its own rows', 'ofChild'],
  ["its base's rows", 'ofBase'],
])('a discriminator that applies the plugin again keeps its excludes in %s, also through the base', async (_, name) => {
  const Base = await db.model({ _id: Number, n: Number }, [[patchHistory, { name: 'ofBase' }]])
  const schema = new Schema({ pin: String }).plugin(patchHistory, { name, excludes: ['pin'] })
  const Child = Base.discriminator(name + Base.modelName, schema)
  await Child.create({ _id: 1, n: 1, pin: 'SECRET' })
  await Base.collection.insertOne({ _id: 2, __t: Child.modelName, pin: 'SECRET' })
  await Base.create({ _id: 3, n: 1 })
  await Base.updateMany({ n: 1 }, { n: 2 })
  expect(await historyOf(Base).backfill()).toEqual({ checked: 3, added: 1 })
  expect(await historyOf(Child).backfill()).toEqual({ checked: 2, added: 0 })
  await historyOf(Base).restore(1, 1)
  expect((await db.raw(Base))[0]).toMatchObject({ n: 1, pin: 'SECRET' })
  expect((await historyOf(Child).list(1)).entries.map(({ revision }) => revision)).toEqual([1, 2, 3])
  for (const Model of [Base, Child]) expect((await historyOf(Model).verify()).drifted).toEqual([])
  expect(JSON.stringify([await db.raw(Base.Patches), await db.raw(Child.Patches)])).not.toContain('SECRET')
})

test('each format declares its rows and its jobs, and a page follows its cursor', async () => {
  const Model = await db.model({ _id: Number, n: Number, pin: String }, [[patchHistory, { excludes: ['pin'] }], git])
  await Model.create({ _id: 1, n: 1 })
  await Model.updateOne({}, { n: 2 }, { trail: { actor: 'ann' } })
  const { histories, jobs } = registryOf(db.connection).find(({ model }) => model === Model)
  expect(Object.fromEntries(histories.map(({ format, records }) => [format, records(['pin'])]))).toEqual({
    patch: false,
    git: true,
  })
  for (const { side, layout, filter } of histories.flatMap((history) => history.sources())) {
    const wanted = { ...filter, [layout.id]: 1, [layout.revision]: 2, [`${layout.context}.actor`]: 'ann' }
    expect(await db.raw(side.name, wanted)).toHaveLength(1)
  }
  const { next: cursor } = await historyOf(Model).list(1, { limit: 1 })
  expect(await historyOf(Model).list(1, { cursor })).toMatchObject({ entries: [{ revision: 2 }], next: undefined })
  for (const { run } of jobs.filter(({ name }) => name === 'compact')) await run(Model, { keep: 0 })
  expect([(await db.raw(Model.Patches)).length, (await db.raw(Model.$git()._model)).length]).toEqual([1, 1])
})
