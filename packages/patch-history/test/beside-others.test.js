import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git, Patchers } from '@goosetrail/patch-history/git'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, onTestFinished, test } from 'vitest'
import { moment } from './history.js'
import { rowsOf } from './replay.js'

const db = useDatabase()

test('a soft-deleted document can be rolled back and restored, into its deletion too', async () => {
  const Model = await db.model({ _id: Number, a: Number }, [
    [softDelete, { deletedAt: true }],
    [patchHistory, { removePatches: true }],
  ])
  const history = historyOf(Model)
  const stored = async () => (await db.raw(Model)).map(({ a, deleted, deletedAt }) => [a, deleted, deletedAt])[0]
  const stale = await Model.create({ _id: 1, a: 1 })
  await Model.updateOne({}, { a: 2 })
  await Model.deleteOne({})
  const [deleted, [first]] = [await stored(), await rowsOf(db, Model, 1)]
  expect([deleted, await history.verify()]).toEqual([[2, true, expect.any(Date)], { checked: 1, drifted: [] }])

  for (const bringBack of [
    () => history.restore(1, 1),
    () => stale.rollback(first._id),
    async () => (await Model.findById(1).withDeleted()).rollback(first._id),
  ]) {
    await bringBack()
    expect([await stored(), await Model.countDocuments()]).toEqual([[1, undefined, undefined], 1])
    await history.restore(1, 3)
    expect([await stored(), await Model.countDocuments()]).toEqual([deleted, 0])
  }
})

test('beside encryption no row holds a secret, every reader gets plaintext, and a key can be retired', async () => {
  const keys = { old: Buffer.alloc(32, 1), next: Buffer.alloc(32, 2) }
  const config = { patcher: 'mini-json-patch' }
  function compile(name, options) {
    const schema = new mongoose.Schema(
      { _id: Number, n: Number, pin: String, card: { number: String }, items: [{ _id: false, note: String }] },
      { timestamps: true },
    )
    schema.plugin(fieldEncryption, { fields: ['pin', 'card', 'items.note'], ...options })
    schema.plugin(patchHistory, { name: 'vaultPatches', trackOriginalValue: true, includes: { pin: String } })
    return db.connection.model(name, schema.plugin(git, config), 'vault')
  }
  const Model = compile('Old', { keys: { old: keys.old }, activeKey: 'old' })
  const history = historyOf(Model)
  const state = (n) => ({
    _id: 1,
    n,
    pin: `SECRET${n}`,
    card: { number: `SECRET${n}` },
    items: [{ note: `SECRET${n}` }],
  })
  const document = await Model.create(state(1))
  await Model.updateOne({}, state(2))
  Patchers.whole = { create: (_, active) => ({ active }), apply: (_, { active }) => active }
  onTestFinished(() => delete Patchers.whole)
  config.patcher = 'whole'
  await Model.updateOne({}, state(3))
  config.patcher = 'json-patch'

  await document.rollback((await history.list(1)).entries[1]._id)
  expect(await Model.findById(1).lean()).toMatchObject(state(2))
  await history.restore(1, 1)
  expect(await Model.findById(1).lean()).toMatchObject(state(1))
  await Model.collection.updateOne({}, { $set: { n: 9 } })
  expect((await history.verify({ repair: true, settleMs: 0 })).drifted).toEqual([1])
  const then = await moment()
  await Model.deleteOne({})
  await history.restore(1, then)
  await history.compact({ keep: 6 })
  const everything = await Promise.all(['vault', 'vault_patches', 'vault.git'].map((name) => db.raw(name)))
  expect(JSON.stringify(everything)).not.toContain('SECRET')

  await encryptionOf(compile('Both', { keys, activeKey: 'next' })).migrate()
  const Next = compile('Next', { keys: { next: keys.next }, activeKey: 'next' })
  const { entries } = await historyOf(Next).list(1)
  expect(entries[1].ops).toContainEqual({ op: 'replace', path: '/pin', value: 'SECRET3', originalValue: 'SECRET2' })
  expect([entries[1].includes, await historyOf(Next).at(1, entries[0]._id)]).toEqual([{ pin: 'SECRET3' }, state(2)])
  expect(Object.keys(await historyOf(Next).blame(1)).sort()).toEqual(['card', 'items', 'n', 'pin'])
  expect((await historyOf(Next).verify()).drifted).toEqual([])
  const commits = Next.$git().withRefId(1)
  const [, second, third] = await commits.log({}, null, { sort: '_id' })
  expect(second.patch.ops).toContainEqual(['~', '/card', { number: 'SECRET2' }])
  expect((await commits.checkout(third._id)).toObject()).toMatchObject(state(3))
})
