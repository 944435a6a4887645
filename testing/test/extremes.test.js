import { archiveOf, archiver } from '@goosetrail/archiver'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { major, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'

const db = useDatabase()
const MOST_BYTES = 16 * 1024 * 1024
let Model

beforeAll(async () => {
  Model = await db.model({ _id: String, value: {} }, [patchHistory, logHistory, archiver], { versionKey: false })
})

// A failed comparison of values this large would take minutes to print.
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b)

async function expectRecorded(_id, first, second) {
  await Model.create({ _id, value: first })
  await Model.updateOne({ _id }, { value: second })
  await Model.deleteOne({ _id })

  const history = historyOf(Model)
  const versions = (await archiveOf(Model).versions(_id)).map(({ document }) => document.value)
  expect(same([(await history.at(_id, 1)).value, (await history.at(_id, 2)).value], [first, second])).toBe(true)
  expect(same(versions, [first, second])).toBe(true)
  expect((await logsOf(Model).find({ id: _id })).entries.map(({ kind }) => kind)).toEqual([
    'delete',
    'update',
    'create',
  ])
  await history.restore(_id, 1)
  expect(same((await db.raw(Model, { _id }))[0].value, first)).toBe(true)
}

const rowsOf = async (_id) => [
  ...(await db.raw(Model.Patches, { ref: _id })),
  ...(await logsOf(Model).find({ id: _id })).entries,
  ...(await archiveOf(Model).versions(_id)),
]

// Moving this much data is slow, and the Mongoose major has no bearing on it.
test.runIf(major === 9)('a document within a kilobyte of 16 MB is recorded', () =>
  expectRecorded('large', 'a'.repeat(MOST_BYTES - 1000), 'b'.repeat(MOST_BYTES - 1000)),
)

test.runIf(major === 9)('a document with no room for the hidden field is refused, and nothing is written', async () => {
  const _id = 'full'
  const value = 'a'.repeat(MOST_BYTES - mongoose.mongo.BSON.calculateObjectSize({ _id, value: '' }) - 10)
  const refusal = /too large|larger than/
  await expect(Model.create({ _id, value })).rejects.toThrow(refusal)
  expect(await Model.collection.countDocuments({ _id })).toBe(0)

  await Model.collection.insertOne({ _id, value })
  await expect(Model.updateOne({ _id }, { $set: { n: 1 } }, { strict: false })).rejects.toThrow(refusal)
  expect([await Model.collection.countDocuments({ _id, n: 1 }), await rowsOf(_id)]).toEqual([0, []])
})

const nested = (levels, leaf) => (levels === 0 ? leaf : { a: nested(levels - 1, leaf) })

test('a document as deep as the server stores is recorded, and a deeper one is refused', async () => {
  const probe = db.connection.db.collection('probe')
  let levels = 200
  while (!(await probe.insertOne({ value: nested(levels, 1) }).catch(() => false))) levels--

  await expectRecorded('deep', nested(levels, 1), nested(levels, 2))
  await expect(Model.create({ _id: 'deeper', value: nested(levels + 1, 1) })).rejects.toThrow(/levels of nesting/)
  expect([await db.raw(Model, { _id: 'deeper' }), await rowsOf('deeper')]).toEqual([[], []])
})
