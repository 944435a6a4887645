import { archiveOf, archiver } from '@goosetrail/archiver'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, rowsOf } from './rows.js'

const db = useDatabase()
const ago = (days) => new Date(Date.now() - days * 86_400_000)
let Doc
let archive
let rows
beforeAll(async () => {
  Doc = await db.model({ _id: String, n: Number }, [archiver])
  archive = archiveOf(Doc)
  rows = archive.model.collection
})

// `live` has versions 1 to 3, `gone` and `moved` 1 and 2, and `old` two rows of the old package. Version 3 is recent.
beforeEach(async () => {
  await Promise.all([Doc.collection.deleteMany({}), rows.deleteMany({})])
  await Doc.insertMany(['live', 'gone', 'moved'].map((_id) => ({ _id, n: 0 })))
  await Doc.updateMany({}, { n: 1 })
  await Doc.deleteOne({ _id: 'gone' })
  await archive.move({ _id: 'moved' })
  for (const n of [2, 3]) await Doc.updateOne({ _id: 'live' }, { n })
  await rows.insertMany([
    { _id: 'old', version: 1, deleted: { at: ago(40) } },
    { _id: new mongoose.Types.ObjectId(), origin: 'old', version: 1 },
  ])
  await rows.updateMany({ version: { $lt: 3 } }, { $set: { 'archived.at': ago(40) } })
})

const left = async () =>
  (await rowsOf(db, Doc)).map((row) => (row.origin ? `${row.origin}${row.version}` : row._id)).sort()

test.each([
  [{ olderThan: '30d' }, ['live3', 'moved2']],
  [{ olderThan: ago(30), includeMoved: true }, ['live3']],
  [{ before: '30d' }, ['live3', 'moved2']],
  [{ keep: 1 }, ['gone2', 'live3', 'moved2', 'old']],
  [{ keep: 2, olderThan: '30d' }, ['gone1', 'gone2', 'live2', 'live3', 'moved1', 'moved2', 'old', 'old1']],
  [{ keep: 1, olderThan: '50d' }, ['gone1', 'gone2', 'live1', 'live2', 'live3', 'moved1', 'moved2', 'old', 'old1']],
  [{ keep: 0 }, ['moved2']],
])('prune(%j)', async (options, expected) => {
  const matched = 9 - expected.length
  expect(await archive.prune({ ...options, dryRun: true })).toEqual({ matched, pruned: 0 })
  expect(await left()).toHaveLength(9)
  expect(await archive.prune({ ...options, batchSize: 2 })).toEqual({ matched, pruned: matched })
  expect(await left()).toEqual(expected)
})

test('a moved document is spared while its id serves another, and not once it is restored', async () => {
  await Doc.create({ _id: 'moved', n: 7 })
  await Doc.deleteOne({ _id: 'moved' })
  await archive.prune({ keep: 0 })
  expect(await left()).toEqual(['moved2'])
  await archive.restore('moved')
  await archive.prune({ keep: 0 })
  expect(await left()).toEqual([])
})

test('versions go on rising after a prune', async () => {
  await archive.prune({ keep: 0 })
  await Doc.updateOne({ _id: 'live' }, { n: 4 })
  expect(await left()).toEqual(['live4', 'moved2'])
})

test('reports progress, and stops at a signal', async () => {
  const controller = new AbortController()
  const seen = []
  const onProgress = (progress) => seen.push(progress) === 2 && controller.abort()
  const error = await failure(archive.prune({ keep: 0, batchSize: 2, onProgress, signal: controller.signal }))
  expect(error.name).toBe('AbortError')
  expect(seen).toEqual([2, 4].map((count) => ({ matched: count, pruned: count })))
  expect(await left()).toHaveLength(5)
})

test('bad options drop nothing', async () => {
  expect((await failure(archive.prune({ before: undefined }))).code).toBe('INVALID_OPTION')
  expect((await failure(archive.prune({ before: '1d', olderThan: '2d' }))).code).toBe('INVALID_OPTION')
  for (const olderThan of ['30 days ago', 30, null, '-1d', new Date(Number.NaN)]) {
    expect((await failure(archive.prune({ olderThan, keep: 0 }))).code).toBe('INVALID_DATE')
  }
  for (const options of [undefined, {}, { keep: -1 }, { keep: '1' }, { olderThen: '1d' }, { includeMoved: true }]) {
    expect((await failure(archive.prune(options))).code).toBe('INVALID_OPTION')
  }
  expect(await left()).toHaveLength(9)
})
