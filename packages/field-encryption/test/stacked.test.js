import { archiveOf, archiver } from '@goosetrail/archiver'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, key } from './support.js'

const db = useDatabase()
const fields = ['email', 'salary', 'cards.number']
const secret = 'some secret key'

/** The application as it is deployed with this encryption. */
async function deploy(name, encryption) {
  const schema = new mongoose.Schema({
    _id: Number,
    name: String,
    email: String,
    salary: Number,
    cards: [{ number: String }],
  })
  const plugins = [patchHistory, archiver, logHistory, mongooseTracker, softDelete, [modifiedAt, ['email']], encryption]
  for (const plugin of plugins.filter(Boolean)) schema.plugin(...[plugin].flat())
  const Model = db.connection.useDb(db.name).model(name, schema)
  await Model.init()
  return Model
}

async function everything(name) {
  const collections = (await db.connection.db.collections()).filter(({ collectionName }) =>
    collectionName.includes(name),
  )
  const contents = await Promise.all(
    collections.map(async ({ collectionName }) => [collectionName, await db.raw(collectionName)]),
  )
  return Object.fromEntries(contents)
}

const counts = (all) =>
  Object.fromEntries(Object.entries(all).map(([name, rows]) => [name, [rows.length, rows[0]?.history?.length]]))
const SECRETS = /hush|98765[45]\b/

test.each([
  ['plain', undefined, { allowPlaintext: true }],
  ['keyed', [fieldEncryption, { fields, keys: { a: key(1) } }], { keys: { a: key(1), b: key(2) } }],
  ['marked', [legacy, { fields, secret }], { legacy: { secret } }],
])(
  'the histories of a %s collection survive a move to a new key, and hold only ciphertext',
  async (name, before, bridge) => {
    const Before = await deploy(name, before)
    await Before.create({ _id: 1, name: 'Ann', email: 'hush-1', salary: 987654, cards: [{ number: 'hush-card' }] })
    await Before.updateOne(
      { _id: 1 },
      { email: 'hush-2', $inc: { salary: 1 }, $push: { cards: { number: 'hush-spare' } } },
    )
    const written = await everything(name)
    expect(SECRETS.test(JSON.stringify(written))).toBe(!before)
    await Before.updateOne({ _id: 1 }, { email: 'hush-2', 'cards.0.number': 'hush-card' })
    expect(counts(await everything(name))).toEqual(counts(written))
    expect(Object.keys(written).length).toBeGreaterThanOrEqual(4)

    const final = { fields, searchable: ['email'], keys: { b: key(2) }, activeKey: 'b', indexKey: key(3) }
    const During = await deploy(name, [fieldEncryption, { ...final, ...bridge }])
    expect(await encryptionOf(During).migrate()).toMatchObject({ left: 0 })
    const { keys, pending, blocked } = await encryptionOf(During).status()
    expect([Object.keys(keys), pending, blocked]).toEqual([['b'], 0, 0])
    const migrated = await everything(name)
    expect(counts(migrated)).toEqual(counts(written))
    expect(readable(migrated)).not.toMatch(SECRETS)

    const After = await deploy(name, [fieldEncryption, final])
    const first = { email: 'hush-1', salary: 987654, cards: [{ number: 'hush-card' }] }
    expect(await historyOf(After).at(1, 1)).toMatchObject(first)
    expect(JSON.stringify(await archiveOf(After).versions(1))).toContain('hush-1')
    for (const format of ['log-history', 'tracker'])
      expect(JSON.stringify(await logsOf(After, format).find({ id: 1 }))).toContain('hush-2')
    await historyOf(After).restore(1, 1)
    expect(await After.findOne({ email: 'hush-1' }).lean()).toMatchObject(first)
    await archiveOf(After).move({ email: 'hush-1' })
    expect((await archiveOf(After).restore(1)).salary).toBe(987654)
    await After.deleteOne({ email: 'hush-1' })
    expect((await historyOf(After).verify()).drifted).toEqual([])
    expect(readable(await everything(name))).not.toMatch(SECRETS)
  },
)

test('under a wrong key a recorded write changes nothing', async () => {
  const Right = await deploy('wrong', [fieldEncryption, { fields, secret: key(1) }])
  const Wrong = await deploy('wrong', [fieldEncryption, { fields, secret: key(2) }])
  await Right.create({ _id: 1, email: 'hush' })
  const before = await everything('wrong')
  for (const call of [
    () => Wrong.updateOne({ _id: 1 }, { email: 'other' }),
    () => Wrong.updateMany({}, { email: 'other' }),
    () => Wrong.replaceOne({ _id: 1 }, { email: 'other' }),
    () => Wrong.deleteOne({ _id: 1 }, { softDelete: false }),
  ])
    expect((await failure(call)).code).toBe('DECRYPTION_FAILED')
  expect(await everything('wrong')).toEqual(before)
})

test("a log's context that is missing or redacted inside an encrypted value is no plaintext", async () => {
  const Model = await db.model({ name: String, address: { city: String, zip: String } }, [
    [fieldEncryption, { fields: ['address'], secret: key(1) }],
    [logHistory, { contextFields: ['address.city', 'address.zip'], redact: ['address.zip'] }],
  ])
  await Model.create([{ name: 'none' }, { address: { zip: '1' } }, { address: { city: 'c' } }])
  expect(await encryptionOf(Model).migrate()).toMatchObject({ migrated: 0, left: 0, problems: [] })
})
