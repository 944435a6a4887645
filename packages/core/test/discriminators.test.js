import { definePlugin } from '@goosetrail/core'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const idle = definePlugin('idle', () => ({ scope: () => undefined }))

async function expectSeenThroughBase(Base, watcher) {
  await Base.insertMany([{ __t: 'Card', n: 1 }, { n: 1 }])
  await Base.updateMany({}, { n: 2 })
  await Base.discriminators.Card.deleteMany({})
  expect(watcher.changes.map(({ kind, before, after }) => [kind, (after ?? before).__t])).toEqual([
    ['create', 'Card'],
    ['update', 'Card'],
    ['delete', 'Card'],
  ])
}

test.each([
  ['no plugin', []],
  ['a plugin', [idle]],
])('the plugins of a schema.discriminator see writes through a base with %s', async (name, plugins) => {
  const watcher = spy()
  const schema = new mongoose.Schema({ n: Number }).discriminator('Card', new mongoose.Schema({}).plugin(watcher))
  for (const plugin of plugins) schema.plugin(plugin)
  await expectSeenThroughBase(db.connection.useDb(db.name).model('Base', schema, name), watcher)
})

test("a schema.discriminator shares its base's plugin, and does not get a second", async () => {
  const made = []
  const counted = definePlugin('counted', () => (target) => made.push(target.name) && {})
  const schema = new mongoose.Schema({}).plugin(counted).discriminator('Card', new mongoose.Schema({}))
  await db.connection.useDb(db.name).model('Base', schema).init()
  expect(made).toEqual(['Base'])
})

test('on another connection, the base refuses to go round a discriminator until that is compiled there', async () => {
  const watcher = spy()
  const [schema, card] = [new mongoose.Schema({ n: Number }), new mongoose.Schema({}).plugin(watcher)]
  db.connection.useDb(db.name).model('Base', schema, 'first').discriminator('Card', card)

  const Base = db.connection.useDb(db.name).model('Base', schema, 'second')
  for (const call of [() => Base.insertMany([{ __t: 'Card' }]), () => Base.deleteMany({}), () => Base.find()]) {
    await expect(call()).rejects.toMatchObject({ code: 'PLUGIN_MISSING', message: expect.stringContaining('Card') })
  }
  expect(await db.raw('second')).toEqual([])
  Base.discriminator('Card', card)
  await expectSeenThroughBase(Base, watcher)
})
