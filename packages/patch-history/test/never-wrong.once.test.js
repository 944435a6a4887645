import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { moment } from './history.js'

const db = useDatabase()

test.each([
  ['patches', patchHistory],
  ['commits', [git, { snapshotWindow: 4 }]],
])('among random writes, raw writes and jobs, %s give each moment right or say that they cannot', async (_, plugin) => {
  const Model = await db.model({ _id: Number, n: Number, list: [Number], nest: {} }, [plugin], { versionKey: false })
  const history = historyOf(Model)
  const raw = Model.collection
  // Raw values never repeat, as writes that cancel each other out leave no trace.
  let unique = 100
  const recorded = [
    (n) => Model.updateOne({ _id: 1 }, { n }, { upsert: true }),
    (n) => Model.updateOne({ _id: 1 }, { $push: { list: { $each: [n], $position: n } } }),
    (n) => Model.updateOne({ _id: 1 }, { $pull: { list: n }, [`nest.k${n}`]: n }),
    (n) => Model.replaceOne({ _id: 1 }, { n }, { upsert: true }),
    (n) => n === 0 && Model.deleteOne({ _id: 1 }),
  ]
  const others = [
    () => raw.updateOne({ _id: 1 }, { $set: { n: ++unique } }),
    () => raw.updateOne({ _id: 1 }, { $push: { list: ++unique } }),
    () => raw.replaceOne({ _id: 1 }, { n: ++unique }),
    () => history.verify({ repair: true, settleMs: 0 }),
    () => history.backfill(),
    (n) => history.compact({ keep: n + 1 }),
  ]
  const writes = [...recorded, ...recorded, ...others]
  const stored = async () => (await db.raw(Model, {}, { projection: { __rev: 0 } }))[0] ?? null
  const outcomes = { right: 0, unknown: 0 }

  const steps = fc.array(fc.tuple(fc.nat(writes.length - 1), fc.nat(2)), { minLength: 12, maxLength: 18 })
  const property = fc.asyncProperty(steps, async (sequence) => {
    await Promise.all((await db.connection.db.collections()).map((collection) => collection.deleteMany({})))
    await Model.create({ _id: 1 })
    const seen = []
    for (const [write, n] of sequence) {
      await writes[write](n)
      seen.push([await moment(), await stored()])
    }
    await history.verify({ repair: true, settleMs: 0 })
    expect([(await history.verify()).drifted, await history.at(1, await moment())]).toEqual([[], await stored()])

    const read = ([date, state]) =>
      history.at(1, date).then(
        (found) => {
          expect(found).toEqual(state)
          outcomes.right++
        },
        (error) => {
          expect(error.code).toMatch(/^(HISTORY_BROKEN|BEFORE_HISTORY)$/)
          outcomes.unknown++
        },
      )
    await Promise.all(seen.map(read))
  })
  await fc.assert(property, { seed: 4, numRuns: 6 })
  expect(Math.min(outcomes.right, outcomes.unknown)).toBeGreaterThan(10)
})
