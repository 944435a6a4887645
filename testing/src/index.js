export { conformance } from './conformance.js'
export { canFollow, isReplicaSet, major, mongoose, useDatabase } from './database.js'
export { readable } from './readable.js'
export { spy } from './spy.js'
