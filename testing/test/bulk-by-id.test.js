// In a transaction, the updates by id of a `bulkWrite` share their commands. They must end as they would one by one.
import { archiveOf, archiver } from '@goosetrail/archiver'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, mongoose, spy, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { comparable, outcomeOf } from '../src/conformance.js'

const db = useDatabase()
const definition = { _id: Number, code: { type: String, unique: true }, status: String, n: {} }
const ids = [1, 2, 3, 4, 5, 6]
const updatesOf = (statements) => statements.map(([_id, update]) => ({ updateOne: { filter: { _id }, update } }))

test('they give the results, errors, documents and changes that plain Mongoose would', async () => {
  const watcher = spy()
  const [Plain, Watched] = [await db.model(definition), await db.model(definition, [watcher])]
  const nOf = { 5: 'text', 6: mongoose.Types.Decimal128.fromString('1.5') }
  const start = ids.map((_id) => ({ _id, code: `c${_id}`, status: 'new', n: nOf[_id] ?? 0 }))
  const updates = [
    { $set: { status: 'new' } },
    { $set: { status: 'paid' } },
    { $unset: { status: 1 } },
    { $inc: { n: 1 } },
    { $set: { code: 'c1' } },
    { $set: { code: 'free' } },
  ]
  const statement = fc.tuple(fc.constantFrom(...ids, 404), fc.constantFrom(...updates))
  const distinct = fc.uniqueArray(statement, { minLength: 3, maxLength: 5, selector: ([id]) => id })
  const calls = fc.record({
    statements: fc.oneof(distinct, distinct, distinct, fc.array(statement, { minLength: 3, maxLength: 5 })),
    mode: fc.constantFrom('ordered', 'unordered', ...(isReplicaSet ? ['in a transaction'] : [])),
  })

  async function run(Model, { statements, mode }) {
    await Model.collection.deleteMany({})
    await Model.collection.insertMany(start.map((document) => ({ ...document })))
    const write = (options) => Model.bulkWrite(updatesOf(structuredClone(statements)), options)
    const outcome = await outcomeOf(() =>
      mode === 'in a transaction'
        ? db.connection.transaction((session) => write({ session }))
        : write({ ordered: mode === 'ordered' }),
    )
    const { message, code, result, writeErrors } = outcome.error ?? outcome
    const documents = (await db.raw(Model)).map(({ __rev, ...document }) => document)
    const refused = writeErrors?.map(({ index, code }) => [index, code])
    return { documents, ...comparable({ message, code, result, refused }, Model, () => false) }
  }

  const endings = new Set()
  const property = fc.asyncProperty(calls, async (call) => {
    watcher.changes.length = 0
    const [expected, actual] = [await run(Plain, call), await run(Watched, call)]
    expect(actual).toEqual(expected)
    const replayed = new Map(start.map((document) => [document._id, document]))
    for (const { id, before, after } of watcher.changes) {
      expect(before).toEqual(replayed.get(id))
      replayed.set(id, after)
    }
    expect([...replayed.values()]).toEqual(actual.documents)
    endings.add(`${call.mode} ${actual.code ?? 'ok'}`)
  })
  await fc.assert(property, { seed: 7, numRuns: 90 })
  expect([...endings]).toEqual(expect.arrayContaining(['ordered ok', 'ordered 11000', 'unordered 14']))
  if (isReplicaSet) expect([...endings]).toContain('in a transaction 11000')
})

test('they are recorded and stamped, spare a deleted document, and take one read and one write', async () => {
  const plugins = [patchHistory, archiver, softDelete, [modifiedAt, ['status']]]
  const Model = await db.model(definition, plugins, { timestamps: true })
  await Model.insertMany(ids.map((_id) => ({ _id, code: `c${_id}`, status: 'new' })))
  // The archiver looks for the past of an id at its first update, which would add to the commands below.
  await Model.updateMany({}, { n: 1 })
  await Model.deleteOne({ _id: 6 })
  const setStatus = (some, status) => Model.bulkWrite(updatesOf(some.map((id) => [id, { status: status(id) }])))

  const commands = await db.commands(() => setStatus([1, 2, 3, 4], (id) => (id === 4 ? 'new' : `state ${id}`)))
  if (isReplicaSet) expect(commands).toEqual(['find', 'update', 'insert', 'insert', 'commitTransaction'])
  const stored = await db.raw(Model)
  const wasStamped = ({ status_modifiedAt: stamp }) => stamp > stored[4].status_modifiedAt
  expect(stored.filter(wasStamped).map(({ _id }) => _id)).toEqual([1, 2, 3])
  expect((await archiveOf(Model).versions(2)).map(({ document }) => document.status)).toEqual(['new', 'new'])
  expect(await archiveOf(Model).versions(4)).toHaveLength(1)

  expect(await setStatus([4, 5, 6], () => 'paid')).toMatchObject({ matchedCount: 2 })
  const statuses = (await db.raw(Model)).map(({ status }) => status)
  expect(statuses).toEqual(['state 1', 'state 2', 'state 3', 'paid', 'paid', 'new'])
  expect(await historyOf(Model).verify({ settleMs: 0 })).toEqual({ checked: 6, drifted: [] })
})

test("they find ids that only the collection's collation takes for the same", async () => {
  const watcher = spy()
  const Model = await db.model({ _id: String, n: Number }, [watcher], { autoCreate: false })
  await Model.createCollection({ collation: { locale: 'en', strength: 2 } })
  await Model.collection.insertMany(['a', 'b'].map((_id) => ({ _id, n: 0 })))
  await Model.bulkWrite(updatesOf(['a', 'A', 'B'].map((id) => [id, { $inc: { n: 1 } }])))
  expect((await db.raw(Model)).map(({ n }) => n)).toEqual([2, 1])
  expect(watcher.changes.map(({ id, after }) => [id, after.n].join())).toEqual(['a,1', 'a,2', 'b,1'])
})

test('the documents of a bulkSave show their stamps', async () => {
  const Model = await db.model(definition, [patchHistory, [modifiedAt, ['status']]])
  const documents = await Model.insertMany(ids.map((_id) => ({ _id, code: `c${_id}` })))
  for (const document of documents) document.status = `state ${document._id}`
  await Model.bulkSave(documents)
  const stamps = (await db.raw(Model)).map(({ status_modifiedAt: stamp }) => stamp)
  expect(stamps).toEqual(ids.map(() => expect.any(Date)))
  expect(documents.map(({ status_modifiedAt: stamp }) => stamp)).toEqual(stamps)
})
