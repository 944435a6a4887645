import type { Change, ModelTarget } from '@goosetrail/core'
import { type Doc, equal, type Path, valueAt } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { softDeletion } from './changes/soft-deletion.js'
import { contextFrom, type FieldLog, fieldLog, presentValues } from './field-log.js'
import type { PluginOptions } from './options.js'
import { type UserRules, userOf } from './row-user.js'
import { allChanges, contextValues, type NamedChange, rootOf, trackedChanges } from './tracked-changes.js'
import { type RowTrail, type Tenant, trailOf } from './trail.js'
import { compressObject } from './values/compression.js'
import { isHidden, Mask, type MaskRules, recordedStates } from './values/mask.js'
import { jsonForm } from './values/text.js'

export type ChangeType = 'create' | 'update' | 'delete'

/** A row of a log collection. */
export interface LogHistoryEntry {
  model: string
  model_id: Types.ObjectId | string | number
  change_type: ChangeType
  logs: FieldLog[]
  created_by?: unknown
  context?: Record<string, unknown>
  original_doc?: unknown
  updated_doc?: unknown
  is_deleted: boolean
  created_at: Date
  __trail?: RowTrail
}

export interface RowSettings extends MaskRules {
  readonly target: ModelTarget
  readonly options: PluginOptions
  readonly keyPath: Path
  readonly userRules: UserRules
  readonly tenant: Tenant
  /** The fields that hold inline history. A copy of it in each snapshot would be out of key rotation's reach. */
  readonly inlineFields: ReadonlySet<string>
}

/** The change's own intent, or the one that the `softDelete` option reads in it. */
function intentOf({ softDelete }: PluginOptions, change: Change): string | undefined {
  if (!softDelete || change.kind !== 'update' || softDeletion(change.intent)) return change.intent
  const flagged = (state: unknown) => equal(valueAt(state, softDelete.field.split('.')), softDelete.value)
  if (flagged(change.before) === flagged(change.after)) return change.intent
  return flagged(change.after) ? 'soft-delete' : 'undelete'
}

function changesOf(settings: RowSettings, { before, after }: Change['exact']): NamedChange[] {
  const { target, options } = settings
  const whole = (path: Path) => isHidden(settings, path)
  if (options.trackedFields) return trackedChanges(before, after, options.trackedFields, whole)
  const tracked = (state: unknown) => target.untracked.map(state as Doc, () => undefined)
  return allChanges(tracked(before), tracked(after), whole)
}

function snapshot(
  { options, inlineFields: inline }: RowSettings,
  state: Doc | null,
  mask: Mask,
  field: string,
): unknown {
  if (!state) return null
  const kept = inline.size > 0 ? Object.fromEntries(Object.entries(state).filter(([key]) => !inline.has(key))) : state
  if (!options.compressDocs) return mask.value(rootOf(kept), [field])
  return compressObject(mask.value(rootOf(jsonForm(kept)), [field]))
}

/** The row for a change, or undefined if no tracked field changed. */
export function rowFor(settings: RowSettings, change: Change, model: string): Doc | undefined {
  const { target, options } = settings
  const recorded = recordedStates(target, change)
  const latest = (recorded.after ?? recorded.before) as Doc
  const intent = intentOf(options, change)
  const deletion = change.kind === 'update' ? softDeletion(intent) : undefined
  const kind = deletion === 'hides' ? 'delete' : change.kind

  // A delete lists no fields. But a write that only happens to set the flag may change others too.
  let changes = change.kind === 'update' && softDeletion(change.intent) !== 'hides' ? changesOf(settings, recorded) : []
  if (deletion === 'hides') changes = changes.filter(({ name }) => name !== options.softDelete?.field)
  if (kind === 'update' && changes.length === 0 && !deletion) return undefined

  const mask = new Mask(settings)
  const row: Doc = {
    _id: new target.bson.ObjectId(),
    model,
    model_id: valueAt(latest, settings.keyPath) ?? change.id,
    change_type: kind,
    logs: changes.map((each, index) => {
      const log = fieldLog(each.context ? { ...each, context: presentValues(each.context) } : each, index, mask)
      return Object.assign(log, { _id: new target.bson.ObjectId() })
    }),
    created_by: userOf(target, settings.userRules, change, latest, mask),
    is_deleted: false,
    created_at: change.at,
    __trail: trailOf(change, intent, settings.tenant.stamp),
    __v: 0,
  }
  if (kind !== 'update' && options.contextFields?.length) {
    const values = presentValues(
      contextValues(options.contextFields, { before: rootOf(recorded.before), after: rootOf(recorded.after) }),
    )
    if (values) row.context = contextFrom(values, mask, ['context'])
  }
  if (options.saveWholeDoc) {
    const states = options.compressDocs ? recorded : recordedStates(target, change.exact)
    row.original_doc = snapshot(settings, states.before, mask, 'original_doc')
    row.updated_doc = snapshot(settings, states.after, mask, 'updated_doc')
  }
  return Object.assign(row, mask.fields)
}
