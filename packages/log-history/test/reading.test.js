import { gzipSync } from 'node:zlib'
import { withContext } from '@goosetrail/core'
import { buildLogEntry, getLogHistoryModel, logHistory, logsOf, pruneLogHistory } from '@goosetrail/log-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'

const db = useDatabase()
const { ObjectId } = mongoose.Types
const QUERIES = [{ $ne: null }, { $gt: '' }, { $in: [1] }, /./, [], null]
const shared = () => db.connection.db.collection('log_histories')
let Order
let Note

/** A row as mongoose-log-history writes it. */
const oldRow = (Model, id, date, more) => ({
  model: Model.modelName,
  model_id: id,
  change_type: 'update',
  logs: [{ _id: new ObjectId(), field_name: 'status', from_value: 'a', to_value: 'b', change_type: 'edit' }],
  created_by: 'old hand',
  is_deleted: false,
  created_at: new Date(date),
  __v: 0,
  ...more,
})

beforeAll(async () => {
  const plugin = [logHistory, { singleCollection: true }]
  Order = await db.model({ status: String, statusNote: String, address: { city: String, zip: String }, extra: {} }, [
    plugin,
  ])
  Note = await db.model({ _id: String, text: String }, [plugin])
})
beforeEach(() => shared().deleteMany({}))

