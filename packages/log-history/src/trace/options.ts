import { matchPaths, type PatternOf } from '@goosetrail/core'
import { checkOptions, is, isDoc } from '@goosetrail/core/kit'
import type { Connection, Mongoose } from 'mongoose'

const RENAMEABLE = ['to', 'from', 'path', 'ops', 'label'] as const
export type ChangeKeys = Record<(typeof RENAMEABLE)[number], string>

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface TraceOptions<T = unknown> {
  /** Default: the model's own connection. */
  mongooseConnection?: Connection | Mongoose | null
  /** Opens one connection for all models that name this URI. `mongooseConnection` wins over it. */
  connectionUri?: string
  /** The name of the collection, and of its model. Default: `'historyLogs'`. */
  customCollectionName?: string
  /** Each row's `module`. Default: the name of the model's collection. */
  moduleName?: string
  /** The paths of the user to store. Default: the user's id alone. */
  userPaths?: readonly string[]
  /** Drops rows that have no user. Default: false. */
  isAuthenticated?: boolean
  /** Leaves out paths that the schema does not have. Default: true. */
  isStrict?: boolean
  /** Paths to leave out. */
  omitPaths?: readonly PatternOf<T>[]
  /** Paths whose changes are logged, and whose values never are. */
  redact?: readonly PatternOf<T>[]
  /** Other names for the keys of a stored change. */
  changeTransform?: Partial<ChangeKeys>
  /** Further indexes for the collection. */
  indexes?: readonly Record<string, unknown>[]
  /** Further fields for each row. `value` names a Mongoose type, and is `'Mixed'` by default. */
  addCollectionPaths?: readonly { key: string; value?: string; defaultValue?: unknown }[]
}

const OWN_FIELDS = [
  '_id',
  'documentNumber',
  'action',
  'method',
  'user',
  'createdAt',
  'module',
  'changes',
  '__trail',
  '__sealed',
]

/** The stored name of each key of a change. An empty name leaves the default. */
export const changeKeys = (given: Partial<ChangeKeys> = {}): ChangeKeys =>
  Object.fromEntries(RENAMEABLE.map((key) => [key, given[key] || key])) as ChangeKeys

const rules = {
  mongooseConnection: {
    expects: 'a Mongoose connection, or Mongoose itself',
    accepts: (value: unknown) => value === null || is.connection.accepts(Object(value).connection ?? value),
  },
  connectionUri: is.string,
  customCollectionName: is.string,
  moduleName: is.string,
  userPaths: is.strings,
  isAuthenticated: is.boolean,
  isStrict: is.boolean,
  omitPaths: is.strings,
  redact: is.strings,
  changeTransform: {
    expects: `an object that gives ${RENAMEABLE.join(', ')} distinct names, none of them index or isArray`,
    accepts(value: unknown) {
      if (!isDoc(value) || !Object.keys(value).every((key) => RENAMEABLE.includes(key as 'to'))) return false
      const names = [...Object.values(changeKeys(value)), 'index', 'isArray']
      return (
        names.every((name) => is.string.accepts(name) && !name.startsWith('$')) && new Set(names).size === names.length
      )
    },
  },
  indexes: {
    expects: 'an array of index keys',
    accepts: (value: unknown) => Array.isArray(value) && value.every(isDoc),
  },
  addCollectionPaths: {
    expects: `an array of objects with a \`key\` other than ${OWN_FIELDS.join(', ')}`,
    accepts: (value: unknown) =>
      Array.isArray(value) &&
      value.every((path) => is.string.accepts(path?.key) && !OWN_FIELDS.includes(path.key.split('.')[0])),
  },
}

export function checkTraceOptions(options: TraceOptions): void {
  checkOptions('mongooseHistoryTrace', options, rules)
  matchPaths([...(options.omitPaths ?? []), ...(options.redact ?? [])])
}
