import { archiveOf, archiver } from '@goosetrail/archiver'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

test.runIf(isReplicaSet)('jobs that commit in batches refuse a surrounding transaction', async () => {
  const own = new mongoose.Mongoose().set('transactionAsyncLocalStorage', true)
  const connection = await db.connect({}, own)
  const schema = new own.Schema({ n: Number, pin: String }).plugin(patchHistory).plugin(archiver)
  const Model = connection.model(
    'Job',
    schema.plugin(fieldEncryption, { fields: ['pin'], secret: Buffer.alloc(32, 1) }),
  )
  await Model.init()
  await Model.create({ n: 1 })

  const jobs = [
    () => archiveOf(Model).move({ n: 1 }),
    () => archiveOf(Model).prune({ keep: 1 }),
    () => historyOf(Model).backfill(),
    () => historyOf(Model).verify({ repair: true }),
    () => historyOf(Model).compact({ keep: 1 }),
    () => encryptionOf(Model).migrate(),
  ]
  for (const job of jobs) await expect(connection.transaction(job)).rejects.toMatchObject({ code: 'IN_TRANSACTION' })
  expect(await db.raw(Model)).toMatchObject([{ n: 1 }])
})
