import { configure, definePlugin, matchPaths, targetOf } from '@goosetrail/core'
import { fieldAt, fieldsOf, registryOf, warnOfUnknownPaths } from '@goosetrail/core/internal'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose
const never = { type: String, trail: false }
const sub = (definition) => new Schema(definition, { _id: false })
const login = () => sub({ name: String, secret: never })
const LOGIN = { name: 'kept', secret: 'MARKER' }

function recursive() {
  const node = login()
  return node.add({ children: [node], byName: { type: Map, of: node } })
}

function withVariant(definition, path) {
  const schema = new Schema(definition)
  schema.path(path).discriminator('Variant', login())
  return schema
}

const VARIANT = { __t: 'Variant', ...LOGIN }

test.each([
  ['a nested object', () => ({ a: { b: { name: String, secret: never } } }), { a: { b: LOGIN } }],
  ['a subdocument', () => ({ a: login() }), { a: LOGIN }],
  ['arrays of subdocuments', () => ({ a: [login()], b: [[login()]] }), { a: [LOGIN], b: [[LOGIN]] }],
  ['a map', () => ({ a: { type: Map, of: login() } }), { a: { k: LOGIN, 0: LOGIN, secret: LOGIN } }],
  ['a map of arrays', () => ({ a: { type: Map, of: [login()] } }), { a: { k: [LOGIN] } }],
  ['a map of maps', () => ({ a: { type: Map, of: { type: Map, of: login() } } }), { a: { k: { l: LOGIN } } }],
  ['an array of maps', () => ({ a: [{ type: Map, of: login() }] }), { a: [{ k: LOGIN }] }],
  [
    'a shared schema',
    (shared = sub({ in: login() })) => ({ a: shared, b: shared }),
    { a: { in: LOGIN }, b: { in: LOGIN } },
  ],
  [
    'a schema that holds itself',
    () => ({ a: recursive() }),
    { a: { children: [{ children: [{ byName: { k: { children: [LOGIN] } } }] }] } },
  ],
  ['an embedded discriminator', () => withVariant({ a: [sub({})] }, 'a'), { a: [VARIANT] }],
  ["a map's discriminator", () => withVariant({ a: { type: Map, of: sub({}) } }, 'a.$*'), { a: { k: VARIANT } }],
  ['a dotted key', () => ({ 'a.name': String, 'a.secret': never }), { a: LOGIN }],
  [
    'whole containers',
    () => ({
      name: String,
      a: { type: [String], trail: false },
      b: [never],
      c: { type: Map, of: String, trail: false },
      d: { type: Map, of: never },
      e: { type: sub({ x: String }), trail: false },
      f: { type: [sub({ x: String })], trail: false },
      g: [{ type: sub({ x: String }), trail: false }],
      h: { type: Object, trail: false },
      i: [[never]],
    }),
    {
      name: 'kept',
      ...{ a: ['MARKER'], b: ['MARKER'], c: { k: 'MARKER' }, d: { k: 'MARKER' }, e: { x: 'MARKER' } },
      ...{ f: [{ x: 'MARKER' }], g: [{ x: 'MARKER' }], h: { x: 'MARKER' }, i: [['MARKER']] },
    },
  ],
])('`trail: false` keeps a value out of rows: %s', async (_, define, document) => {
  const watcher = spy()
  await (await db.model(define(), [watcher])).create(document)
  const [change] = watcher.changes
  const count = (value, word) => JSON.stringify(value).split(word).length - 1
  expect(count(change.after, 'MARKER')).toBe(count(document, 'MARKER'))
  const row = change.rowForm(change.after, [])
  expect([count(row, 'MARKER'), count(row, 'kept')]).toEqual([0, count(document, 'kept')])
})

test("a discriminator's `trail: false` holds through the base, whatever its siblings declare there", async () => {
  const watcher = spy()
  const Base = await db.model({}, [watcher])
  await Base.create({})
  Base.discriminator('Nested', new Schema({ a: { name: String, pin: never } }))
  Base.discriminator('Embedded', new Schema({ a: login(), b: sub({ pin: String }) }))
  await Base.insertMany([
    { __t: 'Nested', a: { name: 'kept', pin: 'MARKER' } },
    { __t: 'Embedded', a: LOGIN, b: { pin: 'kept' } },
  ])
  const rows = watcher.changes.slice(1).map((change) => change.rowForm(change.after, []))
  expect(rows.map(({ a, b }) => [a, b])).toEqual([
    [{ name: 'kept' }, undefined],
    [{ name: 'kept' }, { pin: 'kept' }],
  ])
})

