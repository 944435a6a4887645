export type { Change, History } from './history-entry.js'
export type { Logger, LogLevel, Options } from './options.js'
export { mongooseTracker, mongooseTracker as default } from './plugin.js'
