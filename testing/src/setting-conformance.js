import { targetOf } from '@goosetrail/core'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { comparable, expectChangesToLead, outcomeOf, seed } from './conformance.js'
import { mongoose } from './database.js'
import { inTransaction } from './settings.js'
import { spy } from './spy.js'
import { orderSchema, writePaths } from './write-paths.js'

/** Each run of a setting takes one write path in so many. */
const STRIDE = process.env.TEST_MATRIX === 'full' ? 1 : 12

/** The server has aborted the transaction by then. The driver takes that for transient, and we report the first error. */
const GOES_ON_AFTER_ERROR = /^bulk(Write, unordered|Save), partly refused/

/**
 * Declares tests that run write paths under a setting, on a plain model and on a plugged one, as `conformance` does.
 * Returns an object that holds `Order` and `Judge` during the tests: the plugged model under the setting, and on a
 * default client. Its `run(work)` makes a call as the setting says.
 *
 * - `uri()`: the database. `turn`: a number that picks the write paths, and names the collections.
 * - `plugins`, `hidden` and `check({ Judge, changes })`: as for `conformance`.
 */
export function settingConformance(setting, { uri, turn, plugins, hidden, check }) {
  const { client, plainClient = client, transaction, ignores } = setting
  const watcher = spy()
  const connections = []
  const models = { run: (work) => run(models.Order, work) }

  /** The orders' model, with a `Counter` beside it for the other calls of a transaction. */
  async function compile(name, applied, options, global) {
    const base = new mongoose.Mongoose({ transactionAsyncLocalStorage: true })
    const connection = base.createConnection(uri(), options)
    connections.push(connection)
    await connection.asPromise()
    const plug = (holder, all) => all.reduce((plugged, plugin) => plugged.plugin(...[plugin].flat()), holder)
    if (global) plug(base, applied)
    const model = (title, all) => connection.model(`${title}${turn}`, plug(orderSchema(base), global ? [] : all))
    const Model = model(name, applied)
    const others = applied.filter((plugin) => plugin !== watcher)
    const Counter = transaction && model(`${name}Counter`, others)
    await Promise.all([Model.init(), Counter?.init()])
    return Object.assign(Model, { Counter })
  }

  function run(Model, work) {
    if (!transaction) return work()
    const count = async () => (await Model.Counter.updateOne({}, { $inc: { total: 1 } }, { upsert: true })).acknowledged
    const transact = (calls) => Model.db.transaction(calls)
    return inTransaction(transaction, transact, mongoose.mongo, [count, work, count, count]).then(
      ([, result]) => result,
    )
  }

  const raw = (Model) => models.Judge.db.db.collection(Model.collection.name)
  const stored = (Model) => raw(Model).find().sort('_id').toArray()

  beforeAll(async () => {
    // First, as under `promoteValues: false` Mongoose itself cannot start on a collection that exists.
    models.Order = await compile('Order', [...plugins, watcher], client, setting.global)
    models.Judge = await compile('Order', plugins)
    models.Plain = await compile('Plain', [], plainClient)
    // Mongoose builds no index by itself on a client that prefers secondaries.
    await models.Plain.createIndexes()
  })
  beforeEach(async () => {
    const { Judge, Order, Plain } = models
    const all = [Judge, Plain, Judge.Counter, Plain.Counter].filter(Boolean).map(raw)
    await Promise.all([...all, ...targetOf(Judge).sides.map((side) => side.raw)].map((each) => each.deleteMany({})))
    await Promise.all([Plain, Order].map(seed))
    watcher.changes.length = 0
  })
  afterAll(() => Promise.all(connections.map((connection) => connection.destroy())))

  const due = Object.keys(writePaths).filter((_, index) => (index + turn) % STRIDE === 0)
  test.each(due.filter((name) => !(transaction && GOES_ON_AFTER_ERROR.test(name))))('%s', async (name) => {
    const { Judge, Order, Plain } = models
    async function observe(Model, read) {
      const outcome = await outcomeOf(() => run(Model, () => writePaths[name](Model)))
      const counts = transaction && (await stored(Model.Counter)).map(({ total }) => total)
      return comparable(
        { ...outcome, counts, documents: await read() },
        Model,
        (key) => hidden(key) || ignores?.test(key),
      )
    }
    const before = await stored(Order)
    const expected = await observe(Plain, () => stored(Plain))
    expect(await observe(Order, () => Judge.find().sort('_id').lean())).toEqual(expected)
    expectChangesToLead(watcher.changes, before, await stored(Order), hidden)
    await check({ Judge, changes: watcher.changes })
  })
  return models
}
