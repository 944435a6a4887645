import type { PathOf, PatternOf } from '@goosetrail/core'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'

/** Its shape is the application's schema, which the plugin cannot know, and existing callbacks read it freely. */
// biome-ignore lint/suspicious/noExplicitAny: see above
type Open = any

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface ArchiverOptions<T = unknown> {
  /** A path of the document that names who made a write, where the call does not. */
  userField?: PathOf<T> | undefined
  /** Paths that no version holds, and that a restore leaves as they are. A move keeps them. */
  excludes?: readonly PatternOf<T>[] | undefined
  /** Stands between the collection's name and `history`. Default: `'-'`. */
  separator?: string | undefined
  /** Gets an update's row, as a document of the history model, before it is stored. It may edit the row, or throw. */
  onUpdate?: ((row: Open, update: Open) => unknown) | undefined
  /** The same for a delete's row. A move does not call it. */
  onDelete?: ((row: Open) => unknown) | undefined
  /** Where the archive lives. Default: the model's connection. */
  connection?: Connection | undefined
}

// better-mongoose-archiver took an empty string for no value.
const rules = {
  userField: { expects: 'a path', accepts: (value: unknown) => typeof value === 'string' },
  separator: {
    expects: 'a string that a collection name can hold',
    accepts: (value: unknown) => typeof value === 'string' && !/[$\0]/.test(value),
  },
  excludes: is.strings,
  onUpdate: is.function,
  onDelete: is.function,
  connection: is.connection,
}

export const checkArchiverOptions = (options: unknown): void => checkOptions('archiver', options, rules)
