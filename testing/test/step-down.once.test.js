import { archiver } from '@goosetrail/archiver'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { mongoose } from '@goosetrail/testing'
import { startReplicaSet } from '@goosetrail/testing/servers'
import { expect, inject, onTestFinished, test } from 'vitest'
import { counterModel, countsOf, exactCounts, increments } from './counters.js'

const [WRITERS, STEPS, COUNTERS] = [8, 20, 4]

test('a primary that steps down under load loses and doubles nothing', { timeout: 180_000 }, async () => {
  const servers = await startReplicaSet({ count: 3, folder: inject('folder') })
  const connection = mongoose.createConnection(servers.getUri('step_down'))
  onTestFinished(async () => {
    await connection.destroy()
    await servers.stop()
  }, 60_000)
  const Counter = counterModel(connection, { patchHistory, logHistory, archiver })
  await Counter.init()
  await Counter.insertMany(Array.from({ length: COUNTERS }, (_, _id) => ({ _id, n: 0 })))
  const admin = connection.getClient().db('admin')
  const { primary } = await admin.command({ hello: 1 })

  const write = async (writer) => {
    for (let step = 0; step < STEPS; step++) {
      if (writer === 0 && step === 3) await admin.command({ replSetStepDown: 60, secondaryCatchUpPeriodSecs: 30 })
      await increments[(writer + step) % increments.length](Counter, writer % COUNTERS)
    }
  }
  await Promise.all(Array.from({ length: WRITERS }, (_, writer) => write(writer)))

  expect((await admin.command({ hello: 1 })).primary).not.toBe(primary)
  const counts = await countsOf(Counter)
  expect(counts.flatMap(({ stored }) => stored)).toHaveLength(WRITERS * STEPS)
  expect(counts).toEqual(exactCounts(counts))
})
