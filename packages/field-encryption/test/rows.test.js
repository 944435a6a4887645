import { archiveOf, archiver } from '@goosetrail/archiver'
import { registryOf } from '@goosetrail/core/internal'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, isSealed, key, sentBy, twin } from './support.js'

const db = useDatabase()
const secret = key(1)
const definition = () => ({
  _id: Number,
  name: String,
  email: String,
  salary: Number,
  cards: [{ _id: false, pin: String }],
  byName: { type: Map, of: new mongoose.Schema({ pin: String }, { _id: false }) },
})
const fields = ['email', 'salary', 'cards.pin', 'byName.$*.pin']
const ann = {
  _id: 1,
  name: 'Ann',
  email: 'hush-1',
  salary: 5,
  cards: [{ pin: 'hush-2' }],
  byName: { a: { pin: 'hush-3' } },
}

/** The application as it is deployed with these options of encryption. */
async function deploy(name, options, recorders = [patchHistory, archiver, logHistory, mongooseTracker]) {
  const schema = new mongoose.Schema(definition())
  for (const plugin of recorders) schema.plugin(...[plugin].flat())
  if (options) schema.plugin(fieldEncryption, { secret, ...options })
  const Model = db.connection.useDb(db.name).model(name, schema)
  await Model.init()
  return Model
}

test('a filter on an encrypted value through a row model is refused, and nothing of it is sent', async () => {
  const Model = await deploy('Filtered', { fields, searchable: ['email'] }, [
    patchHistory,
    archiver,
    [logHistory, { singleCollection: true }],
  ])
  const Open = Model.db.model(
    'Open',
    new mongoose.Schema({ email: String }).plugin(logHistory, { singleCollection: true }),
  )
  await Open.init()
  await Promise.all([Model.create(ann), Open.create({ email: 'a' })])
  await Promise.all([Model.updateOne({}, { name: 'Bea' }), Open.updateOne({}, { email: 'b' })])
  const [Archive, { Patches }, Log] = [archiveOf(Model).model, Model, Model.db.model('LogHistory')]
  const email = 'hush-1'
  const refused = [
    [Archive, { email }],
    [Archive, { $nor: [{ cards: { $elemMatch: { pin: 'hush-2' } } }] }],
    [Archive, { 'byName.a.pin': 'hush-3' }],
    [Archive, { $expr: { $eq: ['$email', email] } }],
    [Patches, { ops: { $elemMatch: { path: '/email', value: email } } }],
    [Patches, { 'ops.path': '/cards', 'ops.value.pin': 'hush-2' }],
    [Patches, { 'ops.value': email }],
    [Log, { 'logs.field_name': 'email', 'logs.to_value': email }],
    [Log, { model: 'Filtered', 'updated_doc.email': email }],
  ]
  const sent = await sentBy(db, async () => {
    for (const [Rows, filter] of refused) {
      for (const call of [
        () => Rows.find(filter),
        () => Rows.find(filter).cursor().next(),
        () => Rows.countDocuments(filter),
        () => Rows.distinct('_id', filter),
        () => Rows.updateMany(filter, { $set: { _id: undefined } }),
        () => Rows.findOneAndDelete(filter),
        () => Rows.deleteMany(filter),
        () => Rows.bulkWrite([{ deleteMany: { filter } }]),
        () => Rows.aggregate([{ $match: filter }]),
      ])
        expect([filter, (await failure(call)).code]).toEqual([filter, 'ENCRYPTED_FIELD'])
    }
    const renamed = Archive.aggregate().project({ to: '$email' }).match({ to: email })
    expect((await failure(renamed)).message).toMatch(/^Filtered\.email is encrypted/)
  })
  expect(sent).not.toContain('hush')

  expect(await Archive.countDocuments({ name: 'Ann', email: { $exists: true } })).toBe(1)
  expect(await Archive.aggregate().project({ email: '$name' }).match({ email: 'Ann' })).toHaveLength(1)
  expect(await Patches.countDocuments({ 'ops.path': '/email' })).toBe(1)
  expect(await Patches.countDocuments({ ops: { $elemMatch: { path: '/name', value: 'Bea' } } })).toBe(1)
  expect(
    await Patches.aggregate().unwind('ops').match({ 'ops.path': '/name' }).match({ 'ops.value': 'Bea' }),
  ).toHaveLength(1)
  expect(await Log.countDocuments({ model: 'Open', 'logs.field_name': 'email', 'logs.to_value': 'b' })).toBe(1)
})

