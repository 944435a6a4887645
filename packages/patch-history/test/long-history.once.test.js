import { git } from '@goosetrail/patch-history/git'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { isSnapshotDue } from '../src/rows/make-row.js'
import { useHistory } from './history.js'

const db = useDatabase()
const on = useHistory(db, { _id: Number, n: Number })

/** How many rows or index keys of a collection the server's profiler sees `work` examine. */
async function rowsRead({ name }, work) {
  const { db: database } = db.connection
  await database.command({ profile: 2 })
  await work()
  await database.command({ profile: 0 })
  const profile = database.collection('system.profile')
  const steps = await profile.find({ ns: `${db.name}.${name}` }).toArray()
  await profile.drop()
  expect(steps).not.toEqual([])
  return steps.reduce((sum, step) => sum + Math.max(step.keysExamined ?? 0, step.docsExamined ?? 0), 0)
}

test('no regular pattern of writes that leave no row takes the snapshots away', () => {
  function longestRun(period, phase) {
    let [run, longest] = [0, 0]
    for (let row = 0; row < 2000; row++) {
      run = isSnapshotDue(1 + phase + row * period, 32) ? 0 : run + 1
      longest = Math.max(longest, run)
    }
    return longest
  }
  expect(longestRun(1, 0)).toBeLessThan(63)
  for (let period = 2; period <= 128; period++) {
    for (let phase = 0; phase < period; phase++) expect(longestRun(period, phase)).toBeLessThan(500)
  }
})

test('the server reads a bounded number of rows for any point of a long history', async () => {
  const { Model, history } = on
  const LENGTH = 900
  await Model.create({ _id: 1, n: 1 })
  // Each second write changes nothing, so only odd revisions have a row.
  const writes = Array.from({ length: 2 * LENGTH - 2 }, (_, index) => Math.floor((index + 3) / 2))
  await Model.bulkWrite(writes.map((n) => ({ updateOne: { filter: { _id: 1 }, update: { n } } })))
  await Model.Patches.collection.updateMany({}, [{ $set: { date: { $toDate: { $multiply: ['$revision', 1000.5] } } } }])
  const rows = await on.rows(1)
  expect(rows).toHaveLength(LENGTH)

  for (const n of [1, 2, 100, 450, 451, 777, LENGTH]) {
    const row = rows[n - 1]
    for (const point of [row.revision, row._id, new Date(+row.date + 1)]) {
      const read = async () => expect(await history.at(1, point)).toEqual({ _id: 1, n })
      expect(await rowsRead(Model.Patches.collection, read), `${point}`).toBeLessThan(260)
    }
  }
})

test('so it does for the newest commits, and for old commits after a snapshot', async () => {
  const Model = await db.model({ _id: Number, n: Number }, [git])
  const patch = (n) => ({ type: 'mini-json-patch', ops: [['~', '/n', n]] })
  const commit = (_, n) => ({
    refId: 1,
    date: new Date(n),
    patch: patch(n),
    ...(n % 100 === 0 && { snapshot: { _id: 1, n } }),
  })
  const { collection } = Model.$git()._model
  const { insertedIds } = await collection.insertMany(Array.from({ length: 2000 }, commit))
  await Model.collection.insertOne({ _id: 1, n: 1999 })
  await Model.updateOne({}, { n: -1 })
  const commits = Model.$git().withRefId(1)
  for (const [point, n] of [
    ['HEAD', -1],
    ['HEAD^2', 1998],
    [insertedIds[1050], 1050],
  ]) {
    expect(await rowsRead(collection, async () => expect((await commits.checkout(point)).n).toBe(n))).toBeLessThan(260)
  }
  expect(await rowsRead(collection, () => commits.log())).toBeLessThan(30)
})
