import { inspect } from 'node:util'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { definePlugin } from '@goosetrail/core'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { logsOf } from '@goosetrail/log-history'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { failure, rowsOf, withoutRevision } from './rows.js'

const db = useDatabase()

describe('with patch history and soft delete', () => {
  let Order
  let archive
  beforeAll(async () => {
    const plugins = [[patchHistory, { removePatches: true }], [softDelete, { deletedAt: true }], archiver]
    Order = await db.model({ status: String }, plugins)
    archive = archiveOf(Order)
  })
  const stored = async (_id) => (await db.raw(Order, { _id })).map(withoutRevision)

  test('a move keeps the patches, and a restore adds one', async () => {
    const { _id } = await Order.create({ status: 'new' })
    await Order.updateOne({ _id }, { status: 'paid' })
    await archive.move({ _id }, { trail: { reason: 'cold' } })
    expect(await stored(_id)).toEqual([])
    await archive.restore(_id, 1)
    const patches = await db.raw(Order.Patches, { ref: _id })
    expect(patches.map(({ __trail }) => [__trail.kind, __trail.intent])).toEqual([
      ['create', undefined],
      ['update', undefined],
      ['delete', 'archive'],
      ['create', 'restore'],
    ])
    const [, { __archive }] = await rowsOf(db, Order, { origin: _id })
    const { epoch, revision } = patches[2].__trail
    expect(__archive).toMatchObject({ epoch, revision, context: patches[2].context })
    expect(await historyOf(Order).verify()).toEqual({ checked: 1, drifted: [] })
  })

  test('a soft delete is an update, which a restore undoes', async () => {
    const { _id } = await Order.create({ status: 'new' })
    const before = await stored(_id)
    await Order.deleteOne({ _id })
    expect(await archive.versions(_id)).toMatchObject([{ kind: 'update', intent: 'soft-delete', document: before[0] }])
    expect((await rowsOf(db, Order, { origin: _id }))[0]).not.toHaveProperty('deleted')
    await archive.restore(_id)
    expect(await stored(_id)).toEqual(before)
  })

  test('a move really removes soft-deleted documents, and they come back as they were', async () => {
    const [live, hidden] = await Order.create([{ status: 'cold' }, { status: 'cold' }])
    await Order.deleteOne({ _id: hidden._id })
    const before = [await stored(live._id), await stored(hidden._id)]
    expect(await archive.move({ status: 'cold' })).toEqual({ matched: 2, moved: 2 })
    expect(await db.raw(Order, { status: 'cold' })).toEqual([])
    await archive.restore(live._id)
    expect((await archive.restore(hidden._id)).deleted).toBe(true)
    expect([await stored(live._id), await stored(hidden._id)]).toEqual(before)
  })
})

describe('with field encryption and inline history', () => {
  const keys = { one: Buffer.alloc(32, 1), two: Buffer.alloc(32, 2) }
  const encryption = (more) => [
    fieldEncryption,
    {
      fields: ['email', 'origin', 'cards.pin', 'updatedBy'],
      searchable: ['email'],
      indexKey: Buffer.alloc(32, 3),
      ...more,
    },
  ]
  const definition = () => ({
    email: { type: String, unique: true },
    origin: String,
    cards: [{ pin: Number }],
    updatedBy: mongoose.Types.ObjectId,
  })
  const seen = []
  const others = [mongooseTracker, [archiver, { onUpdate: (row) => void seen.push(row.email) }]]
  const dump = async (Model) => JSON.stringify(await rowsOf(db, Model))
  let User
  beforeAll(async () => {
    User = await db.model(definition(), [...others, encryption({ keys, activeKey: 'one' })])
  })

  test('rows hold ciphertext, the accessor plaintext, and a rotation reaches them all', async () => {
    const updatedBy = new mongoose.Types.ObjectId()
    const { _id } = await User.create({ email: 'secret-a', origin: 'secret-port', cards: [{ pin: 918273645 }] })
    await User.updateOne({ _id }, { email: 'secret-b', updatedBy })
    await User.updateOne({ _id }, { email: 'secret-b' })
    expect(await archiveOf(User).move({ email: 'secret-b' })).toEqual({ matched: 1, moved: 1 })
    expect(seen).toEqual(['secret-a'])
    expect((await rowsOf(db, User))[1].history).toHaveLength(1)
    expect(await dump(User)).not.toMatch(new RegExp(`secret|918273645|${updatedBy}`))

    const collection = User.collection.name
    const Rotating = await db.model(definition(), [...others, encryption({ keys, activeKey: 'two' })], { collection })
    await encryptionOf(Rotating).migrate()
    const Retired = await db.model(definition(), [...others, encryption({ keys: { two: keys.two } })], { collection })
    const fields = { origin: 'secret-port', cards: [{ pin: 918273645 }] }
    expect((await archiveOf(Retired).versions(_id)).map(({ document }) => document)).toMatchObject([
      { email: 'secret-a', ...fields },
      { email: 'secret-b', ...fields },
    ])
    await archiveOf(Retired).restore(_id)
    expect(await Retired.findOne({ email: 'secret-b' }).lean()).toMatchObject(fields)
    expect(JSON.stringify(await logsOf(Retired).find({ id: _id }))).toContain('secret-a')
    expect(JSON.stringify(await db.raw(User))).not.toContain('secret')
    await Retired.collection.deleteMany({})
  })

  test('errors hold no secret', async () => {
    const { _id } = await User.create({ email: 'secret-c' })
    await User.deleteOne({ _id })
    await User.create({ email: 'secret-c' })
    const errors = [
      await failure(archiveOf(User).restore(_id)),
      await failure(archiveOf(User).move({ email: { secret: 'secret-d' } })),
    ]
    expect(errors.map(({ code, name }) => code ?? name)).toEqual(['RESTORE_CONFLICT', 'CastError'])
    expect(errors[0].message).toContain('for email.')
    expect(inspect(errors, { depth: 9 })).not.toContain('secret-')
  })
})

test.runIf(isReplicaSet)('a plugin that keeps documents from being deleted undoes their batch', async () => {
  const keeper = definePlugin('keeper', () => ({
    rewrite: (write) => (write.kind === 'delete' ? { ...write, filter: { ...write.filter, held: false } } : undefined),
  }))
  const Held = await db.model({ held: Boolean }, [archiver, keeper])
  await Held.create([{ held: true }, { held: false }])
  expect((await failure(archiveOf(Held).move({ held: { $exists: true } }))).code).toBe('MOVE_BLOCKED')
  expect([(await db.raw(Held)).length, await rowsOf(db, Held)]).toEqual([2, []])
})
