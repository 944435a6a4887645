import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'

const db = useDatabase()
const definition = {
  _id: Number,
  note: String,
  iban: String,
  card: { pin: String },
  items: [{ _id: false, code: String }],
}
const encryption = { fields: ['iban', 'card.pin', 'items.code'], secret: Buffer.alloc(32, 1) }
const refused = { code: expect.stringMatching(/^(HISTORY_BROKEN|PLAINTEXT_FOUND|DECRYPTION_FAILED)$/) }
const add = (path, value) => ({ op: 'add', path, value })
const stateOf = (_id, text) => ({ _id, iban: text, card: { pin: text }, items: [{ code: text }] })

let Model
let lastId = 0
beforeAll(async () => {
  Model = await db.model(definition, [[fieldEncryption, encryption], patchHistory, git])
})

test.each([
  ['a plain value', [add('/iban', 'made up')]],
  ['a move', [add('/x', 'made up'), { op: 'move', from: '/x', path: '/iban' }]],
  ['a copy to a parent', [add('/x', { pin: 'made up' }), { op: 'copy', from: '/x', path: '/card' }]],
  ['a move to the root', [add('/0', { iban: 'made up' }), { op: 'move', from: '/0', path: '' }]],
  ['a move to the end of an array', [add('/x', { code: 'made up' }), { op: 'move', from: '/x', path: '/items/-' }]],
  ['a copy to a plain field', [{ op: 'copy', from: '/iban', path: '/note' }]],
  ['the end of an array', [add('/items/-', { code: 'made up' })]],
  ['another spelling of a position', [add('/items/0e0', { code: 'made up' })]],
  ['a dotted key', [add('/card.pin', 'made up')]],
  ['a wrapped document', [add('/_doc', { iban: 'made up' })]],
  ['a snapshot', [], { __states: { after: { iban: 'made up' } } }],
  ['a dotted key in a snapshot', [], { __states: { after: { 'card.pin': 'made up' } } }],
])('a row that passes for an old one gets nothing past encryption by %s', async (_, ops, fields = {}) => {
  const _id = ++lastId
  await Model.create(stateOf(_id, 'one'))
  await Model.updateOne({ _id }, stateOf(_id, 'two'))
  const edit = async ({ collection }, ref, path) => {
    const update = { $push: { [path]: { $each: ops } }, $unset: { __trail: 1 }, $set: fields }
    await collection.updateOne({ ...ref, revision: 1 }, { $unset: { snapshot: 1 } })
    return (await collection.findOneAndUpdate({ ...ref, revision: 1 }, update))._id
  }
  const patch = await edit(Model.Patches, { ref: _id }, 'ops')
  const commit = await edit(Model.$git()._model, { refId: _id }, 'patch.ops')
  const [document, stored] = [await Model.findById(_id), await db.raw(Model, { _id })]

  await expect(historyOf(Model).at(_id, patch, { trustOldRows: true })).rejects.toMatchObject(refused)
  await expect(historyOf(Model).restore(_id, patch, { trustOldRows: true })).rejects.toMatchObject(refused)
  await expect(document.rollback(patch)).rejects.toMatchObject(refused)
  await expect(document.$git.checkout(commit)).rejects.toMatchObject(refused)
  expect(await db.raw(Model, { _id })).toEqual(stored)
})

test('checksums that were made for an edited row do not vouch for it', async () => {
  const Twin = await db.model(definition, [patchHistory])
  await Twin.create({ _id: 100, iban: 'made up' })
  await Model.create({ _id: 100, iban: 'one' })
  const [{ __trail }] = await db.raw(Twin.Patches)
  const ops = [add('/items', []), add('/x', 'made up'), { op: 'move', from: '/x', path: '/iban' }]
  await Model.Patches.collection.updateOne({ ref: 100 }, { $set: { ops, '__trail.checksums': __trail.checksums } })
  await expect(historyOf(Model).restore(100, 1)).rejects.toMatchObject(refused)
  expect((await Model.findById(100)).iban).toBe('one')
})

test("a commit that passes for a custom patcher's must be sealed as a whole", async () => {
  const document = await Model.create({ _id: 101, iban: 'one' })
  const patch = { type: 'json-patch', ops: [add('', { _id: 101, iban: 'made up' })] }
  const update = { $set: { patch, __trail: { opaque: true } }, $unset: { snapshot: 1 } }
  await Model.$git()._model.collection.updateOne({ refId: 101 }, update)
  await expect(document.$git.checkout('HEAD')).rejects.toMatchObject(refused)
})

test('rows from before a field was encrypted are read during the migration and after it', async () => {
  function compile(options) {
    const schema = new mongoose.Schema(definition).plugin(patchHistory)
    if (options) schema.plugin(fieldEncryption, { ...encryption, ...options })
    return db.connection.model('Migrated', schema, undefined, { overwriteModels: true })
  }
  const Plain = compile()
  await Plain.create(stateOf(1, 'one'))
  await Plain.updateOne({}, stateOf(1, 'two'))
  const old = { ref: 2, date: new Date(0), ops: [add('/items', []), add('/items/-', { code: 'old' })] }
  const { insertedId } = await Plain.Patches.collection.insertOne(old)
  const read = (model) => Promise.all([historyOf(model).at(1, 1), historyOf(model).at(2, insertedId)])
  const states = [stateOf(1, 'one'), { _id: 2, items: [{ code: 'old' }] }]

  const Migrating = compile({ allowPlaintext: true })
  expect(await read(Migrating)).toEqual(states)
  await encryptionOf(Migrating).migrate()
  expect(await read(compile({}))).toEqual(states)
  expect(JSON.stringify(await db.raw(Plain.Patches))).not.toMatch(/"(one|two|old)"/)
})

test.each([
  ['null', { $set: { '__trail.checksums': null } }],
  ['missing', { $unset: { '__trail.checksums': 1 } }],
])('a row whose checksums are %s is refused', async (_, edit) => {
  const _id = ++lastId
  await Model.create(stateOf(_id, 'one'))
  await Model.updateOne({ _id }, { note: 'two' })
  const made = { $push: { ops: { op: 'remove', path: '/iban' } } }
  await Model.Patches.collection.updateOne({ ref: _id, revision: 1 }, { ...edit, ...made })

  await expect(historyOf(Model).list(_id)).rejects.toMatchObject(refused)
  await expect(historyOf(Model).blame(_id)).rejects.toMatchObject(refused)
  await expect(historyOf(Model).restore(_id, 1)).rejects.toMatchObject(refused)
})
