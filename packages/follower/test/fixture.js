import { randomUUID } from 'node:crypto'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure } from '@goosetrail/core'
import { follow } from '@goosetrail/follower'
import { logHistory } from '@goosetrail/log-history'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { mongoose } from '@goosetrail/testing'
import { expect, onTestFinished } from 'vitest'

export const RECORDERS = [patchHistory, archiver, logHistory]

/** A database for one test, as a follower takes on every recorded model of its connection. */
export async function application(db, { definition, plugins = RECORDERS, capture = 'inline' } = {}) {
  const name = `test_${randomUUID().slice(0, 8)}`
  const errors = []
  const followers = []
  const logger = { error: (error) => errors.push(error), warn() {} }

  async function compile(on) {
    const connection = on.useDb(name)
    const schema = new mongoose.Schema({ _id: Number, n: Number, note: String, ...definition }, { versionKey: false })
    for (const plugin of plugins) schema.plugin(...[plugin].flat())
    const Item = connection.model('Item', schema)
    configure(Item, { capture, logger })
    await Item.init()
    return { connection, Item }
  }

  const { connection, Item } = await compile(db.connection)
  onTestFinished(async () => {
    await Promise.all(followers.map((follower) => follower.stop()))
    await connection.dropDatabase()
  })
  const app = {
    name,
    connection,
    Item,
    errors,
    compile,
    /** The collection as another program sees it. */
    outside: connection.db.collection('items'),
    raw: (collection, filter = {}) => connection.db.collection(collection).find(filter).toArray(),
    async follow(on = connection) {
      followers.push(await follow(on))
      return followers.at(-1)
    },
    /** Stops the follower for the length of `work`, and has it catch up afterwards. */
    async whileStopped(work) {
      await followers.at(-1).stop()
      await work()
      await (await app.follow()).caughtUp()
    },
    /** Each step of a history, as `[actor or intent, state]`. */
    async steps(id) {
      const history = historyOf(Item)
      const { entries } = await history.list(id, { limit: 1000 })
      return Promise.all(entries.map(async ({ _id, actor, intent }) => [actor ?? intent, await history.at(id, _id)]))
    },
    /** The archived documents, which must each have a version of their own. */
    async archived(id) {
      const versions = await archiveOf(Item).versions(id)
      expect(new Set(versions.map(({ version }) => version)).size).toBe(versions.length)
      return versions.map(({ document }) => document)
    },
    async expectClean() {
      expect((await historyOf(Item).verify({ settleMs: 0 })).drifted).toEqual([])
    },
  }
  return app
}

export const by = (actor) => ({ trail: { actor } })
