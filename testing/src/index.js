export { conformance } from './conformance.js'
export { isReplicaSet, major, mongoose, useDatabase } from './database.js'
export { readable } from './readable.js'
export { spy } from './spy.js'
