import { readFileSync } from 'node:fs'
import { activityOf } from '@goosetrail/activity'
import * as archiver from '@goosetrail/archiver'
import * as datalayer from '@goosetrail/datalayer'
import * as encryption from '@goosetrail/field-encryption'
import * as legacy from '@goosetrail/field-encryption/legacy'
import * as log from '@goosetrail/log-history'
import * as trace from '@goosetrail/log-history/trace'
import * as tracker from '@goosetrail/log-history/tracker'
import * as stamps from '@goosetrail/modified-at'
import * as patches from '@goosetrail/patch-history'
import * as audit from '@goosetrail/patch-history/audit'
import * as git from '@goosetrail/patch-history/git'
import * as softDelete from '@goosetrail/soft-delete'
import * as disable from '@goosetrail/soft-delete/disable'
import * as mongooseDelete from '@goosetrail/soft-delete/mongoose-delete'
import { major, mongoose, useDatabase } from '@goosetrail/testing'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { compile, formats, storages, uses } from './released/formats.js'

const modules = {
  archiver,
  'field-encryption': encryption,
  'field-encryption/legacy': legacy,
  'log-history': log,
  'log-history/trace': trace,
  'log-history/tracker': tracker,
  'modified-at': stamps,
  'patch-history': patches,
  'patch-history/audit': audit,
  'patch-history/git': git,
  'soft-delete': softDelete,
  'soft-delete/disable': disable,
  'soft-delete/mongoose-delete': mongooseDelete,
}
const db = useDatabase()
const { EJSON } = mongoose.mongo.BSON
const IDS = [1, 2, 3, 4, 5]

/** Comparable whichever copy of BSON made the values, and still telling their types apart. */
const typed = (value) => EJSON.serialize(value, { ignoreUndefined: true })
const fieldsOf = ({ __v, createdAt, updatedAt, token, status_modifiedAt, paidAt, history, items, ...fields }) =>
  typed({ ...fields, items: items.map(({ qty_modifiedAt, ...item }) => item) })

