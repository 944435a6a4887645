import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { recordedCounters } from './outbox.js'

// A server that behaves differently is stood in for by changing what one model sends.

const db = useDatabase()
afterEach(() => vi.restoreAllMocks())

function changeUpserts(Model, change) {
  for (const name of ['findOneAndUpdate', 'findOneAndReplace']) {
    const send = Model.collection[name].bind(Model.collection)
    vi.spyOn(Model.collection, name).mockImplementation((filter, update, options) =>
      send(options.upsert ? change(filter) : filter, update, options),
    )
  }
}

/** MongoDB 8 reduces a filter that can never hold to false, before it takes a new document's fields from it. */
const isTriviallyFalse = (filter) => /"\$in":\[\]|\$alwaysFalse|"\$expr":false/.test(JSON.stringify(filter))

describe.each(['auto', 'never'])("with transactions: '%s'", (transactions) => {
  test('an upsert keeps the fields of its filter on a server that simplifies filters', async () => {
    const { Model } = await recordedCounters(db, { settings: { transactions } })
    changeUpserts(Model, (filter) => (isTriviallyFalse(filter) ? { $alwaysFalse: 1 } : filter))
    for (const _ of [1, 2]) await Model.updateOne({ _id: 7, code: 'a' }, { $inc: { n: 1 } }, { upsert: true })
    await Model.replaceOne({ _id: 8 }, { n: 5 }, { upsert: true })
    expect(await db.raw(Model)).toMatchObject([
      { _id: 7, code: 'a', n: 2 },
      { _id: 8, n: 5 },
    ])
  })

  test.each([
    ['a field', (Model) => Model.updateOne({ $and: [{ code: { $eq: 'a' } }] }, { n: 1 }, { upsert: true })],
    ['the id', (Model) => Model.replaceOne({ _id: 8 }, { n: 5 }, { upsert: true })],
  ])('a server that drops %s of the filter gives an error, and keeps no document', async (_, upsert) => {
    const { Model, rows } = await recordedCounters(db, { settings: { transactions } })
    changeUpserts(Model, () => ({ $alwaysFalse: 1 }))
    await expect(upsert(Model)).rejects.toMatchObject({ code: 'UNSUPPORTED_SERVER' })
    expect([await db.raw(Model), await rows()]).toEqual([[], []])
  })
})

test('a client with autoEncryption is refused before anything is written', async () => {
  const on = await db.connect()
  const { Model } = await recordedCounters(db, { on })
  const client = on.getClient()
  Object.defineProperty(client, 'options', { value: { ...client.options, autoEncryption: {} } })
  await expect(Model.create({ _id: 1 })).rejects.toMatchObject({ code: 'UNSUPPORTED_CLIENT' })
  expect(await db.raw(Model)).toEqual([])
})

test.runIf(isReplicaSet)(
  'on a sharded cluster the overflow collection is created outside the transaction',
  async () => {
    const on = await db.connect({ monitorCommands: true })
    const { command } = mongoose.mongo.Db.prototype
    vi.spyOn(mongoose.mongo.Db.prototype, 'command').mockImplementation(function (sent, ...rest) {
      return sent.hello ? Promise.resolve({ msg: 'isdbgrid' }) : command.call(this, sent, ...rest)
    })
    const { Model, rows } = await recordedCounters(db, { on })
    const sent = []
    on.getClient().on('commandStarted', ({ command, commandName }) => {
      if (String(command[commandName]).endsWith('.overflow')) sent.push([commandName, 'txnNumber' in command])
    })
    await Model.insertMany([{ _id: 1, any: [...Array(150)].reduce((inner) => ({ inner }), 1) }], { lean: true })
    expect(sent.slice(0, 2)).toEqual([
      ['create', false],
      ['insert', true],
    ])
    expect(await rows()).toHaveLength(1)
  },
)