describe('logsOf(Model).find', () => {
  const found = async (query, Model = Order) => (await logsOf(Model).find(query)).entries

  test('reads old rows beside new ones, newest first', async () => {
    const { _id } = await Order.create({ status: 'b' })
    const context = { id: 'request', actor: 'ann', reason: 'paid', meta: { ip: 'x' } }
    await withContext(context, () => Order.updateOne({ _id }, { status: 'c' }))
    const snapshot = { updated_doc: gzipSync('{"status":"b"}') }
    await shared().insertMany([
      oldRow(Order, _id, '2020-01-01', snapshot),
      oldRow(Order, _id, '2020-01-02', { is_deleted: true }),
    ])

    const entries = await found({ id: String(_id) })
    expect(entries).toMatchObject([
      {
        model: Order.modelName,
        id: _id,
        kind: 'update',
        actor: 'ann',
        reason: 'paid',
        contextId: 'request',
        meta: { ip: 'x' },
        revision: 2,
      },
      { kind: 'create', actor: null, changes: [] },
      { at: new Date('2020-01-01'), actor: 'old hand', contextId: undefined, row: { updated_doc: { status: 'b' } } },
    ])
    expect(entries[0].changes).toEqual([{ field: 'status', kind: 'edit', from: 'b', to: 'c' }])
    expect(await found({ field: 'status' })).toEqual([entries[0], entries[2]])
    expect(await found({ actor: 'old hand' })).toEqual([entries[2]])
    expect(await found({ actor: null })).toEqual([entries[1]])
    expect(await found({ contextId: 'request' })).toEqual([entries[0]])
    expect(await found({ from: '1d' })).toEqual(entries.slice(0, 2))
    expect(await found({ from: '2020-01-01', to: '2020-01-01' })).toEqual([entries[2]])
    expect(await found({ id: _id, field: 'status', actor: 'ann', to: '2021-01-01' })).toEqual([])
  })

  test('a field includes the fields inside it, and is never a pattern', async () => {
    const { _id } = await Order.create({})
    const many = Array.from({ length: 30 }, (_, n) => ({ [`extra.k${n}`]: n }))
    for (const update of [{ 'address.city': 'Oslo' }, { 'address.zip': '1' }, { statusNote: 'x' }, ...many]) {
      await Order.updateOne({ _id }, update)
    }
    for (const id of [undefined, _id]) {
      const counts = ['address', 'address.zip', 'extra', 'status', 'addr.ss', '.*', '$where', '(\0'].map((field) =>
        found({ field, id }),
      )
      expect((await Promise.all(counts)).map(({ length }) => length)).toEqual([2, 1, 30, 0, 0, 0, 0, 0])
    }
  })

  test('pages hold each row once, through ties and new writes', async () => {
    const rows = Array.from({ length: 23 }, (_, n) =>
      oldRow(n % 3 ? Order : Note, n, Math.floor(n / 10), { _id: new ObjectId() }),
    )
    await shared().insertMany(rows)
    for (const limit of [1, 4, 23]) {
      const ids = []
      let cursor = null
      do {
        const page = await logsOf(Order).find({ models: 'all', limit, cursor })
        expect(page.entries).not.toEqual([])
        ids.push(...page.entries.map(({ id }) => id))
        cursor = page.next
        if (ids.length === limit) await Order.create({})
      } while (cursor)
      expect(ids).toEqual(rows.map((row) => row.model_id).reverse())
      await shared().deleteMany({ change_type: 'create' })
    }
  })

  test("a page lists a document's overlapping writes in the order they were stored", async () => {
    const epoch = new ObjectId()
    const row = (id, time, revision) => oldRow(Order, id, time, { __trail: { epoch, revision } })
    await shared().insertMany([row('a', 1, 3), row('b', 2, 1), row('a', 3, 2)])
    expect((await found()).map(({ id, revision }) => id + revision)).toEqual(['a3', 'b1', 'a2'])
  })

  test('spans models only when asked to', async () => {
    await withContext({ actor: 'ann' }, async () => [await Order.create({}), await Note.create({ _id: 'spanned' })])
    const models = async (query) => (await found({ actor: 'ann', ...query })).map(({ model }) => model)
    expect(await models()).toEqual([Order.modelName])
    expect(await models({ models: 'all' })).toEqual([Note.modelName, Order.modelName])
    expect(await models({ models: [Note.modelName] })).toEqual([Note.modelName])
  })

  test('an actor is found as an id, its text, or its document', async () => {
    const actor = new Order()
    await withContext({ actor }, () => Order.create({}))
    for (const form of [actor, actor._id, actor.id]) expect(await found({ actor: form })).toHaveLength(1)
  })

  test('a query object matches nothing, in any accessor', async () => {
    await withContext({ actor: 'ann' }, () => Note.create({ _id: 'queried' }))
    for (const query of QUERIES) {
      for (const name of ['id', 'actor', 'contextId']) expect(await found({ [name]: query }, Note)).toEqual([])
      expect(await Note.getHistoriesById(query)).toEqual([])
      const before = new Date(Date.now() + 1000)
      expect(await logsOf(Note).prune({ id: query, before })).toBe(0)
      expect(
        await pruneLogHistory({ singleCollection: true, logConnection: db.connection, modelId: query, before }),
      ).toBe(0)
    }
    expect(await found({ id: 'queried' }, Note)).toHaveLength(1)
  })

  test.each([
    [{ user: 'ann' }, 'INVALID_OPTION'],
    [{ field: { $ne: null } }, 'INVALID_OPTION'],
    [{ limit: 0 }, 'INVALID_OPTION'],
    [{ from: 'yesterday' }, 'INVALID_DATE'],
    [{ cursor: 'abc' }, 'INVALID_CURSOR'],
    [{ cursor: { $ne: null } }, 'INVALID_CURSOR'],
  ])('refuses %j', (query, code) => expect(found(query)).rejects.toMatchObject({ code }))

  test('an entry formats as one line, whatever its values hold', async () => {
    const id = new ObjectId('0123456789abcdef01234567')
    const logs = [
      { field_name: 'status', from_value: 'new', to_value: 'paid\nforged', change_type: 'edit' },
      { field_name: 'tags', from_value: null, to_value: 'x'.repeat(100), change_type: 'add' },
      { field_name: 'address', from_value: '{"city":"Oslo"}', change_type: 'remove' },
    ]
    const trail = {
      __trail: { intent: 'soft-delete', context: { reason: 'spam\r\u001b' } },
      change_type: 'delete',
      created_by: null,
    }
    await shared().insertMany([
      oldRow(Order, id, 0, { logs, created_by: { id: 1, name: 'Ann' } }),
      oldRow(Order, id, 1, trail),
    ])
    expect((await found()).map(logsOf(Order).format)).toEqual([
      `1970-01-01T00:00:00.001Z someone soft-deleted ${Order.modelName} ${id} (spam\\u000d\\u001b)`,
      `1970-01-01T00:00:00.000Z Ann updated ${Order.modelName} ${id}: status from "new" to "paid\\nforged"; tags added "${'x'.repeat(80)}…"; address removed {"city":"Oslo"}`,
    ])
  })
})

describe('getHistoriesById', () => {
  test('takes a projection and the options of a find, and finds an id that is hex text', async () => {
    const { _id } = await Note.create({ _id: String(new ObjectId()) })
    for (const text of ['a', 'b']) await Note.updateOne({ _id }, { text })
    await Order.create({ _id })
    expect((await Note.getHistoriesById(_id)).map((row) => row.logs[0]?.to_value)).toEqual(['b', 'a', undefined])
    const options = { sort: { created_at: 1, _id: 1 }, skip: 1, limit: 1 }
    expect(await Note.getHistoriesById(_id, 'logs.to_value -_id', options)).toEqual([{ logs: [{ to_value: 'a' }] }])
    await expect(Note.getHistoriesById(_id, () => {})).rejects.toThrow(/takes no callback/)
  })

  test('finds a row that was stored by hand', async () => {
    const id = new ObjectId()
    const row = buildLogEntry(
      id,
      Order.modelName,
      'create',
      [],
      'script',
      null,
      { status: 'new' },
      undefined,
      true,
      true,
    )
    await getLogHistoryModel(undefined, true, db.connection).create(row)
    expect(await Order.getHistoriesById(id)).toMatchObject([{ created_by: 'script', updated_doc: { status: 'new' } }])
  })
})

