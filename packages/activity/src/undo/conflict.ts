import { GoosetrailError } from '@goosetrail/core'
import type { Path } from '@goosetrail/core/kit'

/** Why a document cannot simply be taken back. */
export interface UndoConflict {
  readonly model: string
  readonly id: unknown
  readonly field?: string
  /**
   * - `'changed'`: the field has changed since, or the id has a document again.
   * - `'deleted'`: the document has been deleted since.
   * - `'unique'`: another document has taken the value.
   * - `'compacted'` and `'broken'`: the history no longer leads to the old values.
   * - `'not-recorded'`: the model's recorders do not keep the old values.
   */
  readonly reason: 'changed' | 'deleted' | 'unique' | 'compacted' | 'broken' | 'not-recorded'
}

/** A conflict of a document that is known from the context. */
export type Problem = Pick<UndoConflict, 'field' | 'reason'>

/** `onConflict: 'overwrite'` writes over later changes. It cannot make up old values, nor take another document's. */
export const canOverwrite = ({ reason }: Problem): boolean => reason === 'changed' || reason === 'deleted'

export function changedAt(paths: readonly Path[]): Problem[] {
  const fields = new Set(paths.map((path) => path.filter((key) => typeof key === 'string').join('.')))
  return [...fields].map((field) => ({ field, reason: 'changed' }))
}

export function undoConflict(conflicts: readonly UndoConflict[], undone: number): GoosetrailError {
  const [{ model, id, field, reason }] = conflicts as [UndoConflict]
  const first = `${model} ${typeof id === 'object' ? JSON.stringify(id) : id}${field ? `, ${field}` : ''}: ${reason}`
  const state = undone > 0 ? `${undone} documents had been undone by then` : 'Nothing was written'
  const message = `The undo met ${conflicts.length} conflict${conflicts.length > 1 ? 's' : ''} (${first}). ${state}. See \`conflicts\`, and \`onConflict\`.`
  return Object.assign(new GoosetrailError('UNDO_CONFLICT', message), { conflicts, undone })
}
