import { registryOf } from '@goosetrail/core/internal'
import { changeLoggingPlugin, logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'

const db = useDatabase()
const definition = { password: String, pin: String, name: String }
const update = { password: 'a', pin: 'b', name: 'c' }

/** For each logged update of a document, its fields and their new values. */
const updatesOf = async (Model, id) =>
  (await logsOf(Model).find({ id })).entries
    .filter(({ kind }) => kind === 'update')
    .map(({ changes }) => Object.fromEntries(changes.map(({ field, to }) => [field, to])))

async function logged(Model, Writer = Model) {
  const { _id } = await Model.create({})
  await Writer.updateOne({ _id }, update)
  return updatesOf(Writer, _id)
}

describe.each(Object.entries({ logHistory, mongooseHistoryTrace, mongooseTracker }))(
  '%s, applied again',
  (name, plugin) => {
    const one = [{ password: '[redacted]', pin: 'b', name: 'c' }]
    const both = [{ password: '[redacted]', pin: '[redacted]', name: 'c' }]
    const first = () => new mongoose.Schema(definition).plugin(plugin, { redact: ['password'] })

    test('after a global application, logs once and redacts what either names', async () => {
      const connection = await db.connect({}, new mongoose.Mongoose().plugin(plugin, { redact: ['password'] }))
      const User = connection.model(name, new connection.base.Schema(definition).plugin(plugin, { redact: ['pin'] }))
      await User.init()
      expect(await logged(User)).toEqual(both)
    })

    test('on a clone, leaves the original as it was', async () => {
      const schema = first()
      const Clone = await db.model(schema.clone().plugin(plugin, { redact: ['pin'] }))
      expect([await logged(Clone), await logged(await db.model(schema))]).toEqual([both, one])
    })

    test("on a discriminator, holds for its documents, also in the base's writes and reads", async () => {
      const Base = await db.model(first())
      const Child = Base.discriminator(
        `${Base.modelName}Child`,
        new mongoose.Schema({}).plugin(plugin, { redact: ['pin'] }),
      )
      await Child.init()
      expect([await logged(Base), await logged(Child), await logged(Child, Base)]).toEqual([one, both, both])
    })
  },
)

test('a log under another `modelName` redacts what the first does', async () => {
  const common = { logConnection: db.connection, indexes: [] }
  const User = await db.model(definition, [
    [changeLoggingPlugin, { ...common, redact: ['password'] }],
    [changeLoggingPlugin, { ...common, modelName: 'second' }],
  ])
  await logged(User)
  expect((await db.raw('log_histories_second'))[1].logs.map((log) => log.to_value).sort()).toEqual([
    '[redacted]',
    'b',
    'c',
  ])
})

test("the base's `addLoggedUser` names the user for a discriminator with its own options", async () => {
  const Base = await db.model(definition, [mongooseHistoryTrace])
  const schema = new mongoose.Schema({}).plugin(mongooseHistoryTrace, { omitPaths: ['pin'] })
  const Child = Base.discriminator(`${Base.modelName}Child`, schema)
  await Child.init()
  Child.addLoggedUser('ann')
  await Child.create({})
  Base.addLoggedUser('bob')
  await Base.updateOne({}, update)
  expect((await db.raw('historyLogs', { module: Base.collection.name })).map(({ user }) => user)).toEqual([
    'ann',
    'bob',
  ])
})

test('each format tells core where its rows are, what they hold, and how to prune them', async () => {
  const User = await db.model({ ...definition, cards: [{ number: String }] }, [
    [logHistory, { trackedFields: [{ value: 'name' }, { value: 'cards' }], singleCollection: true }],
    [mongooseHistoryTrace, { omitPaths: ['password'], redact: ['pin'] }],
    [mongooseTracker, { fieldsToTrack: ['name', 'pin', 'cards.$.number'], redact: ['pin'] }],
  ])
  const { _id } = await User.create({})
  await User.updateOne({}, update, { trail: { actor: 'ann' } })
  const { histories, jobs } = registryOf(db.connection).find(({ model }) => model === User)
  expect(histories.map(({ format }) => format).sort()).toEqual(['log-history', 'trace', 'tracker'])
  const paths = ['password', 'pin', 'name', 'cards.number']
  for (const { records } of histories) expect(paths.filter((path) => records(path.split('.')))).toEqual(paths.slice(2))

  const sources = histories.flatMap((history) => history.sources())
  expect(sources).toHaveLength(2)
  for (const { side, layout, filter } of sources) {
    const second = {
      [layout.id]: { $in: [_id, String(_id)] },
      [layout.revision]: 2,
      [`${layout.context}.actor`]: 'ann',
    }
    expect([await side.raw.countDocuments(filter), await side.raw.countDocuments({ ...filter, ...second })]).toEqual([
      2, 1,
    ])
  }
  const progress = []
  for (const { run } of jobs) await run(User, { keep: 1, onProgress: (done) => progress.push(done) })
  expect(progress).toEqual([{ deleted: 1 }, { deleted: 1 }])
  for (const { side, filter } of sources) expect(await side.raw.countDocuments(filter)).toBe(1)
})
