import type { Change } from '@goosetrail/core'
import type { Doc, Source, Target } from '@goosetrail/core/kit'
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

/** Whom a call names in its option `context`, or in its document's `$locals`. */
export function namedUser({ field }: UserRules, { options, document }: Source): unknown {
  const locals = (document as Doc | undefined)?.$locals
  if (!field || !(options.context || locals)) return undefined
  return getValueByPath(options.context, field) ?? getValueByPath(locals, field)
}

/** A row's `created_by`. `state` is the document without its unrecorded fields. */
export function userOf(target: Target, rules: UserRules, change: Change, state: Doc, mask: Mask): unknown {
  // Another program's write leaves in place whoever wrote last.
  if (change.intent === 'external') return change.context.actor ?? null
  const named = namedUser(rules, change.source)
  if (rules.field && !isAbsent(named)) {
    const path = rules.field.split('.')
    const value = target.unrecorded.map(storableUser(target, named), () => undefined, path)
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
