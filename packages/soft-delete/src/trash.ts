import type { AnyModel } from '@goosetrail/core'
import type { Types } from 'mongoose'
import { type PurgeOptions, type PurgeResult, purge } from './purge.js'
import type { RestoreResult } from './restore.js'
import { type RestoreOptions, restoreDeletion } from './restore-deletion.js'
import { setupOf } from './setup.js'

/** The deleted documents of a model. */
export interface Trash {
  /** Brings back the documents of one deletion, in this model and in all that it cascades to. */
  restore(deletionId: Types.ObjectId | string | null | undefined, options?: RestoreOptions): Promise<RestoreResult>
  /** Deletes for good this model's documents that were deleted long enough ago. */
  purge(options: PurgeOptions): Promise<PurgeResult>
}

/** The trash of a model that has `softDelete`, or the plugin from `/mongoose-delete`. */
export function trashOf(model: AnyModel): Trash {
  setupOf(model)
  return {
    restore: (deletionId, options = {}) => restoreDeletion(model, deletionId, options),
    purge: (options) => purge(model, options),
  }
}