test('so is one on the rows of /trace and /git, whatever their keys are called', async () => {
  const trace = [mongooseHistoryTrace, { changeTransform: { path: 'field', to: 'after' } }]
  const Model = await deploy('Traced', { fields }, [trace, [git, { patcher: 'json-patch', collectionName: 'commits' }]])
  await Model.create(ann)
  await Model.updateOne({}, { name: 'Bea' })
  const [Trace, Commits] = [Model.db.model('historyLogs'), Model.db.model('commits')]
  for (const query of [
    Trace.find({ 'changes.field': 'email', 'changes.after': 'hush-1' }),
    Trace.find({ 'changes.after': 'hush-1' }),
    Commits.find({ 'patch.ops': { $elemMatch: { path: '/email', value: 'hush-1' } } }),
    Commits.find({ 'snapshot.email': 'hush-1' }),
  ])
    expect([query.getFilter(), (await failure(query)).code]).toEqual([query.getFilter(), 'ENCRYPTED_FIELD'])
  expect(await Trace.countDocuments({ changes: { $elemMatch: { field: 'name', after: 'Bea' } } })).toBe(1)
  expect(await Trace.countDocuments({ 'changes.field': 'email' })).toBe(1)
  expect(await Commits.countDocuments({ 'patch.ops': { $elemMatch: { path: '/name', value: 'Bea' } } })).toBe(1)
})

test("the model's jobs are in core's registry", async () => {
  const Model = await deploy('Jobs', { fields }, [])
  await Model.create({ _id: 1, email: 'a' })
  const [{ jobs }] = registryOf(Model.db)
  expect(jobs.map(({ name }) => name)).toEqual(['keys status', 'keys migrate'])
  expect(await Promise.all(jobs.map(({ run }) => run(Model, {})))).toMatchObject([
    { keys: { default: 1 } },
    { scanned: 1 },
  ])
})

test('a row with plain checksums is read, and sealed by a migration, only under allowPlaintext', async () => {
  const Before = await deploy('Older', undefined, [patchHistory])
  await Before.create({ _id: 1, name: 'Ann' })
  const Strict = await deploy('Older', { fields }, [patchHistory])
  expect(await failure(historyOf(Strict).at(1, 1))).toMatchObject({
    code: 'PLAINTEXT_FOUND',
    message: expect.stringContaining('allowPlaintext'),
  })
  expect(await encryptionOf(Strict).migrate()).toMatchObject({ migrated: 0, problems: [{ code: 'PLAINTEXT_FOUND' }] })
  const During = await deploy('Older', { fields, allowPlaintext: true }, [patchHistory])
  expect((await historyOf(During).at(1, 1)).name).toBe('Ann')
  expect(await encryptionOf(During).migrate()).toMatchObject({ migrated: 1, left: 0 })
  expect((await historyOf(Strict).at(1, 1)).name).toBe('Ann')
})

