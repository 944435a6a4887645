import { fork } from 'node:child_process'
import { once } from 'node:events'
import { archiver } from '@goosetrail/archiver'
import { logHistory } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { isReplicaSet, major, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { counterModel, countsOf, exactCounts, increments } from './counters.js'

const db = useDatabase()
let Counter

beforeAll(async () => {
  Counter = counterModel(db.connection, { patchHistory, logHistory, archiver })
  await Counter.init()
})
beforeEach(async () => {
  for (const collection of await db.connection.db.collections()) await collection.deleteMany({})
  await Counter.insertMany(Array.from({ length: 10 }, (_, _id) => ({ _id, n: 0 })))
})

const WRITE_CONFLICT = { errorCode: 112 }
const WRITES = ['findAndModify', 'update']
const lostReply = { writeConcernError: { code: 91, errmsg: 'Shutting down' }, errorLabels: ['RetryableWriteError'] }

describe.runIf(isReplicaSet)('on a replica set, each write is stored and recorded once despite', () => {
  test.each([
    ['a conflict on the write', { failCommands: WRITES, ...WRITE_CONFLICT }],
    ['a conflict on a row', { failCommands: ['insert'], ...WRITE_CONFLICT }],
    ['a connection lost on a row', { failCommands: ['insert'], closeConnection: true }, 1],
    ['a commit that is refused for now', { failCommands: ['commitTransaction'], ...WRITE_CONFLICT }],
    // The driver tries a commit twice by itself, so the third failure is core's to handle.
    ['a commit that took effect but whose result is unknown', { failCommands: ['commitTransaction'], ...lostReply }, 1],
  ])('%s', async (_, fault, ways = increments.length) => {
    for (const increment of increments.slice(0, ways)) {
      await db.failCommand({ times: fault.closeConnection ? 1 : 3 }, fault)
      const sent = await db.commands(() => increment(Counter, 0))
      expect(sent.filter((name) => fault.failCommands.includes(name)).length).toBeGreaterThan(3)
    }
    const counts = await countsOf(Counter)
    expect(counts[0].stored).toHaveLength(ways)
    expect(counts).toEqual(exactCounts(counts))
  })

  test('a former primary that refuses the read for an updateMany', async () => {
    await db.failCommand({ times: 3 }, { failCommands: ['find'], errorCode: 13435 })
    await Counter.updateMany({ _id: 0 }, { $inc: { n: 1 } })
    const counts = await countsOf(Counter)
    expect(counts[0].stored).toEqual([1])
    expect(counts).toEqual(exactCounts(counts))
  })
})

test('a row that the server refuses undoes the write, or is reported and found by verify', async () => {
  for (const [id, increment] of increments.entries()) {
    await db.failCommand('alwaysOn', { failCommands: ['insert'], errorCode: 8000 })
    await expect(increment(Counter, id)).rejects.toMatchObject({ code: 'RECORD_FAILED', stored: !isReplicaSet })
  }
  await db.failCommand('off', {})
  const written = (await db.raw(Counter, { n: 1 })).map(({ _id }) => _id)
  expect(written).toEqual(isReplicaSet ? [] : [0, 1, 2, 3])
  expect((await historyOf(Counter).verify()).drifted.toSorted()).toEqual(written)
})

/** Ends what a killed process left on the server: a transaction would hold its locks for a minute. */
async function outlive(appName) {
  const admin = db.connection.getClient().db('admin')
  const pipeline = [{ $currentOp: { idleSessions: true, idleConnections: true } }, { $match: { appName } }]
  await expect
    .poll(
      async () => {
        const left = await admin.aggregate(pipeline).toArray()
        const sessions = left.flatMap(({ lsid }) => (lsid ? [{ id: lsid.id }] : []))
        if (sessions.length > 0) await admin.command({ killSessions: sessions })
        return left
      },
      { timeout: 20_000 },
    )
    .toEqual([])
}

test('after kill -9 in mid-write nothing is lost on a replica set, and verify finds what is on a standalone', async () => {
  const appName = `${db.name}_doomed`
  const child = fork(new URL('doomed-writer.js', import.meta.url), [db.uri, major, appName], { execArgv: [] })
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL'])
  await outlive(appName)

  const counts = await countsOf(Counter)
  expect(counts.flatMap(({ stored }) => stored).length).toBeGreaterThan(40)
  if (isReplicaSet) expect(counts).toEqual(exactCounts(counts))
  const lost = counts.filter(({ stored, patches }) => patches.length < stored.length).map(({ _id }) => _id)
  expect(lost.length > 0).toBe(!isReplicaSet)
  expect((await historyOf(Counter).verify()).drifted.toSorted()).toEqual(lost)

  await historyOf(Counter).verify({ repair: true })
  for (const { _id, stored } of counts) expect((await historyOf(Counter).at(_id, new Date())).n).toBe(stored.length)
})