/** Fills the database with a fixture's indexes and documents. Returns what the release read from them. */
async function load(name) {
  await db.connection.dropDatabase()
  const lines = readFileSync(new URL(`fixtures/${name}.ejson`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
  const { expected } = EJSON.parse(lines.pop())
  const collections = []
  for (const line of lines) {
    const { document } = EJSON.parse(line, { relaxed: false })
    if (document) collections.at(-1).documents.push(document)
    else collections.push({ ...EJSON.parse(line), documents: [] })
  }
  for (const { collection, indexes, documents } of collections) {
    await db.connection.db.command({ createIndexes: collection, indexes })
    if (documents.length > 0) await db.connection.db.collection(collection).insertMany(documents)
  }
  return expected
}

describe.each(Object.keys(formats))('what the first release stored as %s', (name) => {
  const format = formats[name]
  const hasPatches = format.plugins.some(([entry]) => entry.startsWith('patch-history'))
  let connection
  let Order
  let states
  let read

  beforeAll(async () => {
    ;({ states, read } = await load(name))
    connection = await db.connect()
    Order = await compile(mongoose, connection, format, (entry) => modules[entry])
  })
  afterAll(() => connection.destroy())

  const entriesOf = async (logName, id) => (await log.logsOf(Order, logName).find({ id })).entries
  const live = async (_id) => fieldsOf(await Order.findById(_id).lean())

  test('reads as it did', async () => {
    expect(typed(await Order.find().sort('_id').lean())).toEqual(typed(read.documents))
    const ann = await Order.findById(1)
    expect([ann.email, ann.address.city, `${ann.price}`]).toEqual(['ann@example.com', 'Oslo', '1.10'])
    for (const [index, id] of IDS.entries()) {
      if (hasPatches) {
        expect(typed((await patches.historyOf(Order).list(id)).entries)).toMatchObject(typed(read.patches[index]))
      }
      if (read.versions) {
        expect(typed(await archiver.archiveOf(Order).versions(id))).toMatchObject(typed(read.versions[index]))
      }
      for (const [logName, expected] of Object.entries(read.logs)) {
        const entries = await entriesOf(logName, id)
        const withSnapshots = entries.map(({ row, ...fields }) => ({ ...fields, snapshot: row.updated_doc ?? null }))
        expect(typed(withSnapshots)).toMatchObject(typed(expected[index]))
      }
    }
    for (const [index, state] of hasPatches ? states.entries() : []) {
      expect(fieldsOf(await patches.historyOf(Order).at(1, index + 1))).toEqual(fieldsOf(state))
    }
    if (uses(format, 'field-encryption')) {
      expect(await Order.distinct('_id', { email: 'ann@example.com', tags: 'blue' })).toEqual([1])
      expect(await encryption.encryptionOf(Order).status()).toMatchObject({ pending: 0, blocked: 0 })
    }
  })

  const isRecorded = format.plugins.some(([entry]) => /^(patch-history|log-history|archiver)/.test(entry))

  test.runIf(isRecorded)('is in the activity feed, each change once', async () => {
    const activity = activityOf(connection)
    await activity.createIndexes()
    const { entries } = await activity.find({ id: 1, actor: '00000000000000000000a11c', limit: 100 })
    const updates = entries.filter(({ kind }) => kind === 'update')
    expect(updates.map(({ meta }) => meta.steps).reverse()).toEqual(states.slice(1).map((_, index) => index + 5))
    const totals = updates.flatMap(({ changes }) =>
      changes.filter(({ field }) => field === 'total').map(({ to }) => Number(to)),
    )
    const changed = states.filter(({ total }, index) => index > 0 && total !== states[index - 1].total)
    expect([totals.length > 0, totals.reverse()]).toEqual([true, changed.map(({ total }) => total)])
  })

  test('is continued by the next write', async () => {
    await Order.updateOne({ _id: 1 }, { total: 1000, email: 'new@example.com' }, { trail: { actor: 'bob' } })
    const { total, email, status_modifiedAt } = await Order.findById(1)
    expect([total, email, status_modifiedAt]).toEqual([1000, 'new@example.com', states.at(-1).status_modifiedAt])

    if (hasPatches) {
      expect(fieldsOf(await patches.historyOf(Order).at(1, states.length + 1))).toEqual(await live(1))
      expect((await patches.historyOf(Order).verify()).drifted).toEqual([])
    }
    if (read.versions) {
      const { version, document } = (await archiver.archiveOf(Order).versions(1)).at(-1)
      expect([version, fieldsOf(document)]).toEqual([states.length, fieldsOf(states.at(-1))])
    }
    for (const [logName, [earlier]] of Object.entries(read.logs)) {
      const revisions = earlier.map(({ revision }) => revision)
      const entries = await entriesOf(logName, 1)
      expect(entries.map(({ revision }) => revision)).toEqual([revisions[0] + 1, ...revisions])
    }
  })

  test.runIf(hasPatches)('is restored from its patches', async () => {
    await patches.historyOf(Order).restore(1, 1)
    expect(await live(1)).toEqual(fieldsOf(states[0]))
    expect((await patches.historyOf(Order).verify()).drifted).toEqual([])
  })

  test.runIf(uses(format, 'archiver'))('is restored from its archive, also after a move', async () => {
    await archiver.archiveOf(Order).restore(1, 2)
    await archiver.archiveOf(Order).restore(4)
    expect([await live(1), await live(4)]).toEqual([fieldsOf(states[1]), fieldsOf(read.versions[3][0].document)])
  })

  test.runIf(format.hide || uses(format, 'soft-delete'))('has its hidden document brought back', async () => {
    const [{ deletionId }] = await db.raw(Order, { _id: 3 })
    if (format.hide) await Order[format.hide === 'delete' ? 'restore' : 'enable']({ _id: 3 })
    else await softDelete.trashOf(Order).restore(deletionId)
    expect((await Order.findById(3)).email).toBe('customer3@example.com')
  })
})

// The data layer's driver shares its copy of bson with Mongoose 9.
test.runIf(major === 9).each(Object.keys(storages))(
  'what the first release stored as %s is read, continued and restored',
  async (name) => {
    const { read } = await load(name)
    await datalayer.connect(db.uri, { databaseName: db.name })
    onTestFinished(datalayer.disconnect)
    const layer = new datalayer.TrackedDataLayer('customers', null, { ...storages[name], ignoreFields: ['token'] })
    const entriesOf = (id) => datalayer.getHistory('customers', id, { pagination: false })
    expect(typed([await entriesOf(1), await entriesOf(2)])).toEqual(typed(read.entries))

    await layer.updateOne({ _id: 1 }, { $set: { n: 5, token: 'second' } })
    const [[created], [deleted]] = [(await entriesOf(1)).slice(-1), await entriesOf(2)]
    await datalayer.restoreDocument('customers', 1, created._id)
    await datalayer.restoreDocument('customers', 2, deleted._id)

    expect((await entriesOf(1)).map(({ snapshot }) => snapshot.n)).toEqual([0, 5, 4, 3, 2, 1, 0])
    expect(await db.raw('customers')).toMatchObject([
      { _id: 1, n: 0, token: 'second', since: new Date(5) },
      { _id: 2, n: 0, name: 'Ann' },
    ])
  },
)
