import { type ContextInput, GoosetrailError, refuseInTransaction, withContext } from '@goosetrail/core'
import { withMongooseStamps, writeBack } from '@goosetrail/core/internal'
import { currentScope, type Doc, equal, type Image, plainNumbers } from '@goosetrail/core/kit'
import type { ActivityChange } from '../feed/field-changes.js'
import { memberFor, softDeleteIn } from '../recorded-collections.js'
import { ignoredPaths } from '../states.js'
import type { UndoConflict } from '../undo/conflict.js'
import { revert } from '../undo/revert.js'
import { clashesOf, uniqueIndexesOf } from '../undo/unique-keys.js'
import { compareStates } from './compare.js'
import type { RecordedDocument } from './document-of.js'
import { lastStateOf, type Point, stateAt } from './state-at.js'
import { liveState } from './timeline.js'
import { undeclaredFields } from './undeclared-fields.js'

/** What a restore would make of a document. */
export interface RestorePlan {
  readonly document: RecordedDocument
  /** The whole document to write, without new timestamps. */
  readonly wanted: Doc
  readonly changes: readonly ActivityChange[]
  /** The unique values that other documents have taken. With any, the restore fails. */
  readonly conflicts: readonly UndoConflict[]
  /** The fields that would be written although the schema no longer has them. */
  readonly undeclared: readonly string[]
  /** The paths that history does not hold. They keep their present values, or stay absent. */
  readonly unrecoverable: readonly string[]
  /** Names the document's present revision, so that a caller can tell whether an earlier preview still holds. */
  readonly basis: string
}

const basisOf = (live: Image | null) => (live ? `${live.epoch ?? ''}.${live.revision}` : 'gone')

async function wantedFor(document: RecordedDocument, point: Point | undefined) {
  const { collection, live } = document
  const { target } = collection
  const { trash } = memberFor(collection, live?.exact)
  if (point === undefined && live) {
    if (trash?.isHidden(live.exact)) return { wanted: trash.shown(live.exact), omitted: [] }
    throw new GoosetrailError('INVALID_ARGUMENT', `This ${target.name} is not deleted, so name a point to restore.`)
  }
  const last = await lastStateOf(document)
  const past = point === undefined ? last : await stateAt(document, point)
  if (!past) throw new GoosetrailError('VERSION_NOT_FOUND', `No recorder holds the last state of this ${target.name}.`)
  if (!past.document) throw new GoosetrailError('VERSION_NOT_FOUND', `This ${target.name} did not exist at that point.`)
  const present = last?.document
  const ignored = ignoredPaths(target, past.omitted)
  const wanted = present ? (revert(past.document, present, present, ignored).value as Doc) : past.document
  const own = memberFor(collection, wanted).trash
  return { wanted: point === undefined && own?.isHidden(wanted) ? own.shown(wanted) : wanted, omitted: past.omitted }
}

/** Plans to bring a document back to a point. With no point, it brings back a hidden or deleted one as it last was. */
export async function planRestore(document: RecordedDocument, point?: Point): Promise<RestorePlan> {
  const { collection, id, live } = document
  const { wanted, omitted } = await wantedFor(document, point)
  const model = memberFor(collection, wanted).model.modelName
  const clashes = await clashesOf(collection, await uniqueIndexesOf(collection), { current: live, wanted }, undefined)
  return {
    document,
    wanted,
    changes: compareStates(collection, liveState(live), { document: wanted, omitted: [] }),
    conflicts: clashes.map(({ field }) => ({ model, id: plainNumbers(id), field, reason: 'unique' })),
    undeclared: undeclaredFields(collection, wanted),
    unrecoverable: omitted,
    basis: basisOf(live),
  }
}

/**
 * Writes what a plan shows, and nothing else: it throws `RESTORE_CONFLICT` if the document has changed since.
 * Returns the id of the write's context, or undefined if there was nothing to change.
 */
export async function applyRestore({ document, wanted }: RestorePlan, trail: ContextInput = {}) {
  const { collection, id, live } = document
  const { target } = collection
  const { model, trash } = memberFor(collection, wanted)
  refuseInTransaction(model, 'restore')
  if (live && equal(live.exact, wanted)) return undefined
  const { context } = withContext(trail, currentScope)
  const flips = trash && live && trash.isHidden(live.exact) !== trash.isHidden(wanted)
  const intent = flips ? trash.intents[trash.isHidden(wanted) ? 'hide' : 'show'] : 'restore'
  await writeBack(target, {
    id,
    current: live,
    // Soft delete is paused, as a cascade would write documents that the plan does not show.
    trail: { ...context, intent, skip: softDeleteIn(collection) },
    documentFor(current) {
      if (equal(current?.exact, live?.exact)) return withMongooseStamps(model.schema, wanted, !current)
      throw new GoosetrailError('RESTORE_CONFLICT', `This ${target.name} has just changed. Nothing was restored.`)
    },
  })
  return context.id
}
