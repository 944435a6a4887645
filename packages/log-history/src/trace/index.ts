export type { TraceOptions } from './options.js'
export { mongooseHistoryTrace, mongooseHistoryTrace as default, type TraceStatics } from './plugin.js'
export type { ManualHistory } from './tracer.js'
