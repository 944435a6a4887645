import type { ActivityChange, UndoConflict } from '@goosetrail/activity'
import { memberFor, type RecordedCollection, undeclaredFields } from '@goosetrail/activity/internal'
import { isWithin } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import { LIMITS } from '../limits.js'
import type { Conflicts, PlannedDocument } from '../shapes.js'
import { changesOf, FOR_LIST } from './changes-of.js'
import { wholeJson } from './json-of.js'
import type { Presenter } from './presenter.js'

export interface Planned {
  readonly id: unknown
  readonly current: Doc | null
  readonly result: Doc | null
  readonly changes: readonly ActivityChange[]
  readonly unrecoverable: readonly string[]
}

/** What a restore or an undo would make of one document. A preview never reveals. */
export function plannedDocument(presenter: Presenter, collection: RecordedCollection, plan: Planned): PlannedDocument {
  const { id, current, result, changes, unrecoverable } = plan
  const mask = presenter.mask(collection)
  const { model, trash } = memberFor(collection, result ?? current)
  const exists = (document: Doc | null) => document !== null && !trash?.isHidden(document)
  const present = new Set(undeclaredFields(collection, current))
  const isWritten = (name: string) => !present.has(name) || changes.some(({ field }) => isWithin(field, name))
  const undeclared = undeclaredFields(collection, result).filter(isWritten).map(mask.field)
  return {
    model: model.modelName,
    id: wholeJson(id),
    label: presenter.label(collection, current ?? result),
    effect: exists(current) === exists(result) ? 'update' : exists(result) ? 'create' : 'delete',
    ...changesOf(mask.changes(changes), FOR_LIST),
    undeclared: [...new Set(undeclared)].slice(0, LIMITS.changesPerEntry),
    unrecoverable,
  }
}

/** Conflicts without the keys inside masked values. Those inside one value become one, so their number says nothing. */
export function conflictsOf(
  presenter: Presenter,
  all: readonly UndoConflict[],
  collectionOf: (model: string) => RecordedCollection,
): Conflicts {
  const distinct = new Map(
    all.map(({ model, id, field, reason }) => {
      const shown = {
        model,
        id: wholeJson(id),
        field: field && presenter.mask(collectionOf(model)).field(field),
        reason,
      }
      return [JSON.stringify(shown), shown]
    }),
  )
  const conflicts = [...distinct.values()].slice(0, LIMITS.listedConflicts)
  return { conflicts, cutConflicts: distinct.size - conflicts.length || undefined }
}
