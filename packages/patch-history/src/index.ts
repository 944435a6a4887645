export type { PatchHistoryOptions } from './options.js'
export { patchHistory, patchHistory as default } from './plugin.js'
export { RollbackError } from './rollback-error.js'
export type { PatchRow } from './row.js'