describe('pruning', () => {
  const DAY = 86_400_000
  const [first, second] = [new ObjectId(), new ObjectId()]
  const prune = ({ everyModel, ...options }) => {
    const model = !everyModel && { modelName: Order.modelName }
    return pruneLogHistory({ ...model, singleCollection: true, logConnection: db.connection, ...options })
  }
  /** The ages in days of the rows that are left, for each of the three documents. */
  const left = async () =>
    Promise.all(
      [
        [Order, first],
        [Order, second],
        [Note, first],
      ].map(async ([{ modelName }, id]) =>
        (await db.raw('log_histories', { model: modelName, model_id: id })).map((row) => row.age).join(' '),
      ),
    )
  const ALL = '400 40 4 0'

  beforeEach(() =>
    shared().insertMany(
      [
        [Order, first],
        [Order, second],
        [Note, first],
      ].flatMap(([Model, id]) => [400, 40, 4, 0].map((age) => oldRow(Model, id, Date.now() - age * DAY, { age }))),
    ),
  )

  test.each([
    [{ before: '1y' }, ['40 4 0', '40 4 0', ALL]],
    [{ before: '1M', modelId: String(first) }, ['4 0', ALL, ALL]],
    [{ before: new Date(Date.now() - 2 * DAY).toISOString() }, ['0', '0', ALL]],
    [{ before: Date.now() - 2 * DAY, everyModel: true }, ['0', '0', '0']],
    [{ keep: 1, before: '1w', modelId: second }, [ALL, '4 0', ALL]],
    [{ keep: 3, before: '1w' }, ['40 4 0', '40 4 0', ALL]],
    [{ keep: 1 }, ['0', '0', ALL]],
    [{ modelId: first }, ['', ALL, ALL]],
    [{ modelId: undefined, before: '1d' }, [ALL, ALL, ALL]],
    [{ keepLast: 1, batchSize: 2 }, ['0', '0', ALL]],
    [{ keepLast: 3, everyModel: true }, ['40 4 0', '40 4 0', '40 4 0']],
    [{ keepLast: 1, before: '1w', modelId: second }, [ALL, '40 4 0', ALL]],
  ])('case %# leaves what it should, and counts the rest', async (options, expected) => {
    const due = await prune({ ...options, dryRun: true })
    expect(await left()).toEqual([ALL, ALL, ALL])
    expect(due).toBe(12 - expected.join(' ').match(/\d+/g).length)
    expect(await prune(options)).toBe(12 - expected.join(' ').match(/\d+/g).length)
    expect(await left()).toEqual(expected)
  })

  test('a cut-off that cannot be read, or none, deletes nothing', async () => {
    for (const before of ['last week', '2024-02-30', '30', '', null, Number.NaN, new Date('x'), {}]) {
      await expect(prune({ before })).rejects.toMatchObject({ code: 'INVALID_DATE' })
      await expect(prune({ before, keepLast: 1 })).rejects.toMatchObject({ code: 'INVALID_DATE' })
    }
    for (const options of [
      {},
      { keepLast: 0 },
      { keepLast: -1 },
      { keepLast: '2' },
      { befor: '1d' },
      { keep: 1, keepLast: 1 },
      { modelId: undefined },
      { modelId: first, before: undefined },
      { modelId: first, keepLast: undefined },
      { modelName: undefined, keepLast: 1 },
    ]) {
      await expect(prune(options)).rejects.toMatchObject({ code: 'INVALID_OPTION' })
    }
    expect(await logsOf(Order).prune({ id: undefined, keepLast: 1 })).toBe(0)
    expect(await left()).toEqual([ALL, ALL, ALL])
  })

  test("the accessor prunes its own model's rows, and stops on a signal", async () => {
    const stop = new AbortController()
    const stopped = logsOf(Note).prune({
      keepLast: 1,
      batchSize: 1,
      signal: stop.signal,
      onProgress: () => stop.abort(),
    })
    await expect(stopped).rejects.toMatchObject({ name: 'AbortError' })
    expect(await logsOf(Note).prune({ keepLast: 1 })).toBe(2)
    expect(await left()).toEqual([ALL, ALL, '0'])
  })
})
