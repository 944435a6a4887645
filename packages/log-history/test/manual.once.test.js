import * as main from '@goosetrail/log-history'
import * as trace from '@goosetrail/log-history/trace'
import * as tracker from '@goosetrail/log-history/tracker'
import { mongoose } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fieldChanges } from '../src/changes/field-changes.js'

const { ObjectId } = mongoose.Types

test("the entry points export the old packages' names, and the new ones", () => {
  const six = 'changeLoggingPlugin buildLogEntry getTrackedChanges getLogHistoryModel pruneLogHistory decompressObject'
  const rest = `ChangeLogPlugin extractLogContext logSchema logHistorySchema compressObject isDate isObject isIsoDateString
    exists isEqual areValuesEqual getValueByPath setByPath arrayToKeyMap valueToString diffSimpleArray
    validatePluginOptions deepClone parseHumanTime default logHistory logsOf`
  expect(Object.keys(main).sort()).toEqual(`${six} ${rest}`.split(/\s+/).sort())
  expect(main.default).toEqual(
    Object.fromEntries(Object.entries(main).filter(([name]) => six.split(' ').includes(name))),
  )
  expect({ ...tracker }).toEqual({ default: tracker.mongooseTracker, mongooseTracker: expect.any(Function) })
  expect({ ...trace }).toEqual({ default: trace.mongooseHistoryTrace, mongooseHistoryTrace: expect.any(Function) })
})

test('`getTrackedChanges` and `extractLogContext` take plain objects and documents', () => {
  const Order = new mongoose.Mongoose().model('Order', new mongoose.Schema({ tags: [String], shop: { name: String } }))
  const order = new Order({ tags: ['a', 'b'], shop: { name: 'North' } })
  expect(
    main.getTrackedChanges({ tags: ['a'] }, order, [
      { value: 'tags', arrayType: 'simple', contextFields: ['shop.name'] },
    ]),
  ).toEqual([
    {
      field_name: 'tags',
      from_value: null,
      to_value: 'b',
      change_type: 'add',
      context: { doc: { shop: { name: 'North' } } },
    },
  ])
  expect(main.getTrackedChanges(null, order, [])).toEqual([])
  const context = main.extractLogContext(
    { doc: ['a', 'b'], item: ['sku'] },
    { a: 1, b: 1 },
    { b: 0 },
    { sku: 'x' },
    null,
  )
  expect(context).toEqual({ doc: { a: 1, b: 0 }, item: { sku: 'x' } })
  expect(main.extractLogContext(undefined, {}, {})).toBeUndefined()
})

test('`buildLogEntry` takes its arguments in a row or by name', () => {
  const id = new ObjectId()
  const row = {
    model: 'Order',
    model_id: id,
    change_type: 'update',
    logs: [],
    created_by: 'ann',
    is_deleted: false,
    created_at: expect.any(Date),
  }
  expect(main.buildLogEntry(id, 'Order', 'update', [], 'ann', { a: 1 }, { a: 2 })).toEqual(row)
  const named = {
    model_id: id,
    model_name: 'Order',
    change_type: 'update',
    logs: [],
    created_by: 'ann',
    updated_doc: { id },
    saveWholeDoc: true,
  }
  expect(main.buildLogEntry(named)).toEqual({ ...row, original_doc: null, updated_doc: { id } })
  expect(main.decompressObject(main.buildLogEntry({ ...named, compressDocs: true }).updated_doc)).toEqual({
    id: String(id),
  })
})

test('the exported schemas make models', async () => {
  const own = new mongoose.Mongoose()
  const Log = own.model('Log', main.logHistorySchema)
  const row = new Log({ model: 'Order', model_id: 1, logs: [{ field_name: 'a', to_value: 1 }] })
  expect(row.toObject()).toMatchObject({
    change_type: 'update',
    is_deleted: false,
    logs: [{ to_value: '1', change_type: 'edit' }],
  })
  await expect(new Log({}).validate()).rejects.toThrow(/model_id/)
  const Holder = own.model('Holder', new own.Schema({ logs: [main.logSchema] }))
  expect(new Holder({ logs: [{}] }).logs[0].change_type).toBe('edit')
  expect(main.logHistorySchema.clone().indexes()[0][0]).toEqual({
    model: 1,
    model_id: 1,
    is_deleted: 1,
    created_at: -1,
  })
})

