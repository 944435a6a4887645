import { gunzipSync } from 'node:zlib'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { definePlugin, withContext } from '@goosetrail/core'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { allSix, bytesOf, encrypting, holding, inContext, statesOf, useShops } from './shop.js'

const db = useDatabase()
const openShop = useShops(db)
const MARK = 'Marker'

const everything = (deleting) => [
  [patchHistory, { trackOriginalValue: true, includes: { city: { type: String, from: 'address.city' } } }],
  [logHistory, { saveWholeDoc: true, contextFields: ['address.city'] }],
  ...allSix(deleting).slice(2),
  git,
  mongooseHistoryTrace,
  mongooseTracker,
]

async function expectSound(Model) {
  expect((await historyOf(Model).verify({ settleMs: 0 })).drifted).toEqual([])
}

async function live(Order, more) {
  const { _id } = await Order.create({
    status: 'new',
    email: `${MARK}@1`,
    address: { city: `${MARK} 1`, zip: '1' },
    items: [{ note: `${MARK} 2`, qty: 1 }],
    ...more,
  })
  await Order.updateOne(
    { _id },
    { status: 'paid', email: `${MARK}@2`, 'address.city': `${MARK} 3`, $push: { items: { note: `${MARK} 4` } } },
  )
  return _id
}

test('a whole document goes from the collection, the trash and the archive, found by a filter on its last state', async () => {
  const { Order, activity, connection } = await openShop({ Order: [everything()] })
  const ids = [await live(Order), await live(Order), await live(Order), await live(Order)]
  await Order.deleteOne({ _id: ids[1] })
  await Order.deleteOne({ _id: ids[2] }, { softDelete: false })
  await archiveOf(Order).move({ _id: ids[3] })
  const other = await Order.create({ email: 'other@x' })
  const request = { documents: [{ model: 'Order', filter: { email: `${MARK}@2` } }] }

  const stored = await bytesOf(connection)
  const planned = await activity.forget(request, { dryRun: true })
  expect(await bytesOf(connection)).toEqual(stored)
  const receipt = await activity.forget(request, { trail: { actor: 'dpo', reason: 'request 7' } })
  expect(receipt).toMatchObject({ actor: 'dpo', reason: 'request 7', counts: planned.counts, uncleaned: [] })
  expect(receipt.counts).toMatchObject({ orders: 2, order_patches: 11 })
  expect(await holding(connection, MARK, ...ids.flatMap((id) => [id.id, String(id)]))).toEqual([])
  expect(await connection.collection('goosetrail_erasures').find().toArray()).toMatchObject([
    { _id: receipt.id, actor: 'dpo' },
  ])
  expect((await activity.find()).entries).toMatchObject([{ id: other._id }])
  await expectSound(Order)
})

test('fields go from a document and all its past, and the rest still replays', async () => {
  const { Order, activity, connection } = await openShop({ Order: [everything()] })
  const _id = await live(Order)
  await inContext('last', () => Order.updateOne({ _id }, { total: 5, $unset: { address: 1 } }))
  await activity.forget({
    documents: [{ model: 'Order', id: String(_id), fields: ['email', 'address.city', 'items.$.note'] }],
  })

  expect(await holding(connection, MARK)).toEqual([])
  expect(await Order.countDocuments({ email: `${MARK}@2` })).toBe(0)
  const opened = [
    (await activity.find()).entries,
    await archiveOf(Order).versions(_id),
    await Order.$git().withRefId(_id).log(),
  ]
  for (const format of ['log-history', 'trace', 'tracker']) opened.push(await logsOf(Order, format).find({ id: _id }))
  expect(JSON.stringify(opened)).not.toContain(MARK)
  await expectSound(Order)
  expect(await Order.$git().withRefId(_id).checkout(2)).toMatchObject({ status: 'new', address: { zip: '1' } })
  await activity.undo('last')
  await historyOf(Order).restore(_id, 1)
  await archiveOf(Order).restore(_id, 1)
  expect(await statesOf(Order)).toEqual([
    { _id, status: 'new', tags: [], address: { zip: '1' }, items: [{ _id: expect.anything(), qty: 1 }] },
  ])
})

