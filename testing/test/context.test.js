import { configure, currentContext, withContext } from '@goosetrail/core'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const actorsOf = ({ changes }) => changes.map(({ context }) => context.actor)

test('an actor that is a function is asked at each write, through nested contexts and `trail`', async () => {
  const watcher = spy()
  const Model = await db.model({ n: Number }, [watcher])
  const user = new Model()
  let actor
  await withContext({ actor: () => actor }, async () => {
    await Model.create({})
    await withContext({ reason: 'inner' }, async () => {
      actor = 'ada'
      await Model.updateOne({}, { n: 1 })
      expect(currentContext()).toMatchObject({ actor: 'ada', reason: 'inner' })
    })
    await withContext({ actor: 'fixed' }, () => Model.updateOne({}, { n: 2 }))
    await withContext({ actor: () => undefined }, () => Model.updateOne({}, { n: 3 }))
    await Model.updateOne({}, { n: 4 }, { trail: { actor: () => user } })
    await new Model().save({ trail: { actor: () => 'saver' } })
  })
  expect(actorsOf(watcher)).toEqual([undefined, 'ada', 'fixed', 'ada', user._id, 'saver'])
  expect(new Set(watcher.changes.map(({ context }) => context.id)).size).toBe(1)
})

const nested = (depth, innermost) => (depth === 0 ? innermost : { a: nested(depth - 1, innermost) })
const circular = {}
circular.self = [circular, circular]

test('a context that cannot be stored is refused before the write', async () => {
  const Model = await db.model({}, [spy()])
  for (const [context, message] of [
    [{ actor: async () => 'late' }, /not a promise/],
    [{ meta: circular }, /circular/],
    [{ meta: { body: 'x'.repeat(5e6) } }, /larger than 4 MiB/],
    [{ meta: { file: Buffer.alloc(5e6) } }, /larger than 4 MiB/],
  ]) {
    await expect(withContext(context, () => Model.create({}))).rejects.toThrow(message)
  }
  expect(await db.raw(Model)).toEqual([])
})

test('no value from a request keeps a write from its rows', async () => {
  const Model = await db.model({ n: Number }, [patchHistory, logHistory])
  const { _id } = await Model.create({ n: -1 })
  const cases = [
    [
      { 'a\0': 1, 'a\uFFFD': 2 },
      { 'a\uFFFD\uFFFD': 1, 'a\uFFFD': 2 },
    ],
    [new Map([['\0', 1]]), { '\uFFFD': 1 }],
    [{ $gt: '', 'a.b': 1, '': 2, toBSON: 'x' }],
    [JSON.parse('{"__proto__":{"a":1}}')],
    [{ _bsontype: 'ObjectId' }, { '\uFF3Fbsontype': 'ObjectId' }],
    [
      { $id: 1, $ref: 'a.b' },
      { '\uFF04id': 1, '\uFF04ref': 'a.b' },
    ],
    [
      { big: 2n ** 64n, small: 5n, at: new Date(Number.NaN), symbol: Symbol('s') },
      { big: '18446744073709551616', small: 5, at: null },
    ],
    [nested(190, 1), nested(62, '[nested too deeply]')],
  ]
  for (const [n, [query]] of cases.entries())
    await withContext({ meta: { query } }, () => Model.updateOne({ _id }, { n }))
  const sides = Object.values(db.connection.models).filter(({ schema }) => schema.statics.$goosetrailSide)
  expect(sides).toHaveLength(2)
  for (const side of sides) {
    const stored = (await db.raw(side)).flatMap((row) => (row.__trail?.context ?? row.context).meta?.query ?? [])
    expect(stored).toEqual(cases.map((each) => each.at(-1)))
  }
})

test('an unknown name in `skip` gets one warning, with the nearest name', async () => {
  const warnings = []
  const Model = await db.model({}, [spy()])
  configure(Model, { logger: { error() {}, warn: (message) => warnings.push(message) } })
  await withContext({ skip: ['patchHistory', 'log-history', 'spy'] }, () => Model.create([{}, {}]))
  expect(warnings).toEqual([expect.stringMatching(/`patchHistory`.*Did you mean `patch-history`\?/)])
})
