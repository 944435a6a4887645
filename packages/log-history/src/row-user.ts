import type { Change } from '@goosetrail/core'
import type { Doc, Target } from '@goosetrail/core/kit'
import { isAbsent } from './changes/field-changes.js'
import { fieldValueAt, rootOf } from './tracked-changes.js'
import { getValueByPath } from './values/by-path.js'
import type { Mask } from './values/mask.js'
import { storableUser } from './values/storable-user.js'

export const DEFAULT_USER_FIELD = 'created_by'
const EDITOR_FIELDS = ['updated_by', 'modified_by']
const OWNER_FIELDS = ['user_id', 'userId']

/** Where a write can name its user. Each list holds paths of the document, in the order they are tried. */
export interface UserRules {
  /** The key in the query option `context`, and in the document's `$locals`. */
  readonly field: string | undefined
  readonly onCreate: readonly string[]
  readonly afterCreate: readonly string[]
  readonly prefersContext: boolean
}

/** With `legacy`, the rules are mongoose-log-history's: any of these fields counts, and beats the context. */
export function userRules(userField: string | false | undefined, legacy: boolean): UserRules {
  if (userField === false) return { field: undefined, onCreate: [], afterCreate: [], prefersContext: true }
  const field = userField ?? DEFAULT_USER_FIELD
  const onCreate = [...new Set([field, DEFAULT_USER_FIELD, ...EDITOR_FIELDS, ...(legacy ? OWNER_FIELDS : [])])]
  const afterCreate = onCreate.filter((path) => legacy || path !== DEFAULT_USER_FIELD || path === userField)
  return { field, onCreate, afterCreate, prefersContext: !legacy }
}

/** A row's `created_by`. `state` is the document without its unrecorded fields. */
export function userOf(target: Target, rules: UserRules, change: Change, state: Doc, mask: Mask): unknown {
  const { options, document } = change.source
  const locals = (document as Doc | undefined)?.$locals
  if (rules.field && (options.context || locals)) {
    const named = getValueByPath(options.context, rules.field) ?? getValueByPath(locals, rules.field)
    const path = rules.field.split('.')
    const value = isAbsent(named)
      ? undefined
      : target.unrecorded.map(storableUser(target, named), () => undefined, path)
    if (value !== undefined) return mask.value({ value, path }, ['created_by'])
  }
  const { actor = null } = change.context
  if (actor !== null && rules.prefersContext) return actor
  for (const path of change.kind === 'create' ? rules.onCreate : rules.afterCreate) {
    if (state[path] === undefined && !path.includes('.')) continue
    const fieldValue = fieldValueAt(rootOf(state), path)
    if (!isAbsent(fieldValue.value)) return mask.value(fieldValue, ['created_by'])
  }
  return actor
}
