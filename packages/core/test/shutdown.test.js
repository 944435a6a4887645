import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { gate, recordedCounters } from './outbox.js'

const db = useDatabase()

/** The transactions on this file's database that the server still holds open. */
function openTransactions(appName) {
  const pipeline = [{ $currentOp: { idleSessions: true } }, { $match: { appName, transaction: { $exists: true } } }]
  return db.connection.getClient().db('admin').aggregate(pipeline).toArray()
}

test.each([
  ['close', (on) => on.close()],
  ['a forced close', (on) => on.close(true)],
  ["the client's own close", (on) => on.getClient().close()],
])('%s in the middle of writes leaves nothing locked, and no write without its row', async (name, close) => {
  const appName = `${db.name} ${name}`
  const on = await db.connect({ appName })
  const reached = gate()
  const { Model, numbers, rows } = await recordedCounters(db, { on, before: reached.open })
  await Model.collection.insertMany([0, 1, 2].map((_id) => ({ _id, n: 0 })))
  const writes = [...Array(30).keys()].map((each) => Model.updateOne({ _id: each % 3 }, { $inc: { n: 1 } }).exec())
  const ended = Promise.allSettled(writes)
  await reached.opened
  await close(on)
  const reported = (await ended).flatMap(({ reason }) => reason?.rows?.flatMap((each) => each.rows) ?? [])
  expect(await openTransactions(appName)).toEqual([])
  // Mongoose refuses every command after a forced close. Without a transaction, the missing rows are then handed back.
  if (name !== 'a forced close') expect(reported).toEqual([])
  expect([...(await rows()), ...reported]).toHaveLength((await numbers()).reduce((sum, n) => sum + n))
})
