import { archiveOf, archiver } from '@goosetrail/archiver'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { rowsOf } from './rows.js'

const db = useDatabase()

test.each([
  { readConcern: { level: 'majority' }, writeConcern: { w: 1 } },
  { serverApi: { version: '1', strict: true } },
  { timeoutMS: 20_000 },
  { promoteValues: false },
  { useBigInt64: true },
  { raw: true },
  { writeConcern: { w: 0 } },
])('the accessor works on a client with %j', async (options) => {
  const Plain = await db.model({ _id: Number, n: Number }, [archiver])
  await Plain.insertMany([1, 2, 3].map((_id) => ({ _id, n: 0 })))
  await Plain.updateMany({}, { n: 1 })
  const schema = new mongoose.Schema({ _id: Number, n: Number }, { autoIndex: false, autoCreate: false })
  const archive = archiveOf((await db.connect(options)).model(Plain.modelName, schema.plugin(archiver)))

  expect(await archive.versions(1)).toMatchObject([{ version: 1, document: { _id: 1, n: 0 } }])
  expect((await archive.restore(1)).n).toBe(0)
  expect(await archive.move({ n: 1 })).toEqual({ matched: 2, moved: 2 })
  expect((await archive.restore(2)).n).toBe(1)
  expect(await archive.prune({ keep: 0 })).toEqual({ matched: 5, pruned: 5 })
  expect(await db.raw(Plain)).toMatchObject([{ n: 0 }, { n: 1 }])
  expect(await rowsOf(db, Plain)).toMatchObject([{ origin: 3, version: 2 }])
})

test('a move goes on from its last id after losing its cursor', async () => {
  const Doc = await db.model({ _id: Number }, [archiver])
  await Doc.collection.insertMany(Array.from({ length: 2100 }, (_, _id) => ({ _id })))
  await db.failCommand({ times: 1 }, { failCommands: ['getMore'], errorCode: 43 })
  expect(await archiveOf(Doc).move({ _id: { $gte: 0 } }, { dryRun: true })).toEqual({ matched: 2100, moved: 0 })
})