test('it reaches compressed copies, overflow chunks, a log with another key, and an old package’s rows', async () => {
  const plugins = [patchHistory, [logHistory, { saveWholeDoc: true, compressDocs: true, modelKeyId: 'code' }]]
  const { User, activity, connection } = await openShop({ User: [plugins, { code: String, name: String, deep: {} }] })
  const { insertedId: _id } = await User.collection.insertOne({ code: 'u1', name: `${MARK} 0` })
  const ops = [
    { op: 'add', path: '/code', value: 'u1' },
    { op: 'add', path: '/name', value: `${MARK} 0` },
  ]
  await User.Patches.collection.insertOne({ ref: _id, date: new Date(0), ops })
  await User.updateOne({ _id }, { name: `${MARK} 1`, deep: [...Array(99)].reduce((inner) => ({ inner }), MARK) })
  expect(await holding(connection, MARK)).toContain('user_patches.overflow')

  await activity.forget({ documents: [{ model: 'User', id: _id, fields: ['name', 'deep'] }] })
  expect(await holding(connection, MARK)).toEqual([])
  const [row] = await connection.collection('log_histories_User').find().toArray()
  expect(JSON.parse(gunzipSync(row.updated_doc.buffer))).toEqual(
    expect.not.objectContaining({ name: expect.anything() }),
  )
  await expectSound(User)
  await activity.forget({ documents: [{ model: 'User', id: _id }] })
  expect(await holding(connection, 'u1', _id.id)).toEqual([])
})

test('an actor becomes one pseudonym in every row, and their contexts lose reason and meta', async () => {
  const { Order, activity, connection } = await openShop({ Order: [everything({ deletedBy: { ref: 'User' } })] })
  const actor = new mongoose.Types.ObjectId()
  const { _id } = await withContext({ actor: 'other', reason: 'kept' }, () => Order.create({ status: 'new' }))
  await withContext({ actor, reason: MARK, meta: { ip: MARK } }, async () => {
    await Order.updateOne({ _id }, { status: 'paid' })
    await withContext({ actor: 'system' }, () => Order.updateOne({ _id }, { total: 1 }))
    await Order.deleteOne({ _id })
    await Order.restoreOne({ _id })
    await Order.deleteOne({ _id })
  })
  await activity.forget({ actor: String(actor) }, { trail: { actor, reason: MARK } })

  expect(await holding(connection, MARK, actor.id, String(actor))).toEqual([])
  const { entries } = await activity.find()
  const { deletedBy: pseudonym } = await Order.collection.findOne()
  expect(entries.map((entry) => [entry.actor, entry.reason])).toEqual([
    ...Array(3).fill([pseudonym, undefined]),
    ['system', undefined],
    [pseudonym, undefined],
    ['other', 'kept'],
  ])
  await expectSound(Order)
})

test('a run that fails half way is finished by the next, although its filter no longer matches', async () => {
  const { Order, activity, connection } = await openShop({ Order: [[patchHistory, archiver]] })
  await live(Order)
  const request = {
    documents: [{ model: 'Order', filter: { email: `${MARK}@2` }, fields: ['email', 'address', 'items'] }],
  }
  await db.failCommand({ skip: 1 }, { failCommands: ['findAndModify'], errorCode: 8 })
  await expect(activity.forget(request)).rejects.toMatchObject({ code: 8 })
  await db.failCommand('off', {})
  expect(await holding(connection, MARK)).toEqual(expect.not.arrayContaining(['orders']))
  await activity.forget(request)
  expect(await holding(connection, MARK)).toEqual([])
  expect(await connection.collection('goosetrail_erasures.pending').countDocuments()).toBe(0)
  await expectSound(Order)
})

test('beside live writes the history stays sound', async () => {
  const { Order, activity, connection } = await openShop({ Order: [allSix()] })
  const _id = await live(Order, { total: 0 })
  let writes = 0
  let done = false
  const writer = (async () => {
    for (; !done && writes < 60; writes++) await Order.updateOne({ _id }, { $inc: { total: 1 } })
  })()
  await activity.forget({ documents: [{ model: 'Order', id: _id, fields: ['address', 'items'] }] })
  done = true
  await writer
  expect([await holding(connection, MARK), (await Order.findById(_id)).total]).toEqual([[], writes])
  await expectSound(Order)
})

test('it names a side collection that it cannot clean', async () => {
  const outbox = definePlugin('outbox', () => (target) => {
    target.sideCollection({ modelName: 'Outbox', name: 'outbox', schema: new mongoose.Schema({}) })
    return {}
  })
  const { Order, activity } = await openShop({ Order: [[patchHistory, outbox]] })
  const { _id: id } = await Order.create({})
  expect((await activity.forget({ documents: [{ model: 'Order', id }] })).uncleaned).toMatchObject([
    { collection: 'outbox' },
  ])
})

