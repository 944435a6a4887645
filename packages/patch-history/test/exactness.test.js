import { fork } from 'node:child_process'
import { once } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import { patchHistory } from '@goosetrail/patch-history'
import { major, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { replay, rowsOf, trackedOf } from './replay.js'

const db = useDatabase()

test('the patches of random writes replay to each stored state', async () => {
  const Model = await db.model(
    { _id: Number, n: Number, tags: [String], items: [{ qty: Number }], any: {} },
    [patchHistory],
    { timestamps: true },
  )
  const any = fc.constantFrom(null, 0, 'x', {}, [], { 'a/b': { '~': [1, 2] } }, [{ a: 1 }, { a: 2 }], new Date(7))
  const edit =
    (change) =>
    async (_id, ...values) => {
      const doc = await Model.findById(_id)
      if (doc) change(doc, ...values)
      await doc?.save()
    }
  const writes = [
    (_id, n) => Model.updateOne({ _id }, { $inc: { n: n / 2 } }, { upsert: true }),
    (_id, _, value) => Model.updateOne({ _id }, { any: value }),
    (_id) => Model.updateMany({ _id }, { $unset: { any: 1, n: 1 } }),
    (_id, n) => Model.updateOne({ _id }, { $push: { tags: { $each: [`t${n}`], $position: n }, items: { qty: n } } }),
    (_id, n) => Model.updateMany({ _id }, { $pull: { tags: `t${n}`, items: { qty: n } } }),
    (_id, n) => Model.findOneAndUpdate({ _id, 'items.qty': n }, { $inc: { 'items.$.qty': 1 } }),
    (_id, n, value) => Model.replaceOne({ _id }, { n, any: value }, { upsert: true }),
    (_id, n) => Model.bulkWrite([{ updateOne: { filter: { _id }, update: { $addToSet: { tags: `t${n}` } } } }]),
    (_id) => Model.deleteOne({ _id }),
    edit((doc) => doc.set({ items: doc.items.toObject().reverse(), tags: doc.tags.toObject().sort() })),
    edit((doc, n) => doc.items.splice(n, 1, { qty: n })),
  ]
  let ids = 0
  const steps = fc.array(fc.tuple(fc.nat(writes.length - 1), fc.nat(2), any), { minLength: 10, maxLength: 20 })
  const property = fc.asyncProperty(steps, async (sequence) => {
    const { _id } = await Model.create({ _id: ++ids, items: [{ qty: 0 }, { qty: 1 }] })
    const seen = [trackedOf((await db.raw(Model, { _id }))[0])]
    for (const [write, ...values] of sequence) {
      await writes[write](_id, ...values)
      seen.push(trackedOf((await db.raw(Model, { _id }))[0]))
    }
    const distinct = (states) => states.filter((state, index) => !isDeepStrictEqual(state, states[index - 1]))
    expect(distinct(replay(await rowsOf(db, Model, _id)))).toEqual(distinct(seen))
  })
  await fc.assert(property, { seed: 3, numRuns: 15 })
})

test('32 writers in two processes leave a history that replays exactly', async () => {
  const Model = await db.model({ _id: Number, n: Number, by: String, list: [String] }, [patchHistory])
  await Model.create({ _id: 1, n: 0 })
  const children = ['a', 'b'].map((label) =>
    fork(new URL('writer.js', import.meta.url), [db.uri, major, Model.modelName, label], { execArgv: [] }),
  )
  const exits = children.map((child) => once(child, 'exit'))
  await Promise.all(children.map((child, index) => Promise.race([once(child, 'message'), exits[index]])))
  for (const child of children) child.send('go')
  expect((await Promise.all(exits)).map(([code]) => code)).toEqual([0, 0])

  const rows = await rowsOf(db, Model, 1)
  const [stored] = await db.raw(Model)
  expect([rows.length, stored.n, stored.list.length]).toEqual([1 + 32 * 5, 96, 32])
  expect(replay(rows).at(-1)).toEqual(trackedOf(stored))
  const checksums = rows.map((row) => row.__trail.checksums.split('.'))
  expect(checksums.slice(1).map(([before]) => before)).toEqual(checksums.slice(0, -1).map(([, after]) => after))
})
