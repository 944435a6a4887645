import { GoosetrailError, matchPaths, type PathOf, type PatternOf } from '@goosetrail/core'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Mongoose } from 'mongoose'
import { withMethods } from '../options.js'

const LEVELS = ['debug', 'info', 'warn', 'error'] as const
export type LogLevel = (typeof LEVELS)[number] | 'none'
export type Logger = Record<(typeof LEVELS)[number], (message: string, ...args: unknown[]) => void>

type LastKey<Path> = Path extends `${string}.${infer Rest}` ? (string extends Rest ? never : LastKey<Rest>) : Path

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface Options<T = unknown> {
  /** The field that holds the history. Default: `'history'`. */
  name?: string
  /** How many entries a document keeps. Default: 50. */
  limit?: number
  /** Patterns such as `'orders.$.price'`, where `$` is any position and `*` any key. Default: every field. */
  fieldsToTrack?: readonly PatternOf<T>[]
  /** Paths to leave out. A name without a dot is left out at any depth. */
  fieldsNotToTrack?: readonly (PathOf<T> | LastKey<PathOf<T>> | (typeof DEFAULTS)[number])[]
  /** Paths whose changes are logged, and whose values never are. */
  redact?: readonly PatternOf<T>[]
  /** Where to look for referenced models that the model's own connection does not have. */
  instanceMongoose?: Pick<Mongoose, 'models'>
  /** How much goes to the console, if there is no `logger`. Default: `'none'`. */
  logLevel?: LogLevel
  logger?: Logger
}

const DEFAULTS = ['history', '_id', '_v', '__v', 'createdAt', 'updatedAt', 'deletedAt', '_display'] as const
export const NOT_TRACKED: readonly string[] = DEFAULTS

const rules = {
  name: {
    expects: 'a dotted path other than _id',
    accepts: (value: unknown) =>
      typeof value === 'string' && /^[^$.][^.]*(\.[^$.][^.]*)*$/.test(value) && value !== '_id',
  },
  limit: is.either(is.count, { expects: 'Infinity', accepts: (value) => value === Number.POSITIVE_INFINITY }),
  fieldsToTrack: is.strings,
  fieldsNotToTrack: is.strings,
  redact: is.strings,
  instanceMongoose: withMethods('model'),
  logLevel: is.oneOf(...LEVELS, 'none'),
  logger: withMethods(...LEVELS),
}

export function checkTrackerOptions(options: Options): void {
  checkOptions('mongooseTracker', options, rules)
  matchPaths(options.redact ?? [])
  for (const pattern of options.fieldsToTrack ?? []) {
    // Such a pattern was meant as a regular expression, and would silently track nothing.
    const isPath = pattern.split('.').every((key) => key === '*' || /^[^*()[\]{}|+?^\\]+$/.test(key))
    if (!isPath) throw new GoosetrailError('INVALID_OPTION', `Invalid field pattern: ${pattern}`)
  }
}

export function loggerFor({ logger, logLevel = 'none' }: Options): Logger {
  const shown: readonly string[] = logLevel === 'none' ? [] : LEVELS.slice(LEVELS.indexOf(logLevel))
  const method = (level: (typeof LEVELS)[number]) => (message: string) => {
    if (shown.includes(level)) console[level](`[mongoose-tracker] [${level.toUpperCase()}]`, message)
  }
  return logger ?? { debug: method('debug'), info: method('info'), warn: method('warn'), error: method('error') }
}
