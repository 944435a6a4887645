import { configure, withContext } from '@goosetrail/core'
import { follow } from '@goosetrail/follower'
import { canFollow, spy, useDatabase } from '@goosetrail/testing'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { comparable, outcomeOf, seed } from '../../../testing/src/conformance.js'
import { orderSchema, writePaths } from '../../../testing/src/write-paths.js'
import { RECORDERS } from './fixture.js'

// The server counts a document as modified when only its revision has risen.
const isCount = (key) => key === 'modifiedCount' || key === 'nModified'
const differs = (key) => isCount(key) || key === '__rev'

describe.runIf(canFollow)(
  "under capture: 'stream', each write ends as in plain Mongoose, with the changes of inline capture",
  () => {
    const db = useDatabase()
    const [inlineSpy, streamSpy] = [spy(), spy()]
    let Plain
    let Inline
    let Stream
    let follower

    beforeAll(async () => {
      Plain = await db.model(orderSchema())
      Inline = await db.model(orderSchema(), [...RECORDERS, inlineSpy])
      Stream = await db.model(orderSchema(), [...RECORDERS, streamSpy])
      configure(Stream, { capture: 'stream' })
      follower = await follow(db.connection)
    })
    afterAll(() => follower.stop())

    async function run(Model, write) {
      const outcome = await withContext({ id: 'call', actor: 'ann' }, async () => {
        await Model.deleteMany({})
        await seed(Model)
        return outcomeOf(() => write(Model))
      })
      const documents = (await db.raw(Model)).map(({ __rev, ...document }) => document)
      return comparable({ ...outcome, documents }, Model, isCount)
    }

    function changesOf({ changes }, Model) {
      const told = changes
        .splice(0)
        .map(({ kind, id, revision, exact, context, intent }) => ({ kind, id, revision, exact, context, intent }))
      const ordered = told
        .filter(({ context }) => context.id === 'call')
        .map((change) => comparable(change, Model, differs))
      expect(ordered).toHaveLength(told.length)
      const keyOf = ({ id, kind, revision }) => `${id} ${revision} ${kind}`
      return ordered.sort((a, b) => keyOf(a).localeCompare(keyOf(b)))
    }

    test.each(Object.keys(writePaths))('%s', async (name) => {
      const [plain, , stream] = await Promise.all([Plain, Inline, Stream].map((Model) => run(Model, writePaths[name])))
      expect(stream).toEqual(plain)
      await follower.caughtUp()
      await expect.poll(() => streamSpy.changes.length, { interval: 5 }).toBe(inlineSpy.changes.length)
      expect(changesOf(streamSpy, Stream)).toEqual(changesOf(inlineSpy, Inline))
    })
  },
)
