export type { ModifiedAtOptions, Predicate, PredicateRule } from './options.js'
export { modifiedAt, modifiedAt as default } from './plugin.js'
export type { Stamped } from './stamped.js'

declare module 'mongoose' {
  interface SessionOption {
    /** False writes no stamps. True has a replace write them, which by default it does not. */
    modifiedAt?: boolean
  }
}

// Mongoose types the options of its update and replace methods with the driver's interfaces.
declare module 'mongodb' {
  interface CommandOperationOptions {
    /** False writes no stamps. True has a replace write them, which by default it does not. */
    modifiedAt?: boolean
  }
}
