import { archiveOf, archiver } from '@goosetrail/archiver'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete, trashOf } from '@goosetrail/soft-delete'
import { expect, test } from 'vitest'
import { settingConformance } from '../src/setting-conformance.js'
import { id } from '../src/write-paths.js'

const plugins = [
  patchHistory,
  logHistory,
  archiver,
  [softDelete, { deletedAt: true, deletionId: true }],
  [fieldEncryption, { fields: ['note', 'price'], searchable: ['note'], secret: Buffer.alloc(32, 1) }],
  [modifiedAt, ['status', 'items.$.qty']],
]

// A bulk error shows the writes as they were sent.
const hidden = (key) => /_modifiedAt$|^(op|insertedDocs|results)$/.test(key)

async function check({ Judge, changes }) {
  const collections = [
    Judge.Patches.collection.name,
    `log_histories_${Judge.modelName}`,
    `${Judge.collection.name}-history`,
  ]
  const counts = await Promise.all(collections.map((name) => Judge.db.db.collection(name).countDocuments()))
  expect(counts).toEqual([3 + changes.length, 3 + changes.length, changes.filter(({ before }) => before).length])
}

/** Declares the tests of all six plugins under one setting: write paths, accessors and jobs. */
export function stackUnderSetting(setting, uri, turn) {
  const models = settingConformance(setting, { uri, turn, plugins, hidden, check })
  const deletionId = id(500)

  async function writeHistory(Order) {
    await Order.updateOne({ _id: id(1) }, { status: 'paid', note: 'changed' }, { trail: { actor: 'ann' } })
    await Order.updateOne({ _id: id(2) }, { status: 'sent' })
    await Order.deleteOne({ _id: id(3) }, { deletionId })
  }

  test('the accessors read and restore', async () => {
    const { Order, Judge, run } = models
    const [history, logs, archive] = [historyOf(Order), logsOf(Order), archiveOf(Order)]
    const revisions = ({ entries }) => entries.map(({ revision }) => revision)
    await writeHistory(Order)

    const aborts = setting.transaction?.end === 'aborts'
    const reading = run(async () => ({
      found: (await Order.findOne({ note: 'changed' })).code,
      at: (await history.at(id(1), 1)).note,
      diff: (await history.diff(id(1), 1, 2)).map(({ path }) => path).sort(),
      blame: (await history.blame(id(1))).status.actor,
      patches: revisions(await history.list(id(1))),
      logs: revisions(await logs.find({ id: id(1) })),
      byField: revisions(await logs.find({ field: 'status', actor: 'ann' })),
      versions: (await archive.versions(id(1))).map(({ version, document }) => [version, document.note]),
      fromPatches: (await history.restore(id(1), 1)).status,
      fromArchive: (await archive.restore(id(2))).status,
      fromTrash: Number((await trashOf(Order).restore(deletionId)).restoredCount),
    }))
    expect(await reading.catch((error) => error.results?.[1] ?? Promise.reject(error))).toEqual({
      found: 'A1',
      at: 'note 1',
      diff: ['/note', '/status'],
      blame: 'ann',
      patches: [1, 2],
      logs: [2, 1],
      byField: [2],
      versions: [[1, 'note 1']],
      fromPatches: 'new',
      fromArchive: 'new',
      fromTrash: 1,
    })
    const statuses = (await Judge.find().sort('_id')).map(({ status }) => status)
    expect(statuses).toEqual(aborts ? ['paid', 'sent'] : ['new', 'new', 'new'])
    expect((await historyOf(Judge).verify()).drifted).toEqual([])
  })

  test.skipIf(setting.transaction)('the jobs do their work, and count it', async () => {
    const { Order, Judge } = models
    const [history, archive] = [historyOf(Order), archiveOf(Order)]
    const inBatches = { batchSize: 2 }
    await writeHistory(Order)
    await Judge.collection.insertOne({ _id: id(4), code: 'A4' })
    const soon = new Date(Date.now() + 60_000)

    expect({
      backfill: await history.backfill(inBatches),
      verify: await history.verify(inBatches),
      status: await encryptionOf(Order).status(inBatches),
      migrate: await encryptionOf(Order).migrate(inBatches),
      compact: await history.compact({ before: soon, ...inBatches }),
      pruneLogs: await logsOf(Order).prune({ keepLast: 1, ...inBatches }),
      purge: await trashOf(Order).purge({ olderThan: soon, ...inBatches }),
      move: await archive.move({ status: 'sent' }, inBatches),
      pruneArchive: await archive.prune({ keep: 1, ...inBatches }),
    }).toMatchObject({
      backfill: { checked: 4, added: 1 },
      verify: { checked: 4, drifted: [] },
      status: { pending: 0, blocked: 0 },
      migrate: { migrated: 0, left: 0 },
      compact: { compacted: 3 },
      pruneLogs: 3,
      purge: { matched: 1, purged: 1 },
      move: { matched: 1, moved: 1 },
      pruneArchive: { matched: 2, pruned: 2 },
    })
    expect(await Judge.collection.distinct('code')).toEqual(['A1', 'A4'])
    expect((await historyOf(Judge).verify()).drifted).toEqual([])
  })
}
