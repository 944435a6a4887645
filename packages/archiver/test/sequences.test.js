import { isDeepStrictEqual } from 'node:util'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { heldBy, rowsOf, withoutRevision } from './rows.js'

const db = useDatabase()

test('any sequence of writes, moves and restores archives each displaced state once, in order', async () => {
  const Doc = await db.model({ n: Number, version: Number }, [archiver])
  const archive = archiveOf(Doc)
  const steps = {
    upsert: (_id, n) => Doc.updateOne({ _id }, { n }, { upsert: true }),
    replace: (_id, n) => Doc.replaceOne({ _id }, { version: n }),
    remove: (_id) => Doc.deleteMany({ _id }),
    move: (_id) => archive.move({ _id }),
    rawInsert: (_id, n) => Doc.collection.updateOne({ _id }, { $setOnInsert: { n } }, { upsert: true }),
    async restore(_id, n) {
      const chosen = (await archive.versions(_id)).at(-n)
      if (!chosen) return
      await archive.restore(_id, chosen.version)
      expect((await db.raw(Doc, { _id })).map(withoutRevision)).toEqual([chosen.document])
    },
  }
  const step = fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.integer({ min: 0, max: 2 }))
  const property = fc.asyncProperty(
    fc.boolean(),
    fc.array(step, { minLength: 10, maxLength: 14 }),
    async (made, all) => {
      const _id = made ? (await Doc.create({}))._id : new mongoose.Types.ObjectId()
      const live = async () => (await db.raw(Doc, { _id })).map(withoutRevision)[0]
      // The version key alone is no change.
      const tracked = ({ __v, ...fields } = {}) => fields
      const displaced = []
      for (const [name, n] of all) {
        const before = await live()
        await steps[name](_id, n)
        if (before && !isDeepStrictEqual(tracked(before), tracked(await live()))) displaced.push(before)
      }
      const rows = await rowsOf(db, Doc, { origin: _id })
      expect(rows.map(heldBy)).toEqual(displaced)
      expect(new Set(rows.map(({ version }) => version)).size).toBe(rows.length)
    },
  )
  await fc.assert(property, { seed: 8, numRuns: 12 })
})