test('a field that has left `fields` fails with its name, and its value stays', async () => {
  const Model = await deploy('Dropped', { fields, searchable: ['email'] })
  await Model.create(ann)
  await Model.updateOne({}, { email: 'hush-4', 'cards.0.pin': 'hush-5', 'byName.a.pin': 'hush-6' })
  const stored = await db.raw(Model)
  for (const path of ['email', 'cards.pin', 'byName.$*.pin']) {
    const After = await deploy('Dropped', { fields: fields.filter((each) => each !== path) })
    const own = path.replace('$*', 'a')
    for (const call of [
      () => After.findOne(),
      () => After.find().lean(),
      () => After.distinct(own),
      () => After.aggregate([{ $group: { _id: `$${own}` } }]),
      () => After.aggregate([{ $project: { whole: '$$ROOT' } }]),
      () => After.hydrate(stored[0]),
      () => historyOf(After).at(1, 1),
      () => historyOf(After).restore(1, 1),
      () => archiveOf(After).versions(1),
      () => logsOf(After, 'log-history').find({ id: 1 }),
    ]) {
      const { code, message } = await failure(call)
      expect([String(call), code, message.split(' ')[0]]).toEqual([String(call), 'CIPHERTEXT_FOUND', `Dropped.${path}`])
    }
    expect(await After.findOne({}, 'name salary')).toMatchObject({ name: 'Ann', salary: 5 })
  }
  expect(await db.raw(Model)).toEqual(stored)

  const connection = (await db.connect()).plugin(fieldEncryption, { fields: ['other'], secret: key(2) })
  const Global = connection.model('Dropped', new mongoose.Schema(definition()))
  expect((await failure(Global.findOne())).message).toMatch(/^Dropped\.email holds/)
})

test("ciphertext is no error where it is the application's own data, or another model's", async () => {
  const Model = await db.model({ _id: Number, email: String }, [[fieldEncryption, { fields: ['email'], secret }]])
  await Model.create({ _id: 1, email: 'a' })
  const [copy] = await db.raw(Model)
  const Other = await db.model({ _id: Number, pin: String, email: String, copy: Object }, [
    [fieldEncryption, { fields: ['pin'], secret }],
  ])
  await Other.create({ _id: 1, email: 'b', copy })
  expect(isSealed((await Other.findOne().lean()).copy.email)).toBe(true)
  const joined = await Other.aggregate([
    { $project: { email: 1 } },
    { $lookup: { from: Model.collection.name, pipeline: [], as: 'all' } },
  ])
  expect(joined).toMatchObject([{ email: 'b', all: [{ email: 'a' }] }])
  const Removed = twin(Model, { _id: Number, pin: String }, [[fieldEncryption, { fields: ['pin'], secret }]])
  expect((await Removed.findOne())._id).toBe(1)
})

test.each([
  ['Some', ['email', 'cards.pin']],
  ['All', fields],
])('migrate decrypts fields in place, histories included: %s', async (name, decrypt) => {
  const Before = await deploy(name, { fields, searchable: ['email'] })
  await Before.create(ann)
  await Before.updateOne({}, { email: 'hush-4', salary: 6, 'cards.0.pin': 'hush-5' })
  const read = async (Model) => [
    await Model.findById(1, '-history').lean(),
    await historyOf(Model).at(1, 1),
    await archiveOf(Model).versions(1),
    await logsOf(Model, 'log-history').find({ id: 1 }),
    await logsOf(Model, 'tracker').find({ id: 1 }),
  ]
  const During = await deploy(name, { fields, searchable: ['email'], decrypt })
  await During.create({ _id: 2, email: 'new' })
  expect((await db.raw(During))[1].email).toBe('new')
  expect(await During.countDocuments({ email: { $in: ['hush-4', 'new'] } })).toBe(2)
  const expected = readable(await read(Before))
  expect(await encryptionOf(During).migrate()).toMatchObject({ left: 0 })
  expect(await encryptionOf(During).status()).toMatchObject({ pending: 0, blocked: 0 })

  const kept = fields.filter((path) => !decrypt.includes(path))
  const After = await deploy(name, kept.length > 0 && { fields: kept })
  const [stored] = await db.raw(After)
  expect([stored.email, stored.cards, isSealed(stored.salary)]).toEqual([
    'hush-4',
    [{ pin: 'hush-5' }],
    kept.length > 0,
  ])
  expect(readable(await read(After))).toEqual(expected)
  await historyOf(After).restore(1, 1)
  expect(await After.findOne({ email: 'hush-1' }).lean()).toMatchObject(ann)
  expect((await historyOf(After).verify()).drifted).toEqual([])
})
