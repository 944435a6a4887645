import type { Change } from '@goosetrail/core'
import type { Doc, Target } from '@goosetrail/core/kit'
import { isAbsent } from './changes/field-changes.js'
import { placedAt, rootOf } from './tracked-changes.js'
import { getValueByPath } from './values/by-path.js'
import type { Mask } from './values/mask.js'
import { storableUser } from './values/storable-user.js'

export const DEFAULT_USER_FIELD = 'created_by'
const OTHER_USER_FIELDS = ['created_by', 'updated_by', 'modified_by', 'user_id', 'userId']

/** The paths of a document that can name the user, in the order they are tried. */
export const userPaths = (userField: string | false = DEFAULT_USER_FIELD): string[] =>
  userField ? [...new Set([userField, ...OTHER_USER_FIELDS])] : []

/** A row's `created_by`: the user that the call or the document names, else the context's actor. */
export function userOf(target: Target, paths: readonly string[], change: Change, mask: Mask): unknown {
  const [userField] = paths
  const { options, document } = change.source
  const locals = (document as Doc | undefined)?.$locals
  if (userField && (options.context || locals)) {
    const named = getValueByPath(options.context, userField) ?? getValueByPath(locals, userField)
    if (!isAbsent(named))
      return mask.value({ value: storableUser(target, named), path: userField.split('.') }, ['created_by'])
  }
  const state = (change.after ?? change.before) as Doc
  for (const path of paths) {
    if (state[path] === undefined && !path.includes('.')) continue
    const placed = placedAt(rootOf(state), path)
    if (!isAbsent(placed.value)) return mask.value(placed, ['created_by'])
  }
  return change.context.actor ?? null
}