test('an empty or unknown selector is refused, and a query in place of an id matches nothing', async () => {
  const { Order, activity, connection } = await openShop({ Order: [[patchHistory]] })
  const id = await withContext({ actor: 'ann' }, () => live(Order))
  const stored = await bytesOf(connection)
  const one = (selector) => ({
    documents: [
      { model: 'Order', id },
      { model: 'Order', ...selector },
    ],
  })
  const refused = [
    undefined,
    {},
    { documents: [] },
    { actor: undefined },
    one({}),
    one({ id: undefined }),
    one({ filter: {} }),
    one({ filter: { status: undefined } }),
    one({ id, fields: [] }),
    one({ id, fields: undefined }),
    one({ id, fields: ['emial'] }),
    one({ id, model: 'Ordr' }),
    one({ id: [id] }),
    one({ id: 'ann@example.com' }),
    one({ filter: { stauts: 'new' } }),
    one({ filter: { $or: [{ status: 'none' }, { stauts: null }] } }),
  ]
  for (const request of refused)
    await expect(activity.forget(request)).rejects.toMatchObject({ name: 'GoosetrailError' })
  expect(await bytesOf(connection)).toEqual(stored)
  const { counts } = await activity.forget({ documents: [{ model: 'Order', id: { $ne: null } }], actor: { $ne: null } })
  expect([counts, (await activity.find({ actor: 'ann' })).entries.length]).toEqual([{}, 2])
})

test('a filter may name a path that only the stored documents have', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory]] })
  await Order.collection.insertMany([{ dropped: 1 }, { dropped: 2 }])
  await activity.forget({ documents: [{ model: 'Order', filter: { dropped: 1 } }] })
  expect(await Order.collection.distinct('dropped')).toEqual([2])
})

test.each([
  ['a document', {}, 0],
  ['a field', { fields: ['email'] }, 1],
])('%s is erased although another program has stored plaintext in place of a secret', async (_, selector, left) => {
  const { Order, activity, connection } = await openShop({ Order: [allSix()] })
  const { _id } = await Order.create({ status: 'new', email: 'sealed' })
  await Order.collection.updateOne({ _id }, { $set: { email: MARK } })
  const request = { documents: [{ model: 'Order', id: _id, ...selector }] }
  expect((await activity.forget(request, { dryRun: true })).counts.orders).toBe(1)
  expect(await holding(connection, MARK)).toEqual(['orders'])
  await activity.forget(request)
  expect(await holding(connection, MARK)).toEqual([])
  expect([await Order.collection.countDocuments(), await historyOf(Order).verify()]).toEqual([
    left,
    { checked: left, drifted: [] },
  ])
})

test.each([
  ['an equality', { email: `${MARK}@1` }, ['other plaintext', 'other sealed']],
  [
    'an equality beside a condition that fails',
    { email: `${MARK}@1`, status: 'sealed' },
    ['plaintext', 'other plaintext', 'other sealed'],
  ],
  ['$ne', { email: { $ne: `${MARK}@1` } }, ['plaintext', 'sealed']],
  ['null', { email: null }, ['plaintext', 'other plaintext', 'sealed', 'other sealed']],
])(
  'a filter with %s judges plaintext that another program has stored in place of a secret',
  async (_, filter, left) => {
    const { Order, activity } = await openShop({ Order: [allSix()] })
    await Order.collection.insertMany([
      { status: 'plaintext', email: `${MARK}@1` },
      { status: 'other plaintext', email: `${MARK}@2` },
    ])
    await Order.insertMany([
      { status: 'sealed', email: `${MARK}@1` },
      { status: 'other sealed', email: `${MARK}@2` },
    ])
    expect((await activity.forget({ documents: [{ model: 'Order', filter }] })).uncleaned).toEqual([])
    expect((await Order.collection.distinct('status')).sort()).toEqual(left.sort())
  },
)

test('a filter finds plaintext in one subdocument, beside another that is encrypted', async () => {
  const { Order, activity, connection } = await openShop({ Order: [[patchHistory, encrypting('items.note')]] })
  const { _id } = await Order.create({ items: [{ note: 'sealed' }] })
  await Order.collection.updateOne({ _id }, { $push: { items: { note: MARK } } })
  await activity.forget({ documents: [{ model: 'Order', filter: { 'items.note': MARK } }] })
  expect(await holding(connection, MARK)).toEqual([])
})

