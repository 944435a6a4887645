import { GoosetrailError } from '@goosetrail/core'
import { callMethod } from '@goosetrail/core/internal'
import { type Doc, equal, mapChildren, type Trail, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { HistoryStore } from './history-store.js'
import { documentToWrite, stateAfter } from './replay/past-state.js'
import { allowingForLateRows } from './replay/point.js'
import { type Session, Timeline } from './replay/timeline.js'
import { RollbackError } from './rollback-error.js'

// Unscoped, so that a document is reached that has been soft-deleted since it was loaded.
const TRAIL: Trail = { intent: 'rollback', unscoped: true }

function selectedPart(document: Document, value: unknown, path: string): unknown {
  if (!callMethod(document, 'isSelected', path)) return undefined
  return mapChildren(value, (child, key) =>
    selectedPart(document, child, typeof key === 'number' ? path : `${path}.${key}`),
  )
}

/** Gives a document the state that it had after one of its patches, and then `data`. */
export async function rollback(
  store: HistoryStore,
  document: Document,
  { patchId, data, save, session }: { patchId: unknown; data: unknown; save: unknown; session: Session },
): Promise<Document> {
  const { target, tracked } = store
  if ([patchId, data, save].some((argument) => typeof argument === 'function')) {
    throw new GoosetrailError('INVALID_ARGUMENT', 'rollback takes no callback. Await the promise that it returns.')
  }
  const inMemory = target.exactForm(document) as Doc
  const timeline = await Timeline.of(store, inMemory._id, session)
  const row = await timeline.row(patchId)
  if (!row) throw new RollbackError("patch doesn't exist")
  if (row.__trail?.kind === 'delete') throw new RollbackError('rollback to a delete')
  if (!(await timeline.first({ from: row }))) throw new RollbackError('rollback to latest patch')
  const past = await allowingForLateRows(timeline, (each) => stateAfter(each, row, true))

  // The document in memory may be stale or only partly loaded, so the stored one says what has to change.
  const stored = timeline.image?.exact ?? inMemory
  const wanted = documentToWrite(store, past, stored)
  const discriminatorKey = target.model.schema.get('discriminatorKey')
  const loaded: string[] = []
  for (const key of new Set([wanted, stored, inMemory].flatMap(Object.keys))) {
    if (key === '_id' || key === discriminatorKey || target.untracked([key]) || tracked.excludes([key])) continue
    const value = valueAt(wanted, [key])
    const differs = !equal(value, valueAt(stored, [key]))
    if (!differs && (equal(value, valueAt(inMemory, [key])) || !callMethod(document, 'isSelected', key))) continue
    target.load(document, { [key]: value })
    loaded.push(key)
    if (!differs) continue
    callMethod(document, 'markModified', key)
    // After a splice, Mongoose saves the whole array. Otherwise a later push would be sent alone, onto the stored array.
    if (Array.isArray(value)) callMethod<unknown[]>(document, 'get', key, null, { getters: false }).splice(0, 0)
  }
  if (data) callMethod(document, 'set', data)
  if (!(save ?? true)) return document

  await callMethod(document, 'save', { trail: TRAIL })
  // Fields that were not selected, such as a password, have been written, and must not show on the document.
  const saved = target.exactForm(document) as Doc
  for (const key of loaded) {
    const visible = selectedPart(document, saved[key], key)
    if (visible !== saved[key]) target.load(document, { [key]: visible })
  }
  return document
}
