import { archiveOf, archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose

/** The rows of every collection but the model's own. */
async function rowsOf(Model) {
  const collections = await Model.db.db.collections()
  const sides = collections.filter(({ collectionName }) => collectionName !== Model.collection.name)
  return (await Promise.all(sides.map((side) => side.find().toArray()))).flat()
}

test.each([
  ['patchHistory', patchHistory, 'excludes', (Model, id) => historyOf(Model).list(id)],
  ['logHistory', logHistory, 'redact', (Model, id) => logsOf(Model).find({ id })],
  ['archiver', archiver, 'excludes', (Model, id) => archiveOf(Model).versions(id)],
])("%s keeps a base's and a discriminator's lists, and both read the rows", async (name, plugin, list, read) => {
  const connection = db.connection.useDb(`${db.name}_${name}`)
  const Base = connection.model(
    'Base',
    new Schema({ n: Number, password: String }).plugin(plugin, { [list]: ['password'] }),
  )
  const Admin = Base.discriminator('Admin', new Schema({ pin: String }).plugin(plugin, { [list]: ['pin'] }))
  await Promise.all([Base.init(), Admin.init()])
  const plain = await Base.create({ n: 0, password: 'MARKER' })
  const admin = await Admin.create({ n: 0, password: 'MARKER', pin: 'MARKER' })
  await Base.updateMany({}, { n: 1, password: 'MARKER 2' })
  await Admin.updateOne({}, { n: 2, pin: 'MARKER 2' })
  await Base.updateOne({ _id: plain._id }, { n: 2 })

  const rows = await rowsOf(Base)
  const counts = []
  for (const [Model, { _id }] of [
    [Base, plain],
    [Admin, admin],
    [Base, admin],
  ]) {
    const found = await read(Model, _id)
    counts.push((Array.isArray(found) ? found : found.entries).length)
  }
  await connection.dropDatabase()
  expect(JSON.stringify(rows)).not.toContain('MARKER')
  expect(rows.length).toBeGreaterThanOrEqual(4)
  expect(counts).toEqual(Array(3).fill(rows.length / 2))
})

test("a discriminator's soft delete adds a stamp to its base's, and the base's trash has both", async () => {
  const Base = await db.model({ _id: Number }, [[softDelete, { deletedAt: false, deletionId: true }]])
  const Stamped = Base.discriminator('Stamped', new Schema({ _id: Number }).plugin(softDelete, { deletedAt: true }))
  await Promise.all([Base.create({ _id: 1 }), Stamped.create({ _id: 2 })])
  await Base.deleteMany()
  expect((await db.raw(Base)).map(({ deleted, deletedAt }) => [deleted, Boolean(deletedAt)])).toEqual([
    [true, false],
    [true, true],
  ])
  expect(await Base.countDocuments()).toBe(0)
  await trashOf(Base).restore((await db.raw(Base))[0].deletionId)
  expect((await db.raw(Base)).map(({ deleted, deletedAt }) => [deleted, Boolean(deletedAt)])).toEqual([
    [undefined, false],
    [undefined, false],
  ])
})

test("a discriminator's encryption adds its fields to its base's", async () => {
  const secret = 'a passphrase that is long enough for a test'
  const Base = await db.model({ email: String }, [[fieldEncryption, { fields: ['email'], secret }]])
  const Card = Base.discriminator(
    'Card',
    new Schema({ pin: String }).plugin(fieldEncryption, { fields: ['pin'], secret }),
  )
  const values = { email: 'MARKER', pin: 'MARKER' }
  await Promise.all([Card.create(values), Base.insertMany([{ __t: 'Card', ...values }])])
  expect(JSON.stringify(await db.raw(Base))).not.toContain('MARKER')
  expect(await Base.find().lean()).toMatchObject([values, values])
})

test("a base's jobs and restores keep to a discriminator's `excludes`", async () => {
  const connection = db.connection.useDb(`${db.name}_jobs`)
  const withRecorders = (schema, options) => schema.plugin(patchHistory, options).plugin(archiver, options)
  const Base = connection.model('Base', withRecorders(new Schema({ _id: Number, n: Number })))
  const Admin = Base.discriminator(
    'Admin',
    withRecorders(new Schema({ _id: Number, pin: String }), { excludes: ['pin'] }),
  )
  await Promise.all([Base.init(), Admin.init()])
  await Base.collection.insertOne({ _id: 1, __t: 'Admin', pin: 'MARKER' })
  await Admin.create({ _id: 2, n: 0, pin: 'MARKER' })
  await Admin.updateOne({ _id: 2 }, { n: 1 })
  await historyOf(Base).backfill()
  await historyOf(Admin).backfill()
  const verified = await Promise.all([Base, Admin].map((Model) => historyOf(Model).verify()))
  const pins = []
  for (const restore of [() => historyOf(Base).restore(2, 1), () => archiveOf(Base).restore(2, 1)]) {
    await restore()
    pins.push((await Base.collection.findOne({ _id: 2 })).pin)
  }
  const rows = await rowsOf(Base)
  await connection.dropDatabase()
  expect(JSON.stringify(rows)).not.toContain('MARKER')
  expect(verified).toMatchObject([{ drifted: [] }, { checked: 2, drifted: [] }])
  expect(pins).toEqual(['MARKER', 'MARKER'])
})
