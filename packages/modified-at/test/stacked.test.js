import { archiveOf, archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacyEncryption } from '@goosetrail/field-encryption/legacy'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { moved, stampsAfter } from './moved.js'

const db = useDatabase()
const one = { _id: 1 }
const secret = Buffer.alloc(32, 7)

test('stamps agree with patch history, make none of their own, and follow a restore', async () => {
  const definition = { _id: Number, name: String, age: Number, items: [{ _id: Number, qty: Number }] }
  const Model = await db.model(definition, [[modifiedAt, ['name', 'age', 'items.$.qty']], patchHistory])
  await Model.create({ _id: 1, name: 'Ann', age: 1, items: [{ _id: 1, qty: 1 }] })
  await Model.updateOne(one, { name: 'Bo', 'items.0.qty': 2 })
  await Model.updateOne(one, { name: 'Bo', age_modifiedAt: new Date(5), items: [{ _id: 1, qty: 2 }] })

  const [[raw], rows] = await Promise.all([db.raw(Model), db.raw(Model.Patches)])
  expect(rows).toHaveLength(2)
  expect([raw.name_modifiedAt, raw.items[0].qty_modifiedAt]).toEqual([rows[1].date, rows[1].date])
  expect(JSON.stringify(rows.map(({ ops }) => ops))).not.toContain('modifiedAt')
  expect(await stampsAfter(db, Model, () => historyOf(Model).restore(1, rows[0]._id))).toEqual({
    moved: ['1:items.0.qty', '1:name'],
    kept: ['1:age'],
  })
  await Model.deleteOne(one)
  expect(await moved(db, Model, () => historyOf(Model).restore(1, rows[1]._id))).toContain('1:name')
})

test('a restore from the archive stamps what it changes, and a moved document comes back with its stamps', async () => {
  const Model = await db.model({ _id: Number, name: String, age: Number }, [[modifiedAt, ['name', 'age']], archiver])
  await Model.create({ _id: 1, name: 'Ann', age: 1 })
  await Model.updateOne(one, { name: 'Bo' })
  expect(await stampsAfter(db, Model, () => archiveOf(Model).restore(1))).toEqual({
    moved: ['1:name'],
    kept: ['1:age'],
  })
  await archiveOf(Model).move(one)
  expect(await stampsAfter(db, Model, () => archiveOf(Model).restore(1))).toEqual({
    moved: [],
    kept: ['1:age', '1:name'],
  })
})

test.each([
  ['random', [fieldEncryption, { fields: ['pin', 'card.number'], secret }]],
  ['searchable', [fieldEncryption, { fields: ['pin', 'card.number'], searchable: ['pin', 'card.number'], secret }]],
  ['legacy', [legacyEncryption, { fields: ['pin'], secret: 'some secret' }]],
])('%s ciphertext is judged on its plaintext', async (_, encryption) => {
  const definition = { _id: Number, name: String, pin: Number, card: { number: String, label: String } }
  const Model = await db.model(definition, [[modifiedAt, ['name', 'pin', 'card']], encryption])
  const card = { number: '4111', label: 'a' }
  const update = (values) => moved(db, Model, () => Model.updateOne(one, values))
  expect(await moved(db, Model, () => Model.create({ _id: 1, pin: 1234, card }))).toEqual(['1:card', '1:pin'])
  expect((await db.raw(Model))[0].pin).not.toBe(1234)
  expect(await update({ pin: 1234, card })).toEqual([])
  expect(await update({ 'card.number': '4111', name: 'Ann' })).toEqual(['1:name'])
  expect(await update({ 'card.label': 'b', pin: 1 })).toEqual(['1:card', '1:pin'])
  expect(await update({ card: { label: 'b' } })).toEqual(['1:card'])
  expect(await update({ card: { label: 'b' } })).toEqual([])
  const doc = await Model.findOneAndUpdate(one, { pin: 2 }, { returnDocument: 'after' })
  expect([doc.pin, doc.pin_modifiedAt]).toEqual([2, (await db.raw(Model))[0].pin_modifiedAt])
  expect(await update({ $unset: { pin: 1 } })).toEqual(['1:pin'])
  expect(await db.commands(() => Model.updateOne(one, { name: 'Bo' }))).toEqual(['update'])
})

test('a predicate gets plaintext, and a stamp cannot be inside an encrypted value', async () => {
  const definition = () => ({ _id: Number, card: { number: String } })
  const encryption = [fieldEncryption, { fields: ['card'], secret }]
  const Model = await db.model(definition(), [
    encryption,
    [modifiedAt, { visaAt: ({ card }) => card.number[0] === '4' }],
  ])
  await Model.create({ _id: 1, card: { number: '5' } })
  expect(await moved(db, Model, () => Model.updateOne(one, { 'card.number': '4' }))).toEqual(['1:visaAt'])
  await expect(db.model(definition(), [[modifiedAt, ['card.number']], encryption])).rejects.toMatchObject({
    code: 'PLUGIN_CONFLICT',
  })
})

test("soft delete's flag can be watched, and a hidden document is not stamped", async () => {
  const Model = await db.model({ _id: Number, name: String }, [[modifiedAt, ['name', 'deleted']], softDelete])
  await Model.create([1, 2, 3].map((_id) => ({ _id, name: 'Ann' })))
  const deleting = async () => expect(await Model.deleteOne(one)).toEqual({ acknowledged: true, deletedCount: 1 })
  expect(await moved(db, Model, deleting)).toEqual(['1:deleted'])
  expect(await moved(db, Model, async () => (await Model.findById(2)).deleteOne())).toEqual(['2:deleted'])
  expect(await moved(db, Model, () => Model.updateMany({}, { name: 'Bo' }))).toEqual(['3:name'])
})
