import type { ContextInput } from './2-contract/context.js'

export { type DiffOptions, diff, type PatchOperation } from './1-values/diff/diff.js'
export { GoosetrailError } from './1-values/errors/goosetrail-error.js'
export { matchPaths, type PathMatcher } from './1-values/paths/match-paths.js'
export type { Change } from './2-contract/change.js'
export { type Actor, type Context, type ContextInput, currentContext, withContext } from './2-contract/context.js'
export type { Settings } from './2-contract/settings.js'
export { accessorsOf } from './8-mongoose/accessing/accessors-of.js'
export { castId } from './8-mongoose/accessing/cast-id.js'
export { configure } from './8-mongoose/accessing/configure.js'
export { discriminatorFilter } from './8-mongoose/accessing/discriminator-filter.js'
export type { ExtendedModel, FieldsOf } from './8-mongoose/accessing/extended-model.js'
export { refuseInTransaction, sessionOf } from './8-mongoose/accessing/session-of.js'
export { targetOf } from './8-mongoose/accessing/target-of.js'
export { definePlugin } from './8-mongoose/applying/define-plugin.js'
export type { ModelStages, ModelTarget } from './8-mongoose/attaching/model-target.js'
export type { AnyModel, AnySchema } from './8-mongoose/internals/internals.js'
export { asSideSchema } from './8-mongoose/row-models/side-schema.js'
export type { PathOf, PatternOf } from './8-mongoose/schemas/path-of.js'

// A program can load both the ESM and the CommonJS types, which must then be identical. So this mentions no class.
interface CallTrail extends ContextInput {
  /** For plugins: what this write is for. Changes carry it. */
  readonly intent?: string | undefined
}

declare module 'mongoose' {
  interface SchemaTypeOptions<T> {
    /** `false` keeps this path's values out of all recorded history. `true` says that recording them is meant. */
    trail?: boolean
  }

  interface SessionOption {
    /** Who makes this write, and why. It is laid over the surrounding `withContext`. */
    trail?: CallTrail
  }
}

// Mongoose types the options of its update and delete methods with the driver's interfaces.
declare module 'mongodb' {
  interface CommandOperationOptions {
    /** Who makes this write, and why. It is laid over the surrounding `withContext`. */
    trail?: CallTrail
  }
}
