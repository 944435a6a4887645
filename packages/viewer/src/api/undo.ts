import type { UndoConflict } from '@goosetrail/activity'
import {
  type RecordedCollection,
  type Reversal,
  recordedCollections,
  reversalBatches,
  undo,
} from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import { idKey } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import { type Access, modelsOf, subjectOf } from '../access/access.js'
import { trailOf } from '../access/trail-of.js'
import { forbidden, HttpError } from '../http/http-error.js'
import { bodyOf, flag, oneOf, required } from '../http/input.js'
import { LIMITS } from '../limits.js'
import { Presenter } from '../present/presenter.js'
import { conflictsOf, plannedDocument } from '../present/preview.js'
import type { UndoResult } from '../shapes.js'

/** The documents as they are now, where an id may have passed to another discriminator. */
async function presentOf({ members, target }: RecordedCollection, batch: readonly Reversal[]) {
  const present = new Map<string, Doc>()
  if (members.length > 1)
    for await (const { id, stored } of target.images({ _id: { $in: batch.map(({ id }) => id) } }))
      present.set(idKey(id), stored)
  return present
}

/** Throws unless each document of a batch may be undone. */
async function admit(access: Access, batch: readonly Reversal[]): Promise<void> {
  const present = batch[0] && (await presentOf(batch[0].collection, batch))
  for (const { collection, id, before, after } of batch) {
    if (!(await access.may('undo', subjectOf(collection, id, before, after, present?.get(idKey(id))))))
      throw forbidden()
  }
}

/** Takes back a request, if each document that it touched allows it. */
export async function postUndo(access: Access): Promise<UndoResult> {
  const input = await bodyOf(access.request, ['contextId', 'onConflict', 'reason'], ['dryRun'])
  const contextId = required(input, 'contextId')
  const onConflict = oneOf('onConflict', input.onConflict, 'abort', 'skip', 'overwrite')
  const dryRun = flag('dryRun', input.dryRun)
  const { connection } = access.settings
  if ((await access.collections('undo')).length === 0) throw forbidden()
  const trail = await trailOf(access, input.reason)
  const collections = recordedCollections(connection)

  // A large undo writes batch by batch, so all are asked for first. The undo asks again, for rows that arrive meanwhile.
  if (!dryRun) for await (const batch of reversalBatches(collections, contextId, {})) await admit(access, batch)

  const presenter = new Presenter(access)
  const collectionOf = (model: string) =>
    collections.find((each) => modelsOf(each).includes(model)) as RecordedCollection
  const options = { dryRun, onConflict, trail, signal: dryRun ? access.request.signal : undefined }
  const result = await undo(connection, contextId, options, (batch) => admit(access, batch)).catch((error) => {
    const code = error instanceof GoosetrailError && error.code
    // A request that is refused as a whole must look like one that never was.
    if (code === 'UNKNOWN_CONTEXT' || options.signal?.aborted) throw forbidden()
    if (code !== 'UNDO_CONFLICT') throw error
    const { conflicts, undone } = error as { conflicts: UndoConflict[]; undone: number }
    const state = undone > 0 ? `${undone} documents had been undone by then.` : 'Nothing was written.'
    const details = { ...conflictsOf(presenter, conflicts, collectionOf), undone }
    throw new HttpError(409, code, `The undo met conflicts. ${state}`, details)
  })
  return {
    undone: result.undone,
    ...conflictsOf(presenter, result.conflicts, collectionOf),
    contextId: result.contextId,
    documents: result.documents
      ?.slice(0, LIMITS.previewedDocuments)
      .map((plan) => plannedDocument(presenter, collectionOf(plan.model), plan)),
  }
}
