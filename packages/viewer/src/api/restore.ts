import { applyRestore, planRestore } from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import type { Access } from '../access/access.js'
import { DOCUMENT, openDocument, pointIn } from '../access/open-document.js'
import { trailOf } from '../access/trail-of.js'
import { HttpError } from '../http/http-error.js'
import { bodyOf, flag } from '../http/input.js'
import { Presenter } from '../present/presenter.js'
import { conflictsOf, plannedDocument } from '../present/preview.js'
import type { RestoreResult } from '../shapes.js'

/** Brings a document back to a point, or with none, back from its delete. */
export async function postRestore(access: Access): Promise<RestoreResult> {
  const input = await bodyOf(access.request, [...DOCUMENT, 'at', 'basis', 'reason'], ['dryRun'])
  const { document, admit } = await openDocument(access, input, 'restore')
  const { collection, id, live } = document
  const trail = await trailOf(access, input.reason)
  const point = input.at === undefined ? undefined : pointIn('at', input.at)
  const plan = await planRestore(document, point).catch((error) => {
    const isPresent = point === undefined && error instanceof GoosetrailError && error.code === 'INVALID_ARGUMENT'
    throw isPresent
      ? new HttpError(409, 'NOT_DELETED', 'This document is not deleted. Name a point to restore.')
      : error
  })
  await admit(plan.wanted)

  const presenter = new Presenter(access)
  const preview = {
    document: plannedDocument(presenter, collection, {
      ...plan,
      id,
      current: live?.exact ?? null,
      result: plan.wanted,
    }),
    ...conflictsOf(presenter, plan.conflicts, () => collection),
    basis: plan.basis,
  }
  if (flag('dryRun', input.dryRun)) return preview
  if (plan.conflicts.length > 0 || (input.basis !== undefined && input.basis !== plan.basis))
    throw new GoosetrailError('RESTORE_CONFLICT', 'The preview no longer holds.')
  return { ...preview, contextId: await applyRestore(plan, trail) }
}
