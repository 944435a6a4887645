import { archiveOf, archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { registryOf } from '@goosetrail/core/internal'
import { valueAt } from '@goosetrail/core/kit'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, rowsOf } from './rows.js'

const db = useDatabase()
const { Schema, Types } = mongoose
const quiet = { suppressReservedKeysWarning: true }

test.each(['schema', 'collection', 'db', 'model', 'id', 'type', 'options', 'toJSON', 'populate', 'validate', 'isNew'])(
  'a field may be named %s',
  async (name) => {
    const plugin = [archiver, { onUpdate: (row) => row.$set('n', 7) }]
    const Form = await db.model({ n: Number, [name]: { type: String } }, [plugin], quiet)
    const form = await Form.create({ n: 1, [name]: 'a' })
    await form.$set(name, 'b').save()
    await archiveOf(Form).restore(form._id)
    expect(await db.raw(Form)).toMatchObject([{ n: 7, [name]: 'a' }])
  },
)

test("an alias may have the name of a row's own field", async () => {
  const Doc = await db.model({ v: { type: Number, alias: 'version' } }, [archiver])
  await (await Doc.create({ version: 5 })).deleteOne()
  expect(await rowsOf(db, Doc)).toMatchObject([{ v: 5, version: 1 }])
})

test('a map may hold discriminated subdocuments', async () => {
  const schema = new Schema({ widgets: { type: Map, of: new Schema({}, { discriminatorKey: 'type', _id: false }) } })
  schema.path('widgets.$*').discriminator('Clock', new Schema({ zone: String }, { _id: false }))
  const Board = await db.model(schema, [[archiver, { onDelete() {} }]])
  const widgets = { top: { type: 'Clock', zone: 'UTC' } }
  await (await Board.create({ widgets })).deleteOne()
  expect(await rowsOf(db, Board)).toMatchObject([{ widgets }])
  expect((await archiveOf(Board).model.findOne()).toObject({ flattenMaps: true }).widgets).toEqual(widgets)
})

test("the context's actor beats every field of the document", async () => {
  const [admin, owner] = [new Types.ObjectId(), new Types.ObjectId()]
  const Order = await db.model({ owner: Types.ObjectId, updatedBy: Types.ObjectId }, [
    [archiver, { userField: 'owner' }],
  ])
  await Order.create({ owner })
  for (const actor of [admin, 'cron']) {
    await withContext({ actor }, () => Order.updateOne({}, { updatedBy: new Types.ObjectId() }))
  }
  expect((await rowsOf(db, Order)).map(({ archived }) => archived.by)).toEqual([admin, undefined])
})

test('one model name on a collection per tenant keeps the archives apart', async () => {
  const schema = new Schema({ _id: String, value: String }).plugin(archiver)
  const tenants = ['a', 'b'].map((name) => [name, db.connection.model('Setting', schema, `${name}_settings`)])
  for (const [value, Setting] of tenants) await (await Setting.create({ _id: 'mail', value })).deleteOne()
  for (const [value, Setting] of tenants) {
    expect(await archiveOf(Setting).versions('mail')).toMatchObject([{ document: { value } }])
    expect(await archiveOf(Setting).model.find().lean()).toMatchObject([{ value }])
    await archiveOf(Setting).restore('mail')
    expect(await db.raw(`${value}_settings`)).toMatchObject([{ value }])
    expect(await archiveOf(Setting).prune({ keep: 0 })).toEqual({ matched: 1, pruned: 1 })
  }
})

