import type { PatternOf } from '@goosetrail/core'
import { type Doc, is, isDoc } from '@goosetrail/core/kit'

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface PatchHistoryOptions<T = unknown> {
  /** A connection for the rows. Given Mongoose itself, or nothing, they go through the model's own connection. */
  mongoose?: unknown
  /** What the patch model and its collection are named after. Default: the model's name and `Patches`. */
  name?: string
  /** Two functions that turn `name` into the model's name and the collection's name. */
  transforms?: readonly [(name: string) => string, (name: string) => string]
  /** Further fields for each row, as schema definitions. `from` names the property or option to read. */
  includes?: Readonly<Record<string, unknown>>
  /** Paths that no row holds, such as `'/password'` or `'items.$.note'`. */
  excludes?: readonly PatternOf<T>[]
  /** Purges a document's history when it is deleted, in place of recording the delete. Default: false. */
  removePatches?: boolean
  /** Stores what each operation displaced, as `originalValue`. Default: false. */
  trackOriginalValue?: boolean
}

const OWN_FIELDS = ['_id', 'date', 'ops', 'ref', '__v', '__trail', '__states']

export const optionRules = {
  mongoose: {
    expects: 'Mongoose or a connection',
    accepts: (value: unknown) => is.function.accepts(Object(value).model),
  },
  name: is.string,
  transforms: {
    expects: 'an array of two functions',
    accepts: (value: unknown) => Array.isArray(value) && value.length === 2 && value.every(is.function.accepts),
  },
  includes: {
    expects: `an object of schema definitions, none of them named ${OWN_FIELDS.join(', ')}`,
    accepts: (value: unknown) =>
      isDoc(value) &&
      Object.entries(value).every(([name, type]) => {
        const { from = name } = Object(type) as Doc
        return !OWN_FIELDS.includes(name) && Boolean(type) && (!isDoc(type) || is.string.accepts(from))
      }),
  },
  excludes: is.strings,
  removePatches: is.boolean,
  trackOriginalValue: is.boolean,
}