const recorder = definePlugin('recorder', (_, { excludes = [] }) => {
  const excluded = matchPaths(excludes)
  return { history: { format: 'test', sources: () => [], records: (path) => !excluded(path) }, jobs: { prune() {} } }
})

function collectWarnings(schema) {
  const warnings = []
  configure(schema, { logger: { error() {}, warn: (message) => warnings.push(message) } })
  return warnings
}

test('a `select: false` path that would be recorded in plaintext gets one warning', async () => {
  const hidden = (options) => ({ type: String, select: false, ...options })
  const schema = new Schema({
    password: hidden(),
    meant: hidden({ trail: true }),
    never: hidden({ trail: false }),
    sealed: hidden(),
    keys: [{ token: hidden(), excluded: hidden() }],
    __v: { type: Number, select: false },
  })
  const warnings = collectWarnings(schema)
  const sealing = definePlugin('sealing', () => ({ secrets: { paths: matchPaths(['sealed']) } }))
  const Base = await db.model(schema, [[recorder, { excludes: ['/keys/*/excluded'] }], sealing])
  Base.discriminator('Admin', new Schema({ pin: hidden() }))
  expect(warnings.map((message) => message.split('`')[1])).toEqual(['password', 'keys.token', 'pin'])
  expect(warnings[0]).toMatch(/Add `trail: false`/)
})

const catalogue = () =>
  new Schema({
    profile: { email: String },
    tags: [String],
    items: [{ sku: String }],
    byName: { type: Map, of: sub({ pin: Number }) },
    extra: Object,
    tree: recursive(),
  })

test('fieldAt finds what a schema declares, with or without positions', () => {
  const schema = catalogue()
  const expected = {
    profile: 'Nested',
    'profile.email': 'String',
    'profile.other': undefined,
    'profile.email.deeper': undefined,
    'tags.0': 'String',
    'tags.$[x]': 'String',
    'tags.name': undefined,
    'items.sku': 'String',
    'items.3.sku': 'String',
    'items.3.other': undefined,
    'byName.k.pin': 'Number',
    'byName.k.other': undefined,
    'extra.any.thing': 'Mixed',
    'tree.children.0.byName.k.secret': 'String',
    constructor: undefined,
  }
  const found = Object.keys(expected).map((path) => [path, fieldAt(schema, path.split('.'))?.instance])
  expect(Object.fromEntries(found)).toEqual(expected)
})

test('fieldsOf lists the paths of subdocuments, and ends on a schema that holds itself', () => {
  expect([...fieldsOf(catalogue())].map(({ path }) => path)).toEqual(
    expect.arrayContaining(['profile.email', 'items.sku', 'byName.$*.pin', 'tree.children', 'tree.secret']),
  )
})

test('a protecting option is warned of only for paths that the schema lacks', async () => {
  const schema = catalogue()
  const warnings = collectWarnings(schema)
  const Model = await db.model(schema, [recorder])
  const known = ['profile', '/items/*/sku', 'items.$.sku', 'byName.*.pin', 'byName.$*.pin', '*.email', 'profile.*']
  warnOfUnknownPaths(targetOf(Model), 'excludes', [...known, 'extra.x', '*.*.pin', 'profile.emial', '/items/*/skus'])
  expect(warnings).toEqual([
    expect.stringMatching(/excludes names `profile.emial`.*Did you mean `profile.email`/),
    expect.stringMatching(/`\/items\/\*\/skus`.*Did you mean `items.sku`/),
  ])
})

test("the registry lists a connection's models that have plugins", () => {
  const connection = db.connection.useDb(db.name)
  const options = { autoCreate: false, autoIndex: false }
  connection.model('Plain', new Schema({}, options))
  connection
    .model('Order', new Schema({}, options).plugin(recorder))
    .discriminator('Rush', new Schema({}).plugin(spy()))
  connection.model('Tenant', new Schema({}, options).plugin(spy()), 'first')
  const second = connection.model('Tenant', undefined, 'second')
  const listed = registryOf(connection).map(({ model, plugins, histories, jobs }) =>
    [model.modelName, model.collection.name, plugins, histories.length, jobs.map(({ name }) => name)].join(' '),
  )
  expect(listed.sort()).toEqual([
    'Order orders recorder 1 prune',
    'Rush orders recorder,spy 1 prune',
    'Tenant first spy 0 ',
    `Tenant ${second.collection.name} spy 0 `,
  ])
})
