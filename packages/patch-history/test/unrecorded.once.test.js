import { targetOf } from '@goosetrail/core'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { patchHistory as audit } from '@goosetrail/patch-history/audit'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, onTestFinished, test, vi } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose
const entryPoints = [
  ['patchHistory', patchHistory, { trackOriginalValue: true, includes: { pin: String, auth: {} } }],
  ['audit', audit, { trackOriginalValue: true }],
  ['git', git, { snapshotWindow: 1 }],
]
const rowsOf = (Model) => db.raw(Model.Patches ?? Model.$git()._model)

test.each(entryPoints)('%s keeps trail: false values out of rows, and a restore leaves them', async (_, ...plugin) => {
  const hidden = { type: String, trail: false }
  const definition = {
    _id: Number,
    n: Number,
    pin: hidden,
    auth: { user: String, hash: hidden },
    items: [new Schema({ _id: Number, code: hidden })],
    byName: { type: Map, of: new Schema({ n: Number, code: hidden }, { _id: false }) },
  }
  const Model = await db.model(definition, [plugin], { timestamps: true })
  const secrets = (text) => ({
    pin: text,
    auth: { user: 'ann', hash: text },
    items: [{ _id: 1, code: text }],
    byName: { a: { n: 1, code: text } },
  })
  await Model.create({ _id: 1, n: 1, ...secrets('SECRET1') })
  await Model.collection.insertMany([2, 3].map((_id) => ({ _id, n: 1, ...secrets('SECRET1') })))
  await Model.updateOne({ _id: 1 }, secrets('SECRET2'))
  expect(await rowsOf(Model)).toHaveLength(1)

  await Model.updateMany({ _id: { $lt: 3 } }, { n: 2, ...secrets('SECRET3') })
  const history = historyOf(Model)
  await history.backfill()
  await history.restore(1, 1)
  expect((await db.raw(Model))[0]).toMatchObject({ n: 1, ...secrets('SECRET3') })
  await Model.deleteOne({ _id: 2 })
  expect(await history.verify({ settleMs: 0 })).toEqual({ checked: 3, drifted: [] })
  expect(JSON.stringify(await rowsOf(Model))).not.toContain('SECRET')
})

test.each(entryPoints)('%s brings back no value from before a path had trail: false', async (name, plugin, options) => {
  const compile = (pin) => {
    const schema = new Schema({ _id: Number, n: Number, pin }).plugin(plugin, options)
    return db.connection.model(`Later${name}`, schema, undefined, { overwriteModels: true })
  }
  await compile(String).create({ _id: 1, n: 1, pin: 'SECRET' })
  const Model = compile({ type: String, trail: false })
  const history = historyOf(Model)
  expect((await history.verify({ repair: true, settleMs: 0 })).drifted).toEqual([1])
  await Model.updateOne({}, { n: 2, pin: 'live' })
  const [first, ...later] = await rowsOf(Model)
  expect(JSON.stringify(later)).not.toMatch(/SECRET|live/)
  expect(await history.at(1, 1)).toEqual({ _id: 1, n: 1, ...(plugin === git && { __v: 0 }) })

  const document = await Model.findById(1)
  if (document.$git) expect((await document.$git.checkout(first._id)).toObject()).toEqual({ _id: 1, n: 1, __v: 0 })
  await (document.rollback ? document.rollback(first._id) : history.restore(1, 1))
  expect(await db.raw(Model)).toMatchObject([{ n: 1, pin: 'live' }])
  await history.compact({ keep: 0 })
  expect(JSON.stringify(await rowsOf(Model))).not.toContain('SECRET')
  expect((await history.verify()).drifted).toEqual([])
})

test('a restore leaves each live value with its element, also where elements have no _id', async () => {
  const items = [{ _id: false, name: String, code: { type: String, trail: false } }]
  const Model = await db.model({ _id: Number, items }, [patchHistory])
  await Model.create({ _id: 1, items: [...'abc'].map((name) => ({ name, code: `of ${name}` })) })
  await Model.updateOne({}, { 'items.1.name': 'edited' })
  await historyOf(Model).restore(1, 1)
  await Model.updateOne({}, { $pop: { items: -1 } })
  await historyOf(Model).restore(1, 1)
  expect((await db.raw(Model))[0].items).toEqual([
    { name: 'a' },
    { name: 'b', code: 'of b' },
    { name: 'c', code: 'of c' },
  ])
})

test("a discriminator's trail: false path is left out, also of a write through the base", async () => {
  const Base = await db.model({ n: Number }, [patchHistory])
  await Base.create({ n: 0 })
  const Child = Base.discriminator('Guarded', new Schema({ pin: { type: String, trail: false } }))
  await Child.create({ n: 1, pin: 'SECRET' })
  await Base.updateMany({}, { n: 2 })
  await Base.deleteMany({})
  expect(JSON.stringify(await rowsOf(Base))).not.toContain('SECRET')
  expect(await historyOf(Base).verify()).toEqual({ checked: 2, drifted: [] })
})

test('a model without trail: false keeps the mark that stored documents have', async () => {
  const schema = new Schema({ pin: String }).plugin(patchHistory, { excludes: ['pin'] })
  const Model = db.connection.model('Marked', schema)
  await Model.create({})
  const [{ _id }] = await db.raw(Model)
  expect((await targetOf(Model).image(_id)).marks).toEqual(['uRs51x1G'])
})

test('a mistyped path in excludes gets a warning with the right name', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await db.model({ password: String }, [[patchHistory, { excludes: ['pasword'] }]])
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/excludes names .pasword.*Did you mean .password/)]])
})
