import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { ids, LONG_AGO, ObjectId, seed } from './seed.js'

const db = useDatabase()
const schemaOf = () =>
  new mongoose.Schema({ _id: Number, slug: String }, { autoIndex: false, autoCreate: false }).plugin(softDelete, {
    deletedAt: true,
    deletionId: true,
    unique: ['slug'],
  })

test.each([
  { readConcern: { level: 'majority' }, writeConcern: { w: 1 } },
  { serverApi: { version: '1', strict: true } },
  { timeoutMS: 20_000 },
  { promoteValues: false },
  { useBigInt64: true },
  { raw: true },
  { writeConcern: { w: 0 } },
])('the trash works on a client with %j', async (options) => {
  const Plain = await db.model(schemaOf())
  const trash = trashOf((await db.connect(options)).model(Plain.modelName, schemaOf()))
  const [first, clashing] = [new ObjectId(), new ObjectId()]
  const deleted = (_id, slug, deletionId) => ({ _id, slug, deleted: true, deletedAt: LONG_AGO, deletionId })
  await seed(Plain, [deleted(1, 'a', first), deleted(2, 'b', first), deleted(3, 'a', clashing)])

  expect(await trash.restore(first)).toEqual({ acknowledged: true, restoredCount: 2 })
  await expect(trash.restore(clashing)).rejects.toMatchObject({ code: 'RESTORE_CONFLICT' })
  expect(await trash.purge({ before: '1d' })).toEqual({ matched: 1, purged: 1 })
  expect(ids(await db.raw(Plain))).toEqual([1, 2])
})

test('a purge goes on after losing its cursor', async () => {
  const Doc = await db.model(schemaOf())
  await seed(
    Doc,
    Array.from({ length: 150 }, (_, _id) => ({ _id, deleted: true, deletedAt: LONG_AGO })),
  )
  await db.failCommand({ times: 1 }, { failCommands: ['getMore'], errorCode: 43 })
  expect(await trashOf(Doc).purge({ before: '1d', batchSize: 40 })).toEqual({ matched: 150, purged: 150 })
  expect(await db.raw(Doc)).toEqual([])
})
