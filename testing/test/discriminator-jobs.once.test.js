import { archiveOf, archiver } from '@goosetrail/archiver'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

/** A base and a discriminator with options of its own. Documents 1 and 2 are one of each, and have two updates. */
async function family(plugin, ofBase, ofChild) {
  const Base = await db.model({ _id: Number, n: Number }, [[plugin, ofBase]])
  const schema = new mongoose.Schema({ _id: Number, pin: String }).plugin(plugin, ofChild)
  const Child = Base.discriminator(`${Base.modelName}Child`, schema)
  await Child.init()
  await Base.create({ _id: 1, n: 0 })
  await Child.create({ _id: 2, n: 0, pin: 'secret' })
  for (const n of [1, 2]) await Base.updateMany({}, { n })
  return { Base, Child }
}

test.each([
  ['its own collection', {}],
  ["the base's collection", { name: 'Shared' }],
])("a base's jobs on patches cover a discriminator with %s", async (_, options) => {
  const { Base, Child } = await family(patchHistory, options, { excludes: ['pin'] })
  const history = historyOf(Base)
  await Base.collection.insertOne({ _id: 3, __t: Child.modelName, n: 0, pin: 'secret' })
  expect(await history.backfill()).toEqual({ checked: 3, added: 1 })
  expect(await history.compact({ keep: 0 })).toEqual({ compacted: 2, removed: 4 })
  await Child.deleteOne({ _id: 3 })
  await Base.collection.updateOne({ _id: 2 }, { $set: { n: 9 } })
  expect(await history.verify({ repair: true, settleMs: 0 })).toEqual({ checked: 3, drifted: [2] })
  expect(await history.verify()).toEqual({ checked: 3, drifted: [] })
  expect(JSON.stringify(await db.raw(Child.Patches))).not.toContain('secret')
})

test.each([
  ['its own collection', { separator: '.' }],
  ["the base's collection", { excludes: ['pin'] }],
])("a base's archive covers a discriminator with %s", async (_, options) => {
  const { Base, Child } = await family(archiver, {}, options)
  const archive = archiveOf(Base)
  expect(await archive.prune({ keep: 1 })).toEqual({ matched: 2, pruned: 2 })
  expect(await archive.move({ n: 2 })).toEqual({ matched: 2, moved: 2 })
  expect(await db.raw(archiveOf(Child).model, { origin: 2 }, { sort: { version: 1 } })).toMatchObject([
    { version: 2, n: 1 },
    { version: 3, n: 2, pin: 'secret' },
  ])
  expect(await archive.versions(2)).toHaveLength(2)
  await archive.restore(2)
  expect(await db.raw(Base)).toMatchObject([{ _id: 2, n: 2, pin: 'secret' }])
})

test.each([
  ['logHistory', logHistory, { singleCollection: true }],
  ['/trace under another name', mongooseHistoryTrace, { moduleName: 'children' }],
  ['/trace in another collection', mongooseHistoryTrace, { customCollectionName: 'childLogs' }],
])("pruning a base's log covers a discriminator's %s", async (_, plugin, options) => {
  const { Base, Child } = await family(plugin, {}, options)
  expect(await logsOf(Base).prune({ keep: 1 })).toBe(4)
  expect((await logsOf(Child).find({ id: 2 })).entries).toHaveLength(1)
})