test('a document that a filter cannot judge, as a value in it is damaged, is named in the receipt', async () => {
  const { Order, activity } = await openShop({ Order: [[patchHistory, encrypting('email', 'status')]] })
  const { _id } = await Order.create({ email: 'sealed', status: 'sealed' })
  const { status } = await Order.collection.findOne()
  status.buffer[status.buffer.length - 1] ^= 1
  await Order.collection.updateOne({ _id }, { $set: { email: MARK, status } })
  const { uncleaned } = await activity.forget({ documents: [{ model: 'Order', filter: { email: MARK } }] })
  expect(uncleaned).toEqual([{ collection: 'orders', reason: expect.stringMatching(/could not judge/) }])
})

test('a field is erased although another field of the document holds plaintext in place of a secret', async () => {
  const { Order, activity, connection } = await openShop({ Order: [everything()] })
  const { _id } = await Order.create({ email: 'sealed', address: { city: MARK, zip: '1' } })
  await Order.updateOne({ _id }, { 'address.city': `${MARK} 2` })
  const { email } = await Order.collection.findOneAndUpdate({ _id }, { $set: { email: 'plaintext' } })
  const request = { documents: [{ model: 'Order', id: _id, fields: ['address.city'] }] }
  const { counts } = await activity.forget(request, { dryRun: true })

  expect(await activity.forget(request)).toMatchObject({ counts, uncleaned: [] })
  expect(await holding(connection, MARK)).toEqual([])
  expect(await Order.collection.findOne()).toMatchObject({ email: 'plaintext', address: { zip: '1' } })
  await expect(Order.findOne()).rejects.toThrow(`The document's _id is ${_id}.`)
  await Order.collection.updateOne({ _id }, { $set: { email } })
  await expectSound(Order)
})

test('a path inside an encrypted value is reported while another secret of the document is unreadable', async () => {
  const fields = { email: String, profile: mongoose.Schema.Types.Mixed }
  const { Order, activity } = await openShop({ Order: [[patchHistory, encrypting('email', 'profile')], fields] })
  const { _id } = await Order.create({ email: 'sealed', profile: { phone: '1', city: 'Oslo' } })
  await Order.collection.updateOne({ _id }, { $set: { email: MARK } })
  const forget = (...fields) => activity.forget({ documents: [{ model: 'Order', id: _id, fields }] })
  expect((await forget('profile.phone')).uncleaned).toMatchObject([{ collection: 'orders' }])
  expect((await forget('profile.phone', 'email')).uncleaned).toEqual([])
  expect((await Order.findOne().lean()).profile).toEqual({ city: 'Oslo' })
})

test('after random writes a marker is in no byte of any collection, and every history verifies', async () => {
  const { Order, activity, connection } = await openShop({ Order: [everything()] })
  const writes = [
    (one, n) => Order.updateOne(one, { 'address.city': `${MARK} ${n}`, email: `${MARK}@${n}`, total: n }),
    (one, n) => Order.updateOne(one, { address: { city: `${MARK} ${n}`, zip: `${n}` }, status: `s${n}` }),
    (one, n) =>
      Order.updateOne(one, { $push: { items: { $each: [{ note: `${MARK} ${n}`, qty: n }], $sort: { qty: 1 } } } }),
    (one) => Order.updateOne(one, { $pop: { items: -1 }, $unset: { address: 1 } }),
    (one, n) => Order.replaceOne(one, { address: { city: `${MARK} ${n}` } }),
    (one) => Order.deleteOne(one),
    (one) => Order.deleteOne(one, { softDelete: false }),
    (one) => archiveOf(Order).move(one),
    (one) =>
      historyOf(Order)
        .restore(one._id, new Date(one._id.getTimestamp().getTime() + 6e4))
        .catch(() => archiveOf(Order).restore(one._id)),
    () => historyOf(Order).compact({ keep: 2 }),
  ]
  const steps = fc.array(fc.tuple(fc.nat(writes.length - 1), fc.nat(9)), { maxLength: 8 })
  const property = fc.asyncProperty(steps, fc.boolean(), async (chosen, whole) => {
    const _id = await live(Order)
    for (const [which, n] of chosen) await writes[which]({ _id }, n)
    await activity.forget({
      documents: [{ model: 'Order', id: _id, ...(!whole && { fields: ['email', 'address.city', 'items.note'] }) }],
    })
    expect(await holding(connection, MARK)).toEqual([])
    expect(JSON.stringify((await activity.find({ id: _id })).entries)).not.toContain(MARK)
    await expectSound(Order)
  })
  await fc.assert(property, { seed: 19, numRuns: 12, endOnFailure: true })
})
