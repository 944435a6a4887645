import type { RestoreResult } from './restore.js'

export type { CascadeRule, SoftDeleteOptions } from './options.js'
export { softDelete, softDelete as default } from './plugin.js'
export type { PurgeOptions, PurgeResult } from './purge.js'
export type { RestoreResult } from './restore.js'
export type { RestoreOptions } from './restore-deletion.js'
export type {
  SoftDeleteDocument,
  SoftDeleteFields,
  SoftDeleteHelpers,
  SoftDeleteMethods,
  SoftDeleteModel,
  WithSoftDelete,
} from './soft-delete-model.js'
export { type Trash, trashOf } from './trash.js'

interface CallOptions {
  /** Reaches soft-deleted documents too. */
  withDeleted?: boolean
  /** Reaches soft-deleted documents alone. */
  onlyDeleted?: boolean
  /** With false, a delete is real. */
  softDelete?: boolean
  /** Who deletes: an id or a document. Default: the context's actor. */
  deletedBy?: unknown
  /** The ObjectId to store on what this call deletes. Default: a new one. */
  deletionId?: unknown
}

type RestoreHook = 'restoreOne' | 'restoreMany'

declare module 'mongoose' {
  interface SessionOption extends CallOptions {}

  interface Schema {
    pre<This = Query<RestoreResult, unknown>>(
      method: RestoreHook | RestoreHook[],
      ...rest: [hook: PreMiddlewareFunction<This>] | [options: SchemaPreOptions, hook: PreMiddlewareFunction<This>]
    ): this
    post<This = Query<RestoreResult, unknown>>(
      method: RestoreHook | RestoreHook[],
      ...rest:
        | [hook: PostMiddlewareFunction<This, RestoreResult>]
        | [options: SchemaPostOptions, hook: PostMiddlewareFunction<This, RestoreResult>]
    ): this
  }
}

// Mongoose types the options of its update and delete methods with the driver's interfaces.
declare module 'mongodb' {
  interface CommandOperationOptions extends CallOptions {}
}
