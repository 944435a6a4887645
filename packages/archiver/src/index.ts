export { type Archive, archiveOf } from './archive-of.js'
export type { MoveOptions, MoveResult } from './move/move.js'
export type { ArchiverOptions } from './options.js'
export { archiver, archiver as default } from './plugin.js'
export type { PruneOptions, PruneResult } from './prune.js'
export type { RestoreOptions } from './restore.js'
export type { ArchivedVersion, VersionsOptions } from './versions.js'

// Other packages may declare `user` too, and all declarations must agree.
declare module 'mongoose' {
  interface SessionOption {
    /** Who makes this write. The archive stores it as `archived.by`. */
    user?: unknown
  }
}

declare module 'mongodb' {
  interface CommandOperationOptions {
    /** Who makes this write. The archive stores it as `archived.by`. */
    user?: unknown
  }
}