test('`ChangeLogPlugin` holds options, and says what to use for hooks', () => {
  const logConnection = new mongoose.Mongoose().connection
  const plugin = new main.ChangeLogPlugin({ modelName: 'order', logConnection })
  expect([plugin.userField, plugin.getLogHistoryModelPlugin().collection.name]).toEqual([
    'created_by',
    'log_histories_order',
  ])
  expect(() => plugin.createPreSaveHook()).toThrow(/Use schema.plugin/)
  expect(() => main.validatePluginOptions({ saveWholeDoc: 'yes' })).toThrow(/^\[mongoose-log-history\] .*saveWholeDoc/)
  expect(() => main.getLogHistoryModel()).toThrow(/`modelName` is required/)
})

test('the functions on values', () => {
  const [id, date] = [new ObjectId(), new Date(0)]
  expect([date, '', {}, [], null].map(main.isObject)).toEqual([false, false, true, false, false])
  expect([0, false, '', null].map(main.exists)).toEqual([true, true, false, false])
  expect([date.toISOString(), '1970-01-01', date].map(main.isIsoDateString)).toEqual([true, false, false])
  expect([
    main.isDate(date),
    main.isEqual({ id }, { id: new ObjectId(id) }),
    main.isEqual(date, date.toISOString()),
  ]).toEqual([true, true, false])
  expect([
    main.areValuesEqual(date.toISOString(), date),
    main.areValuesEqual(1, '1'),
    main.areValuesEqual(null, undefined),
  ]).toEqual([true, false, false])
  expect(main.diffSimpleArray([id, 1], [new ObjectId(id), 2, 2])).toEqual({ added: [2], removed: [1] })
  expect(main.arrayToKeyMap([{ k: 0 }, {}, null], 'k')).toEqual({ 0: { k: 0 } })
  expect([null, undefined, 1, date, [id]].map(main.valueToString)).toEqual([
    null,
    undefined,
    '1',
    date.toISOString(),
    `["${id}"]`,
  ])
  expect([5, '1970-01-01', 'soon'].map(main.parseHumanTime)).toEqual([new Date(5), date, null])
  expect([null, { a: 1 }].map(main.decompressObject)).toEqual([null, { a: 1 }])

  const original = { list: [{ date }], id, bytes: Buffer.from('x') }
  const copy = main.deepClone(original)
  expect([copy, copy.list[0].date === date]).toEqual([original, false])
  expect(['list.0.date', 'list.1.date', 'constructor'].map((path) => main.getValueByPath(original, path))).toEqual([
    date,
    undefined,
    undefined,
  ])
  const target = {}
  for (const path of ['a.b', '__proto__.polluted', 'constructor.prototype.polluted']) main.setByPath(target, path, 1)
  expect([target.a, {}.polluted]).toEqual([{ b: 1 }, undefined])
})

test('two documents give changes exactly when they differ, and each change shows their own values', () => {
  const { document } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, ''),
      tie('document'),
      fc.array(tie('value'), { maxLength: 4 }),
    ),
    document: fc.dictionary(fc.constantFrom('a', 'b', '_id'), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  }))
  const at = (value, path) => path.reduce((holder, key) => holder[key], value)
  const property = fc.property(document, document, (older, newer) => {
    const changes = fieldChanges(older, newer, { whole: () => false })
    if (changes.length === 0) expect(older).toEqual(newer)
    expect(fieldChanges(older, structuredClone(older), { whole: () => false })).toEqual([])
    for (const { before, after } of changes) {
      expect(before.value).not.toEqual(after.value)
      if (before.value !== undefined) expect(at(older, before.path)).toBe(before.value)
      if (after.value !== undefined) expect(at(newer, after.path)).toBe(after.value)
    }
  })
  fc.assert(property, { seed: 7, numRuns: 1000 })
})
