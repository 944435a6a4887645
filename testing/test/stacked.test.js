import { isDeepStrictEqual } from 'node:util'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { targetOf, withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { isReplicaSet, major, mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'

const db = useDatabase()
const seed = major * 10 + Number(isReplicaSet)

const plugins = [
  [patchHistory, { trackOriginalValue: true }],
  [logHistory, { saveWholeDoc: true }],
  archiver,
  [softDelete, { deletedAt: true }],
  [fieldEncryption, { fields: ['email', 'codes', 'items.note'], searchable: ['email'], secret: 'a test passphrase' }],
  [modifiedAt, ['status', 'email']],
]
const orders = [plugins, ...fc.sample(fc.shuffledSubarray(plugins, { minLength: 6 }), { seed, numRuns: 2 })]
const models = []

beforeAll(async () => {
  const items = [{ _id: false, qty: Number, note: String }]
  const definition = { _id: Number, status: String, n: Number, email: String, codes: [String], items }
  for (const order of orders) models.push(await db.model(definition, order, { timestamps: true }))
})

const secret = (n) => `PLAINTEXT-${n}`
const whole = (n) => ({ status: `s${n}`, email: secret(n), codes: [secret(n)], items: [{ qty: n, note: secret(n) }] })
const edit = (change) => async (Model, _id, n) => {
  const doc = await Model.findById(_id).withDeleted()
  if (doc) change(doc, n)
  await doc?.save()
}

/** Each takes the model, the id of a document and a small number. */
const writes = {
  set: (Model, _id, n) => Model.updateOne({ _id }, { status: `s${n}` }),
  setSecret: (Model, _id, n) => Model.findOneAndUpdate({ _id }, { email: secret(n) }),
  unsetSecret: (Model, _id) => Model.updateOne({ _id }, { $unset: { email: 1 } }),
  bySecret: (Model, _id, n) => Model.updateMany({ _id, email: secret(n) }, { $inc: { n: 1 }, status: 'found' }),
  addToSecret: (Model, _id, n) => Model.updateOne({ _id }, { $addToSet: { codes: secret(n) } }),
  pullFromSecret: (Model, _id, n) => Model.updateMany({ _id }, { $pull: { codes: secret(n) } }),
  push: (Model, _id, n) => Model.updateOne({ _id }, { $push: { items: { qty: n, note: secret(n) } } }),
  positional: (Model, _id, n) => Model.updateOne({ _id, 'items.qty': n }, { 'items.$.note': secret(n + 1) }),
  pipeline: (Model, _id, n) => Model.updateOne({ _id }, [{ $set: { status: `s${n}` } }], { updatePipeline: true }),
  bulk: (Model, _id, n) => Model.bulkWrite([{ updateOne: { filter: { _id }, update: { email: secret(n), n } } }]),
  replace: (Model, _id, n) => Model.replaceOne({ _id }, whole(n)),
  upsert: (Model, _id, n) => Model.updateOne({ _id }, whole(n), { upsert: true, withDeleted: true }),
  save: edit((doc, n) => doc.set({ status: `s${n}`, email: secret(n) }).items.unshift({ qty: n, note: secret(n) })),
  softDelete: (Model, _id) => Model.deleteOne({ _id }),
  undelete: (Model, _id) => Model.restoreOne({ _id }),
  realDelete: (Model, _id) => Model.deleteMany({ _id }, { softDelete: false, withDeleted: true }),
  move: (Model, _id) => archiveOf(Model).move({ _id }),
  unarchive: async (Model, _id) => (await archiveOf(Model).versions(_id)).length > 0 && archiveOf(Model).restore(_id),
  async goBack(Model, _id) {
    const [first] = await db.raw(Model.Patches, { ref: _id })
    await historyOf(Model).restore(_id, first._id)
  },
}

/** A document without the fields whose changes make no history. */
function trackedOf(document) {
  if (!document) return null
  const { _id, __v, createdAt, updatedAt, status_modifiedAt, email_modifiedAt, ...tracked } = document
  return tracked
}

/** Runs the steps. Returns the states that the document went through, as the application read them. */
async function statesOf(Model, _id, steps) {
  const states = []
  let previous = null
  for (const [index, [name, n]] of [['create', 0], ...steps].entries()) {
    const write = writes[name] ?? (() => Model.create({ _id, ...whole(n) }))
    await withContext({ id: `step ${index}`, actor: `user ${n}` }, () => write(Model, _id, n))
    const document = await Model.findById(_id).withDeleted().lean()
    const state = trackedOf(document)
    if (!isDeepStrictEqual(state, states.at(-1)?.state))
      states.push({ name, previous, document, state, step: `step ${index}` })
    previous = document
  }
  return states
}

async function expectRecordersToAgree(Model, _id, states) {
  const patches = await db.raw(Model.Patches, { ref: _id })
  const entries = (await logsOf(Model).find({ id: _id })).entries.toReversed()
  const versions = await archiveOf(Model).versions(_id)

  expect(patches.map(({ context }) => context.id)).toEqual(states.map(({ step }) => step))
  expect(entries.map(({ contextId, revision, at, actor }) => [contextId, revision, at, actor])).toEqual(
    patches.map(({ context, revision, date }) => [context.id, revision, date, context.actor]),
  )
  expect(entries.map(({ row }) => trackedOf(row.updated_doc))).toEqual(states.map(({ state }) => state))
  const displaced = states
    .slice(1)
    .flatMap(({ step }, index) => (states[index].state ? [[step, states[index].state]] : []))
  expect(versions.map(({ context, document }) => [context.id, trackedOf(document)])).toEqual(displaced)

  for (const [index, { name, previous, document, state }] of states.entries()) {
    expect(trackedOf(await historyOf(Model).at(_id, patches[index]._id))).toEqual(state)
    // Replaces leave stamps alone unless asked.
    if (!document || !previous || ['replace', 'unarchive', 'goBack'].includes(name)) continue
    for (const field of ['status', 'email']) {
      const stamp = document[field] === previous[field] ? previous[`${field}_modifiedAt`] : patches[index].date
      expect(document[`${field}_modifiedAt`]).toEqual(stamp)
    }
  }
}

/** A model's raw documents and rows, decrypted, without what differs by chance: times, new ids, names and checksums. */
async function dumpOf(Model) {
  const target = targetOf(Model)
  const open = (value, path) => target.plainForm(value, path)
  const sides = target.sides.toSorted((a, b) => a.name.localeCompare(b.name))
  const rows = await Promise.all(
    sides.map(async (side) => (await db.raw(side.name)).map((row) => side.visit(row, open))),
  )
  const documents = (await db.raw(Model)).map(({ __rev, ...stored }) => [__rev.n, target.decode(stored)])
  const text = JSON.stringify([documents, rows], (key, value) => (['checksums', 'm'].includes(key) ? undefined : value))
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'time')
    .replace(/\b[0-9a-f]{24}\b/g, 'id')
  return JSON.parse(text.replaceAll(Model.modelName, 'Model'))
}

test('all six plugins agree on random writes, in any order of registration, and store no plaintext', async () => {
  const used = new Set()
  let ids = 0
  const step = fc.tuple(fc.constantFrom(...Object.keys(writes)), fc.nat(2))
  const property = fc.asyncProperty(fc.array(step, { minLength: 14, maxLength: 14 }), async (steps) => {
    const _id = ++ids
    await Promise.all(
      models.map(async (Model) => {
        const states = await statesOf(Model, _id, steps)
        await expectRecordersToAgree(Model, _id, states)
        for (const { name } of states) used.add(name)
      }),
    )
  })
  await fc.assert(property, { seed, numRuns: 8, endOnFailure: true })
  expect(used.size).toBeGreaterThan(12)

  const [first, ...others] = await Promise.all(models.map(dumpOf))
  expect(JSON.stringify(first)).toContain('PLAINTEXT')
  for (const other of others) expect(other).toEqual(first)
  for (const Model of models) expect((await historyOf(Model).verify()).drifted).toEqual([])

  for (const { collectionName } of await db.connection.db.collections()) {
    const bytes = mongoose.mongo.BSON.serialize({ rows: await db.raw(collectionName) })
    expect(Buffer.from(bytes).includes('PLAINTEXT'), collectionName).toBe(false)
  }
})
