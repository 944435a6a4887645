import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import type { Flag } from './flag/flag.js'
import type { CascadeRule } from './options.js'

export const NAME = 'soft-delete'

/** What the plugin knows of one model. */
export interface Setup {
  readonly target: ModelTarget
  readonly flag: Flag
  /** Whether Mongoose's own deletes are soft, which they are not under `/mongoose-delete`. */
  readonly rewritesDeletes: boolean
  /** Where documents hold the id of their deletion. A cascade stores it even without the `deletionId` option. */
  readonly idField?: string | undefined
  readonly unique: readonly UniqueKey[]
  readonly cascade: readonly CascadeRule[]
}

/** Paths whose values are unique among live documents. */
export interface UniqueKey {
  readonly paths: readonly string[]
  /** Those that a document may lack without clashing. */
  readonly sparse: readonly string[]
}

export const setupOf = (model: AnyModel): Setup => accessorsOf<Setup>(model, NAME)[0]

export function checkSingleEntryPoint(model: AnyModel): void {
  if (accessorsOf(model, NAME).length === 1) return
  throw new GoosetrailError(
    'PLUGIN_CONFLICT',
    `${model.modelName} has both softDelete and its /mongoose-delete entry, which disagree on what a delete is. Keep one.`,
  )
}
