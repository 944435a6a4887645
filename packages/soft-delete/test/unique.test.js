import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { failure, ids, seed } from './seed.js'

const db = useDatabase()
const definition = { _id: Number, email: String, team: Number, slug: { type: String, sparse: true }, keys: [String] }
const user = (_id, email, more) => ({ _id, email, keys: [`key ${_id}`], ...more })

describe.each(['alone', 'watched'])('%s', (how) => {
  let User
  beforeAll(async () => {
    const plugin = [softDelete, { unique: ['email', ['team', 'slug'], 'keys'] }]
    User = await db.model(definition, how === 'alone' ? [plugin] : [plugin, spy()])
  })
  beforeEach(() => seed(User))

  test('values are unique among live documents only', async () => {
    await User.create(user(1, 'a'))
    expect((await failure(() => User.create(user(2, 'a', { deleted: false })))).code).toBe(11000)
    await User.deleteOne({ _id: 1 })
    await User.create(user(2, 'a'))
    await User.deleteOne({ _id: 2 })
    await User.updateOne({ email: 'a' }, { $set: user(3, 'a') }, { upsert: true })
    expect(ids(await db.raw(User, { email: 'a' }))).toEqual([1, 2, 3])
    expect(JSON.stringify(await User.find({ email: 'a' }).explain('queryPlanner'))).toContain('email_1_live')
  })

  test.each([
    ['a live document', user(3, 'taken'), 'email'],
    ['another restored one', user(3, 'b'), 'email'],
    ['a combination', user(3, 'c', { team: 1, slug: 's' }), 'team and slug'],
    ['an element', user(3, 'c', { keys: ['x', 'key 1'] }), 'keys'],
  ])('a restore that would clash with %s changes nothing', async (_, third, paths) => {
    const deleted = [user(2, 'b'), third].map((each) => ({ ...each, deleted: true }))
    await seed(User, [user(1, 'taken', { team: 1, slug: 's' }), ...deleted])
    const before = await db.raw(User)
    const conflict = {
      code: 'RESTORE_CONFLICT',
      message: expect.stringMatching(`^${User.modelName}.* same ${paths}\\.`),
    }
    expect(await failure(() => User.restoreMany())).toMatchObject(conflict)
    expect(await db.raw(User)).toEqual(before)

    await User.restoreOne({ _id: 2 })
    expect(await failure(() => User.restoreOne({ _id: 3 }))).toMatchObject(conflict)
    expect(ids(await db.raw(User, { deleted: true }))).toEqual([3])
  })

  test('documents that lack a sparse path do not clash', async () => {
    const more = { team: 1, deleted: true }
    await seed(User, [user(1, 'a', { team: 1 }), user(2, 'b', more), user(3, 'c', { ...more, keys: ['x', 'x'] })])
    expect((await User.restoreMany({}, { writeConcern: { w: 'majority' } })).restoredCount).toBe(2)
  })

  test("a restore of many keeps the caller's write concern", async () => {
    await seed(User, [user(1, 'a', { deleted: true })])
    const concerned = []
    const note = ({ commandName, command }) => command.writeConcern?.w === 1 && concerned.push(commandName)
    const client = db.connection.getClient().on('commandStarted', note)
    await User.restoreMany({}, { writeConcern: { w: 1 } }).finally(() => void client.off('commandStarted', note))
    if (isReplicaSet) expect(concerned).toEqual(['commitTransaction'])
    else expect(concerned).not.toEqual([])
  })

  test.runIf(isReplicaSet)('a clash that the check cannot foresee is undone by the transaction', async () => {
    await seed(
      User,
      [1, 2].map((_id) => user(_id, `e${_id}`, { deleted: true })),
    )
    expect((await failure(() => User.restoreMany().set('email', 'same'))).code).toBe('RESTORE_CONFLICT')
    expect(await db.raw(User, { deleted: true })).toHaveLength(2)
  })
})
