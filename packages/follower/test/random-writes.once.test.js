import { configure } from '@goosetrail/core'
import { logsOf } from '@goosetrail/log-history'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { application, by } from './fixture.js'

const db = useDatabase()
const IDS = 4
const STEPS = 120
const SEEDS = process.env.TEST_SEEDS?.split(',').map(Number) ?? [1, 2]

function randomBelow(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
}

/** Each takes the id, a new value, an actor, and an earlier copy of the stored document. */
function writesFor({ Item, outside, connection }) {
  const inTransaction = (work) => connection.getClient().withSession((session) => session.withTransaction(work))
  return {
    absent: {
      ours: [
        (_id, n, actor) => Item.create([{ _id, n }], by(actor)),
        (_id, n, actor) => Item.updateOne({ _id }, { n }, { upsert: true, ...by(actor) }),
      ],
      theirs: [
        (_id, n) => outside.insertOne({ _id, n }),
        (_id, n, _, copy) => outside.insertOne({ ...copy, _id, n }),
        (_id, n, _, copy) => inTransaction((session) => outside.insertOne({ ...copy, _id, n }, { session })),
      ],
    },
    present: {
      ours: [
        (_id, n, actor) => Item.updateOne({ _id }, { n }, by(actor)),
        (_id, n, actor) => Item.updateMany({ _id }, { $max: { n } }, by(actor)),
        (_id, n, actor) => Item.replaceOne({ _id }, { n }, by(actor)),
        (_id, n, actor) => Item.updateOne({ _id }, {}, by(actor)).set({ n }),
        (_id, _, actor) => Item.deleteOne({ _id }, by(actor)),
      ],
      theirs: [
        (_id, n) => outside.updateOne({ _id }, { $set: { n } }),
        (_id, n) => inTransaction((session) => outside.updateOne({ _id }, { $set: { n } }, { session })),
        (_id, n) => outside.replaceOne({ _id }, { n }),
        (_id, n, _, copy) => outside.replaceOne({ _id }, { ...copy, n }),
        (_id) => outside.deleteOne({ _id }),
        (_id) => inTransaction((session) => outside.deleteOne({ _id }, { session })),
      ],
    },
  }
}

test.each(SEEDS)('inline, stream and raw writes all replay, however the follower is cut off: seed %i', async (seed) => {
  const below = randomBelow(seed)
  const pick = (choices) => choices[below(choices.length)]
  const app = await application(db)
  const { Item, outside } = app
  const writes = writesFor(app)
  const expected = Array.from({ length: IDS }, () => [])
  const copies = Array.from({ length: IDS }, () => [])

  let follower
  const startFollower = async () => {
    follower = await app.follow()
  }
  /** Ends its session in the middle of whatever it does, as the loss of its process would in time. */
  async function cutOff() {
    const [{ session }] = await app.raw('goosetrail.follower', { _id: 'lease' })
    await Promise.all([follower.stop(), app.connection.db.admin().command({ killSessions: [session] })])
    follower = undefined
  }

  await startFollower()
  for (let n = 1; n <= STEPS; n++) {
    if (below(15) === 0) await (follower ? cutOff() : startFollower())
    if (below(5) === 0) configure(Item, { capture: pick(['inline', 'stream']) })
    const _id = below(IDS)
    const [state, author] = [expected[_id].at(-1)?.[1] ? 'present' : 'absent', pick(['ours', 'theirs'])]
    await pick(writes[state][author])(_id, n, `user ${n}`, pick(copies[_id].slice(-4)))
    const stored = await outside.findOne({ _id })
    if (stored) copies[_id].push(stored)
    expected[_id].push([author === 'ours' ? `user ${n}` : 'external', stored && { _id, n: stored.n }])
  }
  if (follower) await cutOff()
  await (await app.follow()).caughtUp()

  for (const [id, steps] of expected.entries()) {
    expect(await app.steps(id)).toEqual(steps)
    expect(await app.archived(id)).toEqual(steps.slice(0, -1).flatMap(([, state]) => state ?? []))
    const { entries } = await logsOf(Item).find({ id, limit: STEPS })
    expect(entries.map(({ actor, intent }) => actor ?? intent).sort()).toEqual(steps.map(([who]) => who).sort())
  }
  await app.expectClean()
  expect(app.errors).toEqual([])
})

test('writers of all three kinds that race on one document leave every step, and `verify` finds no drift meanwhile', async () => {
  const app = await application(db, { capture: 'stream' })
  const { Item: Inline } = await app.compile(db.connection)
  configure(Inline, { capture: 'inline' })
  const follower = await app.follow()
  await app.Item.create({ _id: 1, n: 0 })
  const update = { $inc: { n: 1 } }
  const writers = {
    stream: () => app.Item.updateOne({ _id: 1 }, update, by('stream')),
    inline: () => Inline.updateOne({ _id: 1 }, update, by('inline')),
    external: () => app.outside.updateOne({ _id: 1 }, update),
  }
  const repeat = async (times, work) => {
    for (let turn = 0; turn < times; turn++) await work()
  }
  await Promise.all([...Object.values(writers).map((write) => repeat(40, write)), repeat(3, app.expectClean)])
  await follower.caughtUp()
  const steps = (await app.steps(1)).slice(1)
  expect(steps.map(([, { n }]) => n)).toEqual(Array.from({ length: 120 }, (_, index) => index + 1))
  for (const name of Object.keys(writers)) expect(steps.filter(([who]) => who === name)).toHaveLength(40)
  expect((await app.archived(1)).map(({ n }) => n)).toEqual(Array.from({ length: 120 }, (_, index) => index))
})
