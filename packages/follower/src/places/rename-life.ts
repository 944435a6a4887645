import { collect, rowsAt } from '@goosetrail/core/internal'
import { type Doc, valueAt } from '@goosetrail/core/kit'
import type { AnyBulkWriteOperation, ClientSession, ObjectId } from 'mongodb'
import type { Subject } from '../subjects.js'

/** A document that holds another epoch than the one that its rows now go under. */
export interface Renaming {
  readonly id: unknown
  readonly from: ObjectId
  readonly to: ObjectId
  /** When the document got the wrong epoch. */
  readonly since: Date
  /** Set if core has written the document inline meanwhile, and so stored rows under the wrong epoch. */
  readonly written?: { readonly revision: number; readonly at: Date } | undefined
}

/** The place may have an earlier row, from before the copy, and a later one, from after another copy. */
async function moveRows(subject: Subject, session: ClientSession, { id, from, to, since, written }: Renaming) {
  if (!written) return
  const sources = subject.engine.plugins.recorders.flatMap(({ stages }) =>
    (stages.history?.sources() ?? []).map((source) => ({ source, stages })),
  )
  for (const { source, stages } of sources) {
    const { side, layout } = source
    const timeOf = (row: Doc) => valueAt(row, layout.time.split('.')) as Date
    const filter = rowsAt(source, [{ id, epoch: from, revision: written.revision }])
    const rows = await collect(side.find(filter, { session, projection: { [layout.time]: 1 } }))
    rows.sort((a, b) => Number(timeOf(a)) - Number(timeOf(b)))
    const first = rows.find((row) => timeOf(row) >= since)
    // A row is dated when its write is called, which may be before the copy. A lone earlier row is the earlier write's.
    const row = first ?? (rows.length > 1 || since >= written.at ? rows.at(-1) : undefined)
    if (!row) continue
    const $set = {
      [layout.epoch]: to,
      ...(await stages.renumber?.({ id, epoch: to, revision: written.revision }, session)),
    }
    await side.raw.updateOne({ _id: { $eq: row._id } } as Doc, { $set }, { session })
  }
}

/** Gives documents the epoch of their rows, and rows that core has stored meanwhile too. No other field is touched. */
export async function renameLives(subject: Subject, session: ClientSession, renamings: readonly Renaming[]) {
  if (renamings.length === 0) return
  const { raw, revisionField: field } = subject.engine
  const operations = renamings.map(({ id, from, to }) => ({
    updateOne: {
      filter: { _id: { $eq: id }, [`${field}.e`]: from },
      update: { $set: { [`${field}.e`]: [to] }, $unset: { [`${field}.m`]: 1 } },
    },
  }))
  await raw.bulkWrite(operations as AnyBulkWriteOperation[], { session })
  for (const renaming of renamings) await moveRows(subject, session, renaming)
}
