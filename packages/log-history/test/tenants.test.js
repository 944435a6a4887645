import { logHistory, logsOf, pruneLogHistory } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'

const db = useDatabase()
const values = async (Model, query) =>
  (await logsOf(Model).find({ field: 'value', ...query })).entries.map(({ changes }) => changes[0].to)

async function tenant(name, schema, collection) {
  const Model = db.connection.model(name, schema, collection)
  await Model.init()
  await Model.create({ _id: 'mail' })
  await Model.updateOne({}, { value: collection ?? 'default' })
  return Model
}

describe.each([
  ['Own', logHistory, { indexes: [] }, 'log_histories_OwnEarlier'],
  ['Single', logHistory, { indexes: [], singleCollection: true }, 'log_histories'],
  ['Module', mongooseHistoryTrace, { moduleName: 'settings' }, 'historyLogs'],
  ['Trace', mongooseHistoryTrace, {}, 'historyLogs'],
])('one model name on a collection per tenant: %s', (name, plugin, options, log) => {
  const schemaOf = (more) => new mongoose.Schema({ _id: String, value: String }).plugin(plugin, { ...options, ...more })

  test('each reads and prunes its own rows alone', async () => {
    const schema = schemaOf()
    const tenants = []
    for (const collection of [undefined, `a_${name}`, `b_${name}`]) tenants.push(await tenant(name, schema, collection))
    const own = [['default'], [`a_${name}`], [`b_${name}`]]
    expect(await Promise.all(tenants.map((Model) => values(Model, { id: 'mail' })))).toEqual(own)
    if (plugin === logHistory) for (const Model of tenants) expect(await Model.getHistoriesById('mail')).toHaveLength(2)
    if (name !== 'Own') {
      const spanned = await values(tenants[1], { models: 'all' })
      expect(spanned.filter((value) => own.flat().includes(value))).toEqual(own[1])
    }
    expect(await logsOf(tenants[1]).prune({ id: 'mail' })).toBe(2)
    expect(await logsOf(tenants[0]).prune({ keepLast: 1 })).toBe(1)
    expect(await Promise.all(tenants.map((Model) => values(Model)))).toEqual([own[0], [], own[2]])
  })

  test.skipIf(name === 'Trace')('rows that name no collection are read, and pruned only by a sole tenant', async () => {
    const schema = schemaOf(options.moduleName && { moduleName: 'earlier' })
    const A = await tenant(`${name}Earlier`, schema, `c_${name}`)
    const unstamp = { $unset: { '__trail.collection': 1 } }
    await db.connection.db.collection(log).updateMany({ '__trail.collection': `c_${name}` }, unstamp)
    expect(await values(A)).toEqual([`c_${name}`])
    expect(await logsOf(A).prune({ keepLast: 1 })).toBe(1)
    const B = await tenant(`${name}Earlier`, schema, `d_${name}`)
    expect(await logsOf(B).prune({ id: 'mail' })).toBe(2)
    expect(await values(A)).toEqual([`c_${name}`])
  })
})

test('`pruneLogHistory` asks which tenant an id means', async () => {
  const schema = new mongoose.Schema({ _id: String, value: String }).plugin(logHistory, { indexes: [] })
  const [A, B] = [await tenant('Named', schema, 'a_named'), await tenant('Named', schema, 'b_named')]
  const options = { modelName: 'Named', modelId: 'mail', logConnection: db.connection }
  await expect(pruneLogHistory(options)).rejects.toThrow(/several collections/)
  expect(await pruneLogHistory({ ...options, collection: 'a_named' })).toBe(2)
  expect([await values(A), await values(B)]).toEqual([[], ['b_named']])
})
