import { castId, GoosetrailError } from '@goosetrail/core'
import { type Doc, equal, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Ledger } from './ledger.js'
import { stateAfter } from './replay.js'
import { RollbackError } from './rollback-error.js'
import type { PatchRow } from './row.js'

const NEWEST_FIRST = { '__trail.epoch': -1, '__trail.revision': -1 } as const

async function patchOf({ side }: Ledger, document: Document, id: unknown, patchId: unknown): Promise<PatchRow> {
  const session = document.$session()
  const first = async (filter: Doc, sort?: Record<string, -1>) => {
    for await (const row of side.find({ ref: { $eq: id }, ...filter }, { session, limit: 1, ...(sort && { sort }) }))
      return row as PatchRow
    return undefined
  }
  const _id = castId(side.model, patchId)
  const row = _id === undefined ? undefined : await first({ _id: { $eq: _id } })
  if (!row) throw new RollbackError("patch doesn't exist")
  if (row.__trail?.kind === 'delete') throw new RollbackError('rollback to a delete')

  const newest = await first({}, NEWEST_FIRST)
  const latest = newest?.__trail ? newest : await first({}, { date: -1, _id: -1 })
  if (equal(latest?._id, row._id)) throw new RollbackError('rollback to latest patch')
  return row
}

/** Gives a document the state that it had after one of its patches, and then `data`. */
export async function rollback(
  ledger: Ledger,
  document: Document,
  patchId: unknown,
  data: unknown,
  save: unknown,
): Promise<Document> {
  const { target, tracked } = ledger
  if ([patchId, data, save].some((argument) => typeof argument === 'function')) {
    throw new GoosetrailError('INVALID_ARGUMENT', 'rollback takes no callback. Await the promise that it returns.')
  }
  await target.ready()
  const session = document.$session()
  const inMemory = target.exactForm(document) as Doc
  const row = await patchOf(ledger, document, inMemory._id, patchId)
  const past = await stateAfter(ledger, row, session)

  // The document in memory may be stale or only partly loaded, so the stored one says what has to change.
  const stored = (await target.image(inMemory._id, { session }))?.exact ?? inMemory
  const wanted = tracked.over(past, stored)
  const { discriminatorKey } = document.schema.options as { discriminatorKey?: string }
  for (const key of new Set([wanted, stored, inMemory].flatMap(Object.keys))) {
    if (key === '_id' || key === discriminatorKey || target.untracked([key]) || tracked.excludes([key])) continue
    const value = valueAt(wanted, [key])
    const differs = !equal(value, valueAt(stored, [key]))
    if (!differs && (equal(value, valueAt(inMemory, [key])) || !document.isSelected(key))) continue
    target.load(document, { [key]: value })
    if (differs) document.markModified(key)
  }
  if (data) document.set(data)
  return (save ?? true) ? document.save({ trail: { intent: 'rollback' } }) : document
}
