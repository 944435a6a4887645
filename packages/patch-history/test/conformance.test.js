import { patchHistory } from '@goosetrail/patch-history'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'
import { replay, rowsOf, trackedOf } from './replay.js'

conformance('patchHistory', {
  plugins: [patchHistory],
  async check({ db, Order, before, after, changes }) {
    expect(await db.raw(Order.Patches)).toHaveLength(before.length + changes.length)
    for (const { _id } of [...before, ...after]) {
      const states = replay(await rowsOf(db, Order, _id))
      expect(states.at(-1)).toEqual(trackedOf(after.find((document) => document._id.equals(_id))))
    }
  },
})
