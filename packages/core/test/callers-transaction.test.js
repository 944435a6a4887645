import { isReplicaSet, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { gate, recordedCounters } from './outbox.js'

const db = useDatabase()
const ids = [0, 1, 2, 3, 4, 5]

async function seeded(options) {
  const counters = await recordedCounters(db, options)
  await counters.Model.collection.insertMany(ids.map((_id) => ({ _id, n: 0 })))
  return counters
}

const increments = {
  updateOne: (Model, _id, session) => Model.updateOne({ _id }, { $inc: { n: 1 } }, { session }).exec(),
  push: (Model, _id, session) => Model.updateOne({ _id }, { $inc: { n: 1 }, $push: { tags: 'x' } }, { session }).exec(),
  updateMany: (Model, _id, session) => Model.updateMany({ _id }, { $inc: { n: 1 } }, { session }).exec(),
  bulkWrite: (Model, _id, session) =>
    Model.bulkWrite([{ updateOne: { filter: { _id }, update: { $inc: { n: 1 } } } }], { session }),
}

async function begin(Model) {
  const session = await db.connection.startSession()
  session.startTransaction()
  await Model.findOne().session(session)
  return session
}

describe.runIf(isReplicaSet)("a write in the caller's transaction", () => {
  test.each(Object.keys(increments))('by %s sends nothing after an abort, and rejects', async (way) => {
    const { Model, numbers, rows } = await seeded()
    const session = await begin(Model)
    const writes = ids.map((_id) => increments[way](Model, _id, session))
    const ended = Promise.allSettled(writes)
    await Promise.race(writes)
    await session.abortTransaction()
    const reasons = (await ended).flatMap(({ reason }) => reason?.code ?? [])
    await session.endSession()
    expect(new Set(reasons)).toEqual(new Set(['TRANSACTION_ENDED']))
    expect([await numbers(), await rows()]).toEqual([[0, 0, 0, 0, 0, 0], []])
  })

  test('does not run again in the next try', async () => {
    const { Model, numbers, rows } = await seeded()
    let tries = 0
    await db.connection.transaction(async (session) => {
      await Model.findOne().session(session)
      if (tries++ === 0) await Model.collection.updateOne({ _id: 0 }, { $set: { code: 'rival' } })
      await Promise.all(ids.map((_id) => increments.updateOne(Model, _id, session)))
    })
    expect([tries, await numbers(), (await rows()).length]).toEqual([2, [1, 1, 1, 1, 1, 1], 6])
  })

  test('commits with its rows, although the caller has not waited for it', async () => {
    const { Model, numbers, rows, committed } = await seeded()
    const session = await begin(Model)
    const writes = ids.map((_id) => increments.push(Model, _id, session))
    await Promise.race(writes)
    await session.commitTransaction()
    expect([await numbers(), (await rows()).length, committed.length]).toEqual([[1, 1, 1, 1, 1, 1], 6, 6])
    await Promise.all(writes)
    await session.endSession()
  })

  test('stores no row when its recorder wakes up in the next transaction', async () => {
    const [reached, released] = [gate(), gate()]
    const before = () => {
      reached.open()
      return released.opened
    }
    const { Model, numbers, rows } = await seeded({ before })
    const session = await begin(Model)
    const write = increments.updateOne(Model, 0, session).catch((error) => error.code)
    await reached.opened
    await session.abortTransaction()
    session.startTransaction()
    released.open()
    expect(await write).toBe('TRANSACTION_ENDED')
    await session.commitTransaction()
    await session.endSession()
    expect([(await numbers())[0], await rows()]).toEqual([0, []])
  })

  test.each([
    ['its row meets a conflict', { failCommands: ['insert'], errorCode: 112 }],
    ['its connection is lost', { failCommands: ['findAndModify'], closeConnection: true }],
  ])('keeps a caller who swallows the error from committing when %s', async (_, failure) => {
    const { Model, numbers } = await seeded()
    const session = await begin(Model)
    await db.failCommand({ times: 1 }, failure)
    await expect(increments.updateOne(Model, 0, session)).rejects.toThrow()
    const error = await session.commitTransaction().catch((thrown) => thrown)
    await session.endSession()
    expect(error.hasErrorLabel('TransientTransactionError')).toBe(true)
    expect((await numbers())[0]).toBe(0)
  })

  test('under concurrent transactions, parallel writes and faults, every counter equals its commits', async () => {
    const write = fc.record({ way: fc.constantFrom(...Object.keys(increments)), _id: fc.constantFrom(...ids) })
    const transaction = fc.record({
      writes: fc.array(write, { minLength: 1, maxLength: 4 }),
      end: fc.constantFrom('commit', 'commit', 'abort after the first', 'commit after the first'),
    })
    const fault = fc.record({
      command: fc.constantFrom('insert', 'findAndModify', 'update', 'find', 'commitTransaction'),
      errorCode: fc.constantFrom(112, 251),
      times: fc.integer({ min: 1, max: 3 }),
    })
    const { Model, numbers, rows } = await seeded()
    const commits = ids.map(() => 0)
    const giveUp = new Error('give up')

    async function run({ writes, end }) {
      const all = []
      try {
        await db.connection.transaction(async (session) => {
          await Model.findOne().session(session)
          const running = writes.map(({ way, _id }) => increments[way](Model, _id, session))
          all.push(Promise.allSettled(running))
          await (end === 'commit' ? Promise.all(running) : Promise.race(running))
          if (end === 'abort after the first') throw giveUp
        })
        for (const { _id } of writes) commits[_id]++
      } catch (error) {
        if (error !== giveUp) throw error
      }
      await Promise.all(all)
    }

    const property = fc.asyncProperty(
      fc.array(transaction, { minLength: 2, maxLength: 4 }),
      fault,
      async (transactions, { command, errorCode, times }) => {
        await db.failCommand({ times }, { failCommands: [command], errorCode })
        await Promise.all(transactions.map(run))
        await db.failCommand('off', {})
        expect(await numbers()).toEqual(commits)
        const stored = await rows()
        expect(ids.map((id) => stored.filter(({ ref }) => ref === id).length)).toEqual(commits)
      },
    )
    await fc.assert(property, { seed: 16, numRuns: 12, endOnFailure: true })
  })
})
