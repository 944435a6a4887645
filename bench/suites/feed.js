// A page of the activity feed from a million rows in ten models, against one from ten thousand.
import assert from 'node:assert/strict'
import { activityOf } from '@goosetrail/activity'
import { patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { race } from '../race.js'
import { cellsOf, printTable } from '../report.js'

await mongoose.connect(process.argv[2])

/** Each document gets ten rows. Three actors take turns. */
async function withRows(count) {
  const connection = mongoose.connection.useDb(`feed${count}`)
  const schema = new mongoose.Schema({ status: String, total: Number }).plugin(patchHistory)
  const models = [...Array(10).keys()].map((index) => connection.model(`Model${index}`, schema))
  const activity = activityOf(connection)
  await Promise.all(models.map((Model) => Model.init()))
  for (const Model of models) await Model.insertMany([...Array(count / 100).keys()].map((total) => ({ total })))
  for (let edit = 1; edit < 10; edit++) {
    const trail = { actor: `user ${edit % 3}`, id: `request ${edit}` }
    await Promise.all(models.map((Model) => Model.updateMany({}, { status: `state ${edit}` }, { trail })))
  }
  await activity.createIndexes()
  assert.equal(await models[0].Patches.countDocuments(), count / 10)
  return { name: `${count.toLocaleString('en')} rows`, activity, next: (await activity.find()).next }
}

const contenders = [await withRows(10_000), await withRows(1_000_000)]
const queries = {
  newest: () => ({}),
  'the next page': ({ next }) => ({ cursor: next }),
  'by model': () => ({ model: 'Model3' }),
  'by actor': () => ({ actor: 'user 1' }),
  'by context': () => ({ contextId: 'request 2' }),
}
const table = []
for (const [page, query] of Object.entries(queries)) {
  const run = async (each) => assert.equal((await each.activity.find(query(each))).entries.length, 50)
  const { results } = await race(mongoose.connection.db, contenders, { rounds: 11, calls: 5, run })
  table.push({ page, ...cellsOf(contenders, results) })
}
printTable(table)
await mongoose.disconnect()
