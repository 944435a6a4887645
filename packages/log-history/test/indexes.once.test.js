import { logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'

const db = useDatabase()
const ROWS = 12_000
const LIMIT = 10

/** The newest thousands of rows come from one large write, and share their time. */
const timeOf = (n) => Math.min(Math.floor(n / 3), 3000) * 1000

// Each rare value is in the oldest rows alone, and each common one in half of all, so that neither a walk by time
// nor a sort of all matches can be cheap.
const facts = (n) => {
  const pick = (name) => (n < 90 ? `rare-${name}` : n % 2 ? `common-${name}` : `${name}${n % 50}`)
  const field = n < 90 ? `address.${n % 2 ? 'city' : 'zip'}` : n % 2 ? 'status' : 'total'
  return {
    at: new Date(timeOf(n)),
    other: n % 5 === 0,
    id: n < 9000 ? pick('id') : `id${n}`,
    actor: pick('actor'),
    field,
    __trail: { context: { id: pick('context'), ...(n % 3 === 0 && { actor: pick('actor') }) } },
  }
}

const formats = {
  logHistory: {
    plugin: [logHistory, { singleCollection: true, modelName: 'Own' }],
    collection: 'log_histories',
    indexes: 6,
    row: ({ at, other, id, actor, field, __trail }) => ({
      model: other ? 'Other' : 'Own',
      model_id: id,
      change_type: 'update',
      logs: [{ field_name: field }],
      created_by: actor,
      is_deleted: false,
      created_at: at,
      __trail,
    }),
  },
  trace: {
    plugin: [mongooseHistoryTrace, { moduleName: 'Own' }],
    collection: 'historyLogs',
    indexes: 6,
    row: ({ at, other, id, actor, field, __trail }) => ({
      module: other ? 'Other' : 'Own',
      documentNumber: id,
      method: 'updated',
      changes: [{ path: field }],
      user: { _id: actor },
      createdAt: at,
      __trail,
    }),
  },
}

/** What the server examines for the commands that `work` sends. */
async function examined(work) {
  const sent = []
  const note = ({ command: { lsid, $db, $clusterTime, $readPreference, ...command } }) => sent.push(command)
  const client = db.connection.getClient().on('commandStarted', note)
  const result = await work().finally(() => client.off('commandStarted', note))
  const total = { result, keys: 0, documents: 0 }
  // A client's first read asks what kind of server it has, which cannot be explained.
  for (const explain of sent.filter(({ hello }) => !hello)) {
    const { executionStats } = await db.connection.db.command({ explain, verbosity: 'executionStats' })
    total.keys += executionStats.totalKeysExamined
    total.documents += executionStats.totalDocsExamined
  }
  return total
}

describe.each(Object.entries(formats))(`%s, among ${ROWS} rows`, (_, { plugin, collection, indexes, row }) => {
  let Model
  beforeAll(async () => {
    Model = await db.model(new mongoose.Schema({ _id: String }), [plugin])
    await db.connection.db.collection(collection).insertMany(Array.from({ length: ROWS }, (_, n) => row(facts(n))))
  })

  test('keeps few indexes', async () => {
    expect(await db.connection.db.collection(collection).indexes()).toHaveLength(indexes + 1)
  })

  const queries = [
    {},
    { from: new Date(1_000_000), to: new Date(2_000_000) },
    ...['rare', 'common'].flatMap((how) => [
      { id: `${how}-id` },
      { actor: `${how}-actor` },
      { contextId: `${how}-context` },
    ]),
    { field: 'status' },
    { field: 'address' },
    { field: 'address.zip' },
    { actor: 'common-actor', to: new Date(2_000_000) },
    { actor: 'rare-actor', field: 'address' },
    { id: 'rare-id', field: 'address.city' },
  ]

  test.each(queries.flatMap((query) => [query, { ...query, models: 'all' }]))(
    'a page of %j examines about a page',
    async (query) => {
      let cursor
      for (const _page of [1, 2]) {
        const { result, keys, documents } = await examined(() => logsOf(Model).find({ ...query, limit: LIMIT, cursor }))
        expect(result.entries).toHaveLength(LIMIT)
        expect(keys).toBeGreaterThanOrEqual(LIMIT)
        expect(Math.max(keys, documents)).toBeLessThan(LIMIT * 10)
        cursor = result.next
      }
    },
  )

  test('so does a page that has no match', async () => {
    for (const query of [{ id: 'none' }, { actor: 'none' }, { contextId: 'none' }, { field: 'none' }]) {
      const { result, keys, documents } = await examined(() => logsOf(Model).find(query))
      expect(result).toEqual({ entries: [], next: null })
      expect(keys + documents).toBeLessThan(LIMIT)
    }
  })
})
