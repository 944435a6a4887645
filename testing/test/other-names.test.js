import { archiveOf, archiver } from '@goosetrail/archiver'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'

const db = useDatabase()
const logged = async (Order, id) => (await logsOf(Order).find({ id })).entries

describe.each([
  ['OrderHistory', archiver, 1, (Order, id) => archiveOf(Order).versions(id)],
  ['OrderPatches', patchHistory, 2, async (Order, id) => (await historyOf(Order).list(id)).entries],
  ['LogHistory_Order', logHistory, 2, logged],
  ['historyLogs', mongooseHistoryTrace, 2, logged],
])("under a global plugin, the application's own %s", (name, plugin, count, entriesOf) => {
  function application() {
    const app = new mongoose.Mongoose({ autoCreate: false, autoIndex: false }).plugin(plugin)
    app.connection.setClient(db.connection.getClient())
    return { app, schema: () => new app.Schema({ note: String }), other: app.connection.useDb(db.name) }
  }

  test('is compiled before or after the model of rows, in every way', () => {
    for (const compile of [
      ({ app, schema }) => [app.model('Order', schema()), app.model(name, schema())],
      // As `import { model } from 'mongoose'` has it.
      ({ app, schema }) => [app.model('Order', schema()), mongoose.Mongoose.prototype.model.call(app, name, schema())],
      ({ other, schema }) => [other.model('Order', schema()), other.model(name, schema())],
      ({ other, schema }) => [other.model('Order', schema()), other.model(name, schema(), 'own')],
      ({ app, schema }) => [app.model('Order', schema()), app.model('Base', schema()).discriminator(name, schema())],
      ({ app, schema }) => [app.model(name, schema()), app.model('Order', schema())].reverse(),
    ]) {
      const made = application()
      const [Order, Own] = compile(made)
      expect(Order.db.model(name)).toBe(Own)
      expect(Order.db.modelNames().filter((each) => each.startsWith(`${name} (`))).toHaveLength(1)
      expect(() => Order.db.model(name, made.schema())).toThrow('Cannot overwrite')
      expect(made.app.models).toBe(made.app.connection.models)
    }
  })

  test('takes the name only when it is compiled, and the rows are still kept', async () => {
    const { app, other, schema } = application()
    const Order = app.model('Order', schema())
    const Rows = app.model(name)
    other.model('Another', schema())
    expect(app.model(name)).toBe(Rows)
    const Own = app.model(name, schema(), 'own')
    const { _id } = await Order.create({ note: 'a' })
    await Order.updateOne({ _id }, { note: 'b' })
    expect(await entriesOf(Order, _id)).toHaveLength(count)
    expect(await db.raw(Own)).toEqual([])
  })
})

test('a plugin on one schema still refuses a name that the application has', () => {
  db.connection.model('TakenHistory', new mongoose.Schema({}))
  const compile = () => db.connection.model('Taken', new mongoose.Schema({}).plugin(archiver))
  expect(compile).toThrow(expect.objectContaining({ code: 'NAME_TAKEN' }))
})

test('the tracker serves a discriminator with a field named schema', async () => {
  const Base = await db.model({ note: String }, [mongooseTracker])
  const Child = Base.discriminator('WithSchema', new mongoose.Schema({ schema: Number }))
  const child = await Child.create({ schema: 1, note: 'a' })
  await child.set({ note: 'b' }).save()
  expect(await db.raw(Base)).toMatchObject([{ schema: 1, history: [{ changes: [{ before: 'a', after: 'b' }] }] }])
})

test.each(['deleteOne', 'updateOne'])('a field named %s is archived, hidden and restored', async (field) => {
  const Model = await db.model({ _id: Number, [field]: String }, [archiver, softDelete])
  const document = await Model.create({ _id: 1, [field]: 'a' })
  await document.set(field, 'b').save()
  await Model.updateOne({ _id: 1 }, { [field]: 'c' })
  await (field === 'deleteOne' ? Model.deleteOne({ _id: 1 }) : document.deleteOne())
  expect(await db.raw(Model)).toMatchObject([{ [field]: 'c', deleted: true }])
  await (await Model.findById(1).withDeleted()).restoreOne()
  expect(await db.raw(Model)).toMatchObject([{ [field]: 'c' }])
  expect(await Model.countDocuments()).toBe(1)
  expect((await archiveOf(Model).versions(1)).map((each) => each.document[field])).toEqual(['a', 'b', 'c', 'c'])
  expect((await archiveOf(Model).restore(1, 1))[field]).toBe('a')
})
