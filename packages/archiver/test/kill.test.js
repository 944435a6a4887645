import { fork } from 'node:child_process'
import { once } from 'node:events'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { major, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { heldBy, rowsOf } from './rows.js'

const db = useDatabase()

test('a move that is killed leaves each document somewhere, and the next one finishes', async () => {
  const Model = await db.model({ _id: Number, cold: Boolean }, [archiver])
  const documents = Array.from({ length: 250 }, (_, _id) => ({ _id, cold: true }))
  await Model.collection.insertMany(documents)

  for (const command of ['insert', 'delete']) {
    const child = fork(new URL('mover.js', import.meta.url), [db.uri, major, Model.modelName, `${db.name}-mover`], {
      execArgv: [],
    })
    let seen = 0
    child.on('message', (name) => name === command && ++seen === 3 && child.kill('SIGKILL'))
    expect(await once(child, 'exit')).toEqual([null, 'SIGKILL'])
    await endTransactions()
    const live = await db.raw(Model)
    const rows = await rowsOf(db, Model)
    expect(new Set([...live, ...rows.map(heldBy)].map(({ _id }) => _id)).size).toBe(250)
    expect(Math.min(live.length, rows.length)).toBeGreaterThan(0)
  }

  await archiveOf(Model).move({ cold: true })
  expect(await db.raw(Model)).toEqual([])
  const rows = await rowsOf(db, Model, {}, { sort: { origin: 1 } })
  expect(rows.map(heldBy)).toEqual(documents)
  expect(rows.filter((row) => row.__archive.pending)).toEqual([])
})

/** The server would take a minute to give up the dead child's transaction. */
async function endTransactions() {
  const admin = db.connection.getClient().db('admin')
  const open = [
    { $currentOp: { idleSessions: true } },
    { $match: { appName: `${db.name}-mover`, transaction: { $exists: true } } },
  ]
  const sessions = (await admin.aggregate(open).toArray()).map(({ lsid }) => ({ id: lsid.id }))
  if (sessions.length > 0) await admin.command({ killSessions: sessions })
}
