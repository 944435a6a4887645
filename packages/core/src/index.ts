import type { ContextInput } from './context/context.js'

export type { Change } from './capture/change.js'
export { type Context, type ContextInput, withContext } from './context/context.js'
export { currentContext } from './context/current-context.js'
export { type DiffOptions, diff, type PatchOperation } from './diff/diff.js'
export { GoosetrailError } from './errors/goosetrail-error.js'
export { accessorsOf } from './mongoose/accessors-of.js'
export { castId } from './mongoose/cast-id.js'
export { configure } from './mongoose/configure.js'
export { definePlugin } from './mongoose/define-plugin.js'
export { discriminatorFilter } from './mongoose/discriminator-filter.js'
export type { AnyModel, AnySchema } from './mongoose/internals.js'
export type { ModelStages, ModelTarget } from './mongoose/model-target.js'
export { refuseInTransaction, sessionOf } from './mongoose/session-of.js'
export { asSideSchema } from './mongoose/side-schema.js'
export { targetOf } from './mongoose/target-of.js'
export type { Settings } from './options/settings.js'
export { matchPaths, type PathMatcher } from './paths/match-paths.js'

// A program can load both the ESM and the CommonJS types, which must then be identical. So this mentions no class.
interface CallTrail extends ContextInput {
  /** For plugins: what this write is for. Changes carry it. */
  readonly intent?: string | undefined
}

declare module 'mongoose' {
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
