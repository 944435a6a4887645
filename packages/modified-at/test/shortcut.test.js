import { modifiedAt } from '@goosetrail/modified-at'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { LONG_AGO, seed } from './moved.js'

const { Binary, Decimal128, Double, EJSON, Long, ObjectId, deserialize, serialize } = mongoose.mongo.BSON
const db = useDatabase()
const Mixed = mongoose.Schema.Types.Mixed
const models = {}

// Values that the server's own comparison would take for the same, and ones that a pipeline would evaluate.
const TWINS = [
  [1, new Double(1), Long.fromInt(1), Decimal128.fromString('1'), Decimal128.fromString('1.0'), true, '1'],
  [0, -0, new Double(0), null, false, '', Number.NaN],
  ['a', 'A', 'á', 'aa', 'a\0', 'a\0b', '$b', '$$ROOT'],
  [new ObjectId('0'.repeat(24)), new Binary(Buffer.from('a')), new Binary(Buffer.from('a'), 128), new Date(1), /a/],
  [{ x: 1, y: 'a' }, { y: 'a', x: 1 }, { x: 1, y: 'A' }, { x: 1 }, { x: 1, y: null }, { x: { $add: [1] } }, {}],
  [[], [1], [Long.fromInt(1)], [1, 2], [[1]], [{ x: 1, y: 2 }], [{ y: 2, x: 1 }], [null]],
]

const scenario = fc.constantFrom(...TWINS).chain((twins) => {
  const value = fc.constantFrom(...twins)
  const stamp = fc.constantFrom(LONG_AGO, new Date(5))
  const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true })
  const mostly = (usual) => fc.oneof({ weight: 5, arbitrary: usual }, { weight: 1, arbitrary: value })
  const deep = mostly(some({ r: value, r_modifiedAt: stamp }))
  const nested = mostly(some({ p: value, p_modifiedAt: stamp, q: value, deep }))
  const operands = { a: value, b: value, 'a.x': value, a_modifiedAt: stamp, n: nested, 'n.p': value, 'n.q': value }
  const edit = Object.entries({ ...operands, 'n.deep': deep, 'n.deep.r': value, 'n.p_modifiedAt': stamp }).map(
    ([path, operand]) => fc.tuple(fc.constantFrom('$set', '$set', '$set', '$unset'), fc.constant(path), operand),
  )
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
  models.captured = await db.model(definition(), [plugin, spy()])
})

/** An update that goes past Mongoose's casting. */
function update(Model, _id, { edits, collation }) {
  const operators = {}
  for (const [operator, path, operand] of edits) operators[operator] = { ...operators[operator], [path]: operand }
  return Model.$__collection.updateOne({ _id }, operators, { collation })
}

// Mongoose sets a path inside the very object that it was given.
const copyOf = (value) => deserialize(serialize({ value }), { promoteValues: false }).value

/** A save that knows nothing of the stored values, with a `$push` that no pipeline takes. */
async function save(Model, _id, { edits }) {
  const doc = Model.hydrate({ _id, list: [] })
  for (const [operator, path, operand] of edits)
    doc.set(path, operator === '$set' ? copyOf(operand) : undefined).markModified(path)
  doc.list.push(1)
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

async function outcome(Model, write, given) {
  await seed(Model, ...given.documents.map((document, _id) => ({ _id, ...document })))
  const results = []
  let stampedAtOnce = 0
  for (const _id of given.documents.keys()) {
    const commands = await db.commands(async () => {
      const result = await write(Model, _id, given).catch(({ code, message }) => ({ code, message }))
      const stored = await db.raw(Model, { _id }, { promoteValues: false, projection: { __rev: 0 } })
      results.push([result, textOf(stored)])
    })
    if (commands.join() === 'update,find' && results.at(-1)[1].includes('"now"')) stampedAtOnce++
  }
  return { results, stampedAtOnce }
}

test.each([
  ['an update', update, 40],
  ['a save', save, 20],
])('for %s, the shortcut and capture store the same, count the same and fail the same', async (_, write, numRuns) => {
  let shortcuts = 0
  const property = fc.asyncProperty(scenario, async (given) => {
    const { results, stampedAtOnce } = await outcome(models.short, write, given)
    expect(results).toEqual((await outcome(models.captured, write, given)).results)
    shortcuts += stampedAtOnce
  })
  await fc.assert(property, { seed: 9, numRuns })
  expect(shortcuts).toBeGreaterThan(numRuns / 2)
})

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
