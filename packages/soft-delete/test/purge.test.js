import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { disable } from '@goosetrail/soft-delete/disable'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, ids, LONG_AGO, seed } from './seed.js'

const db = useDatabase()
const watcher = spy()
const files = [
  ...[1, 2, 3, 4, 5].map((_id) => ({ _id, deleted: true, deletedAt: LONG_AGO, ...(_id === 5 && { __t: 'Image' }) })),
  { _id: 6, deleted: true, deletedAt: new Date() },
  { _id: 7, deleted: true },
  { _id: 8, deleted: true, deletedAt: null },
  { _id: 9, deleted: false, deletedAt: LONG_AGO },
]
const left = () => db.raw(File).then(ids)
const onFiles = (plugin) =>
  db.model({ _id: Number }, [plugin], { collection: File.collection.name, autoIndex: false, autoCreate: false })
let File

beforeAll(async () => {
  File = await db.model({ _id: Number }, [[softDelete, { deletedAt: true }], watcher])
})
beforeEach(() => seed(File, files))

test('purge deletes for good what is old enough, in batches, after a dry run that deletes nothing', async () => {
  for (const dryRun of [true, false]) {
    expect(await left()).toEqual(ids(files))
    const progress = []
    const onProgress = ({ matched }) => progress.push(matched)
    expect(await trashOf(File).purge({ olderThan: '30d', batchSize: 2, dryRun, onProgress })).toEqual({
      matched: 5,
      purged: dryRun ? 0 : 5,
    })
    expect(progress).toEqual([2, 4, 5])
  }
  expect(await left()).toEqual([6, 7, 8, 9])
  expect(watcher.changes.map(({ kind }) => kind)).toEqual(Array(5).fill('delete'))
})

test('a document that is restored while the purge runs is spared', async () => {
  const onProgress = () => File.restoreMany()
  expect(await trashOf(File).purge({ olderThan: new Date(), batchSize: 1, onProgress })).toMatchObject({ purged: 1 })
  expect(await left()).toHaveLength(files.length - 1)
})

test('a signal stops it between batches', async () => {
  const stop = new AbortController()
  const options = { olderThan: '1y', batchSize: 2, signal: stop.signal, onProgress: () => stop.abort() }
  expect((await failure(() => trashOf(File).purge(options))).name).toBe('AbortError')
  expect(await left()).toHaveLength(files.length - 2)
})

test("a discriminator's trash holds its own documents alone", async () => {
  const Image = File.discriminator('Image', new mongoose.Schema({ _id: Number }))
  expect(await trashOf(Image).purge({ olderThan: '1d' })).toMatchObject({ purged: 1 })
  expect(await left()).not.toContain(5)
})

test('it serves /mongoose-delete too', async () => {
  const Old = await onFiles([mongooseDelete, { deletedAt: true, overrideMethods: 'all' }])
  await trashOf(Old).purge({ olderThan: '2002-01-01' })
  expect(await left()).toEqual([6, 7, 8, 9])
})

test('bad input is a clear error, and deletes nothing', async () => {
  const codeOf = async (work) => (await failure(work)).code
  for (const olderThan of [undefined, 30, '30', '-1d', 'soon', new Date(Number.NaN), { $gt: 0 }])
    expect(await codeOf(() => trashOf(File).purge({ olderThan }))).toBe('INVALID_DATE')
  expect(await codeOf(() => trashOf(File).purge())).toBe('INVALID_DATE')
  for (const more of [{ dryrun: true }, { dryRun: 'yes' }, { batchSize: 0 }])
    expect(await codeOf(() => trashOf(File).purge({ olderThan: '1d', ...more }))).toBe('INVALID_OPTION')

  const Undated = await onFiles(softDelete)
  expect(await codeOf(() => trashOf(Undated).purge({ olderThan: '1d' }))).toBe('INVALID_SCHEMA')
  expect(await codeOf(() => trashOf(Undated).restore('0'.repeat(24)))).toBe('INVALID_SCHEMA')
  expect(await codeOf(async () => trashOf(await onFiles(disable)))).toBe('PLUGIN_MISSING')
  expect(await left()).toEqual(ids(files))
})
