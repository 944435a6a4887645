import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { conformance } from '@goosetrail/testing'
import jsonPatch from 'fast-json-patch'
import { expect } from 'vitest'
import { json, replay, rowsOf, trackedOf } from './replay.js'

conformance('patchHistory and git', {
  plugins: [patchHistory, [git, { patcher: 'json-patch' }]],
  async check({ db, Order, before, after, changes }) {
    const order = { sort: { '__trail.epoch': 1, revision: 1 } }
    const commits = await db.raw(Order.$git()._model, {}, order)
    expect([(await db.raw(Order.Patches)).length, commits.length]).toEqual(
      Array(2).fill(before.length + changes.length),
    )
    for (const _id of new Map([...before, ...after].map(({ _id }) => [String(_id), _id])).values()) {
      const stored = trackedOf(after.find((document) => document._id.equals(_id)))
      expect(replay(await rowsOf(db, Order, _id)).at(-1)).toEqual(stored)
      const ops = commits.filter(({ refId }) => refId.equals(_id)).flatMap(({ patch }) => json(patch.ops))
      expect(trackedOf(jsonPatch.applyPatch(null, ops).newDocument ?? {})).toEqual(stored)
    }
    expect((await historyOf(Order).verify()).drifted).toEqual([])
  },
})