test('a class instance is a filter like any other, and never an id that matches everything', async () => {
  class Dto {
    constructor(fields) {
      Object.assign(this, fields)
    }
  }
  const Doc = await db.model({ _id: Schema.Types.Mixed, n: Number }, [archiver])
  await Doc.insertMany([1, 2].map((n) => ({ _id: n, n })))
  const archive = archiveOf(Doc)
  const wide = [new Dto({}), new Dto({ n: undefined }), { $and: [new Dto({ n: undefined })] }, { $or: [new Map()] }]
  for (const filter of [...wide, Doc.find()])
    expect((await failure(archive.move(filter))).code).toBe('INVALID_ARGUMENT')
  expect(await archive.move(new Dto({ n: 1 }))).toEqual({ matched: 1, moved: 1 })
  expect(await archive.versions(new Dto({ $ne: null }))).toEqual([])
  expect(await db.raw(Doc)).toMatchObject([{ n: 2 }])
})

test('the registry lists where the rows are, and runs the jobs', async () => {
  const Doc = await db.model({ n: Number, pin: String }, [[archiver, { excludes: ['pin'] }]])
  const { histories, jobs } = registryOf(db.connection).find(({ model }) => model === Doc)
  const run = (job, options) => jobs.find(({ name }) => name === job).run(Doc, options)
  const actor = new Types.ObjectId()
  const { _id } = await Doc.create({ n: 1 })
  expect(await run('move', { filter: { n: 1 }, trail: { actor } })).toEqual({ matched: 1, moved: 1 })

  const [{ format, records, sources }] = histories
  expect([format, records(['n']), records(['pin'])]).toEqual(['archive', true, false])
  const [{ side, layout }] = sources()
  const row = await side.raw.findOne()
  const values = Object.entries(layout).map(([name, path]) => [name, valueAt(row, path.split('.'))])
  const [time, epoch] = [expect.any(Date), expect.any(Types.ObjectId)]
  expect(Object.fromEntries(values)).toMatchObject({ id: _id, time, epoch, revision: 2, context: { actor }, actor })
  expect(await run('prune', { keep: 0, includeMoved: true })).toEqual({ matched: 1, pruned: 1 })
})

test('as a global plugin it compiles what Mongoose does, and a second application adds to its excludes', async () => {
  const own = new mongoose.Mongoose().plugin(archiver, { excludes: ['password'] })
  const connection = await db.connect({}, own)
  const note = new own.Schema({ text: String })
  connection.model('Board', new own.Schema({ notes: [note] }))
  connection.model('Note', note)
  connection.model('Total', new own.Schema({ sum: Number }, { _id: false }))
  const Visit = connection.model('MemberHistory', new own.Schema({ page: String }))
  const schema = new own.Schema({ name: String, password: String, pin: String })
  const Member = connection.model('Member', schema.plugin(archiver, { excludes: ['pin'] }))
  await Promise.all(Object.values(connection.models).map((Model) => Model.init()))
  expect(connection.model('MemberHistory')).toBe(Visit)
  expect(schema.s.hooks._pres.get('save').filter(({ fn }) => fn.name === 'noteGeneratedId')).toHaveLength(1)

  await (await Member.create({ name: 'a', password: 'SECRET', pin: 'SECRET' })).deleteOne()
  const rows = await rowsOf(db, Member)
  expect(rows).toMatchObject([{ name: 'a' }])
  expect(JSON.stringify(rows)).not.toContain('SECRET')
})

test("a discriminator's further excludes hold through the base model too", async () => {
  const User = await db.model({ name: String, password: String }, [[archiver, { excludes: ['password'] }]])
  const Admin = User.discriminator('Admin', new Schema({ pin: String }).plugin(archiver, { excludes: ['pin'] }))
  const { _id } = await Admin.create({ name: 'a', password: 'SECRET', pin: 'SECRET' })
  await User.updateOne({ _id }, { name: 'b' })
  await Admin.updateOne({ _id }, { name: 'c', password: 'SECRET 2', pin: 'SECRET 2' })
  await archiveOf(User).restore(_id, 1)
  expect(await db.raw(User)).toMatchObject([{ name: 'a', password: 'SECRET 2', pin: 'SECRET 2' }])
  const rows = await rowsOf(db, User)
  expect(rows.map(({ name }) => name)).toEqual(['a', 'b', 'c'])
  expect(JSON.stringify(rows)).not.toContain('SECRET')
})
