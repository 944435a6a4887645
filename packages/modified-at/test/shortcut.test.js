import { modifiedAt } from '@goosetrail/modified-at'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { withoutPreamble } from '../../../testing/src/conformance.js'
import { LONG_AGO, seed } from './moved.js'

const { Binary, Decimal128, Double, EJSON, Long, ObjectId, deserialize, serialize } = mongoose.mongo.BSON
const db = useDatabase()
const Mixed = mongoose.Schema.Types.Mixed
const models = {}
const watcher = spy()

// Values that the server's own comparison would take for the same, and ones that a pipeline would evaluate.
const TWINS = [
  [1, new Double(1), Long.fromInt(1), Decimal128.fromString('1'), Decimal128.fromString('1.0'), true, '1'],
  [0, -0, new Double(0), null, false, '', Number.NaN],
  ['a', 'A', 'á', 'aa', 'a\0', 'a\0b', '$b', '$$ROOT'],
  [new ObjectId('0'.repeat(24)), new Binary(Buffer.from('a')), new Binary(Buffer.from('a'), 128), new Date(1), /a/],
  [{ x: 1, y: 'a' }, { y: 'a', x: 1 }, { x: 1, y: 'A' }, { x: 1 }, { x: 1, y: null }, { x: { $add: [1] } }, {}],
  [[], [1], [Long.fromInt(1)], [1, 2], [[1]], [{ x: 1, y: 2 }], [{ y: 2, x: 1 }], [null]],
]

const scenarioOf = (paths) =>
  fc.constantFrom(...TWINS).chain((twins) => {
    const value = fc.constantFrom(...twins)
    const stamp = fc.constantFrom(LONG_AGO, new Date(5))
    const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true })
    const mostly = (usual) => fc.oneof({ weight: 5, arbitrary: usual }, { weight: 1, arbitrary: value })
    const deep = mostly(some({ r: value, r_modifiedAt: stamp }))
    const nested = mostly(some({ p: value, p_modifiedAt: stamp, q: value, deep }))
    const operands = { a: value, b: value, 'a.x': value, a_modifiedAt: stamp, n: nested, 'n.p': value, 'n.q': value }
    const edit = Object.entries({ ...operands, 'n.deep': deep, 'n.deep.r': value, 'n.p_modifiedAt': stamp })
      .filter(([path]) => paths.test(path))
      .map(([path, operand]) => fc.tuple(fc.constantFrom('$set', '$set', '$set', '$unset'), fc.constant(path), operand))
    return fc.record({
      documents: fc.array(some({ a: value, a_modifiedAt: stamp, b: value, n: nested, n_modifiedAt: stamp }), {
        minLength: 4,
        maxLength: 4,
      }),
      edits: fc.uniqueArray(fc.oneof(...edit), { minLength: 1, maxLength: 3, selector: ([, path]) => path }),
      collation: fc.constantFrom(undefined, { locale: 'en', strength: 1, numericOrdering: true }),
    })
  })

beforeAll(async () => {
  const definition = () => ({
    _id: Number,
    a: Mixed,
    b: Mixed,
    list: [Number],
    n: { p: Mixed, q: Mixed, deep: { r: Mixed } },
  })
  const plugin = [modifiedAt, ['a', 'n', 'n.p', 'n.deep.r']]
  models.short = await db.model(definition(), [plugin])
  models.captured = await db.model(definition(), [plugin, watcher])
})

/** An update that goes past Mongoose's casting. */
const by =
  (method) =>
  (Model, _id, { edits, collation }, filter = { _id }) => {
    const operators = {}
    for (const [operator, path, operand] of edits) operators[operator] = { ...operators[operator], [path]: operand }
    return Model.$__collection[method](filter, operators, { collation })
  }

/** With no plain `_id` in the filter of a single write, its stamps can only follow it. */
const unfolded = (write) => (Model, _id, given) => write(Model, _id, given, { _id: { $in: [_id] } })

// Mongoose sets a path inside the very object that it was given.
const copyOf = (value) => deserialize(serialize({ value }), { promoteValues: false }).value

/** A save that knows nothing of the stored values, with a `$push` that no pipeline takes. */
async function save(Model, _id, { edits }, filter) {
  const doc = Model.hydrate({ _id, list: [] })
  for (const [operator, path, operand] of edits)
    doc.set(path, operator === '$set' ? copyOf(operand) : undefined).markModified(path)
  doc.list.push(1)
  doc.$where = filter
  await doc.save({ validateBeforeSave: false })
}

const isStamp = ([key]) => key.endsWith('_modifiedAt')
const stampsLast = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort((a, b) => isStamp(a) - isStamp(b)))
    : value

/** Documents with every type, and with the order of the keys that are the user's. */
const textOf = (stored) =>
  JSON.stringify(EJSON.serialize(stored, { relaxed: false }), stampsLast).replace(/"\d{13}"/g, '"now"')

/** What a write does to each document, and how often it stamped with a single writing command. */
async function outcome(Model, write, given) {
  await seed(Model, ...given.documents.map((document, _id) => ({ _id, ...document })))
  watcher.changes.length = 0
  const results = []
  const writes = []
  for (const _id of given.documents.keys()) {
    const commands = await db.commands(async () => {
      results.push(
        await write(Model, _id, given).catch(({ code, message }) => ({ code, message: withoutPreamble(message) })),
      )
    })
    writes.push(commands.filter((name) => name === 'update' || name === 'findAndModify').length)
  }
  const stored = (await db.raw(Model, {}, { promoteValues: false, projection: { __rev: 0 } })).map(textOf)
  for (const { id, exact } of watcher.changes) expect(textOf(exact.after)).toBe(stored[id])
  const atOnce = stored.filter((text, _id) => writes[_id] === 1 && text.includes('"now"')).length
  return { effects: { results, stored }, atOnce }
}

const [updateOne, updateMany] = [by('updateOne'), by('updateMany')]

test.each([
  ['an update', 20, /./, updateOne, { short: updateOne }],
  ['a captured update', 8, /^(a|a\.x|b)$/, updateOne, { captured: updateOne }],
  ['an update of many', 10, /./, updateOne, { short: updateMany, captured: updateMany }],
  ['a save', 10, /./, save, { short: save }],
])(
  '%s that carries its stamps stores, counts and fails as one that they follow',
  async (_, numRuns, paths, plain, ways) => {
    const carried = { short: 0, captured: 0 }
    const property = fc.asyncProperty(scenarioOf(paths), async (given) => {
      const expected = await outcome(models.captured, unfolded(plain), given)
      expect(expected.atOnce).toBe(0)
      for (const [name, write] of Object.entries(ways)) {
        const { effects, atOnce } = await outcome(models[name], write, given)
        expect(effects, name).toEqual(expected.effects)
        carried[name] += atOnce
      }
    })
    await fc.assert(property, { seed: 9, numRuns })
    for (const name of Object.keys(ways)) expect(carried[name], name).toBeGreaterThan(numRuns / 4)
  },
)

test('each value is told from its twins as capture tells it', async () => {
  for (const twins of TWINS) {
    for (const [index, a] of twins.entries()) {
      const stamped = async (Model) => {
        await seed(Model, ...twins.map((old, _id) => ({ _id, a: old })))
        await Model.$__collection.updateMany({}, { $set: { a } }, { collation: { locale: 'en', strength: 1 } })
        return (await db.raw(Model)).map((document) => 'a_modifiedAt' in document)
      }
      const short = await stamped(models.short)
      expect(short, EJSON.stringify({ a })).toEqual(await stamped(models.captured))
      expect(short[index]).toBe(false)
    }
  }
})
