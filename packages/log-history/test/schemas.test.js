import { getLogHistoryModel, logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { recordingLogger, rowsOf } from './rows.js'

const db = useDatabase()
const { ObjectId } = mongoose.Types
const PLUGINS = Object.entries({ logHistory, mongooseHistoryTrace, mongooseTracker })
const indexes = []

function consoleWarnings() {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return () => spy.mock.calls.join('\n')
}

describe('a path with `trail: false`', () => {
  const secret = { type: String, trail: false }
  const cards = { value: 'cards', arrayType: 'custom-key', arrayKey: 'label', valueField: 'pin' }
  const trackedFields = [
    { value: 'name', contextFields: ['password'] },
    { value: 'password' },
    { value: 'login' },
    cards,
  ]

  test.each([
    [logHistory, { saveWholeDoc: true, contextFields: ['password', 'login'], userField: 'password', indexes }],
    [logHistory, { saveWholeDoc: true, compressDocs: true, trackedFields, indexes }],
    [mongooseHistoryTrace, {}],
    [mongooseTracker, {}],
  ])('reaches no row in case %#, and makes none', async (plugin, options) => {
    const Team = await db.model({ _display: secret })
    const User = await db.model(
      {
        name: String,
        password: secret,
        _changedBy: secret,
        login: { token: secret, count: Number },
        cards: [{ _display: secret, label: String, pin: secret }],
        keys: { type: Map, of: new mongoose.Schema({ value: secret }) },
        team: { type: ObjectId, ref: Team },
      },
      [[plugin, options]],
    )
    const card = (label) => ({ _display: 'hush', label, pin: 'hush' })
    const user = await User.create({
      password: 'hush',
      _changedBy: 'hush',
      login: { token: 'hush' },
      cards: [card('a')],
    })
    await User.updateOne({}, { password: 'hush2', 'cards.0.pin': 'hush2' })
    const team = await Team.create({ _display: 'hush' })
    user.cards.push(card('b'))
    await user.set({ name: 'Ann', login: { token: 'hush3', count: 1 }, keys: { a: { value: 'hush' } }, team }).save()
    await User.updateOne({}, { 'cards.0.label': 'c' })
    if (plugin !== mongooseTracker) await User.deleteOne({})
    const { entries } = await logsOf(User).find({ id: user })
    expect(entries.filter(({ kind }) => kind === 'update')).toHaveLength(2)
    expect(JSON.stringify(entries)).toContain('Ann')
    expect(JSON.stringify(entries)).not.toContain('hush')
  })

  test('cannot be the `modelKeyId`', () =>
    expect(db.model({ key: secret }, [[logHistory, { modelKeyId: 'key', indexes }]])).rejects.toThrow(/trail: false/))
})

test('an unknown path gets a warning with the nearest name', async () => {
  const printed = consoleWarnings()
  const logger = recordingLogger()
  const definition = { password: String, login: { token: String } }
  await db.model(definition, [[mongooseTracker, { fieldsNotToTrack: ['pasword', 'token', '_v'], logger }]])
  await db.model(definition, [[logHistory, { redact: ['/login/tokn'], logger, indexes }], mongooseTracker])
  expect(logger.lines.warn).toEqual([
    expect.stringMatching(/^\w+: fieldsNotToTrack names `pasword`.* Did you mean `password`\?$/),
    expect.stringMatching(/^\w+: redact names `\/login\/tokn`.* Did you mean `login.token`\?$/),
  ])
  expect(printed()).toBe('')
  await db.model(definition, [[mongooseHistoryTrace, { omitPaths: ['pasword'] }]])
  expect(printed()).toMatch(/omitPaths names `pasword`.* Did you mean `password`/)
})

test('a context holds no missing or null value, and is left out if it has no other', async () => {
  const contextFields = ['owner.name', 'owner.age']
  const options = { contextFields, trackedFields: [{ value: 'state', contextFields }], indexes }
  const Job = await db.model({ state: String, owner: { name: String, age: Number } }, [[logHistory, options]])
  await Job.insertMany([{}, { owner: { name: null } }, { owner: { name: null, age: 0 } }])
  await Job.updateMany({}, { state: 'done' })
  const contexts = [undefined, undefined, { doc: { owner: { age: 0 } } }]
  expect((await rowsOf(db, Job)).map((row) => (row.logs[0] ?? row).context)).toEqual([...contexts, ...contexts])
})

test("a label names the objects inside an array's element", async () => {
  const Trip = await db.model({ legs: [{ _display: String, from: { city: String }, to: { city: String } }] }, [
    mongooseTracker,
  ])
  await Trip.create({ legs: [{ _display: 'Outbound' }] })
  await Trip.updateOne({}, { 'legs.0.from.city': 'Oslo', 'legs.0.to.city': 'Rome' })
  const [{ changes }] = (await db.raw(Trip))[0].history
  expect(changes.map(({ field }) => field)).toEqual(['Outbound from city', 'Outbound to city'])
})

test.each(PLUGINS)('%s logs fields that are named like the members of a document', async (_, plugin) => {
  const names = ['schema', 'model', 'collection', 'errors', 'db', 'populated']
  const definition = Object.fromEntries(names.map((name) => [name, String]))
  const Form = await db.model(definition, [plugin], { suppressReservedKeysWarning: true })
  const form = await Form.create({})
  await form.set(Object.fromEntries(names.map((name) => [name, 'x']))).save()
  const [{ changes }] = (await logsOf(Form).find({ id: form })).entries
  expect(changes.map(({ field }) => field).sort()).toEqual(names.sort())
})

describe('as a global plugin', () => {
  test.each(PLUGINS)('%s compiles what Mongoose does', (_, plugin) => {
    consoleWarnings()
    const own = new mongoose.Mongoose({ autoCreate: false, autoIndex: false }).plugin(plugin)
    const mine = () => 'mine'
    const widgets = new own.Schema({ widgets: { type: Map, of: new own.Schema({}, { discriminatorKey: 'type' }) } })
    widgets.path('widgets.$*').discriminator('Clock', new own.Schema({ zone: String }))
    const schemas = {
      LogHistory_Text: new own.Schema({}),
      Text: new own.Schema({ history: String }),
      Nested: new own.Schema({ history: { since: Date } }),
      Virtual: new own.Schema({}, { virtuals: { history: { get: mine } } }),
      Method: new own.Schema({}, { methods: { history: mine } }),
      Statics: new own.Schema({}, { statics: { getHistoriesById: mine, createHistory: mine } }),
      Anonymous: new own.Schema({ sum: Number }, { _id: false }),
      Widgets: widgets,
    }
    for (const [name, schema] of Object.entries(schemas)) own.model(name, schema)
    const { Virtual, Method, Statics } = own.models
    const results = [new Virtual().history, new Method().history(), Statics.getHistoriesById(), Statics.createHistory()]
    expect(results).toEqual(['mine', 'mine', 'mine', 'mine'])
    expect(getLogHistoryModel('Text', false, own.connection).collection.name).toBe('log_histories_Text')
  })

  test("the tracker leaves an application's own `history` alone, and says so", async () => {
    const logger = recordingLogger()
    const connection = await db.connect({}, new mongoose.Mongoose().plugin(mongooseTracker, { logger }))
    const Browser = connection.model('Browser', new connection.base.Schema({ url: String, history: [String] }))
    const Page = connection.model('Page', new connection.base.Schema({ url: String }))
    const Essay = Page.discriminator('Essay', new connection.base.Schema({ history: String }))
    await Promise.all([Browser.create({ history: ['a'] }), Essay.create({ history: 'long' })])
    for (const Model of [Browser, Page]) await Model.updateOne({}, { url: 'b' })
    expect([(await db.raw(Browser))[0].history, (await db.raw(Page))[0].history]).toEqual([['a'], 'long'])
    expect(logger.lines.warn.map((line) => line.split('.')[0])).toEqual([
      'Browser is not tracked',
      'Essay is not tracked',
    ])
    expect(() => logsOf(Browser)).toThrow('Browser keeps no log.')
  })
})
