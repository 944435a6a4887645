import { checkOptions, type Doc, didYouMean, is, type OptionRule } from '@goosetrail/core/kit'
import type { FlagAction, FlagNames } from '../flag/flag.js'

/** What sets mongoose-delete and mongoose-disable apart. In both, only their own methods set the flag. */
export interface Dialect {
  /** The plugin's name in core. */
  readonly plugin: string
  /** The name of the export, for messages. */
  readonly title: string
  /** The flag's path, from which the names of stamps, options and statics follow. */
  readonly field: string
  readonly names: FlagNames
  readonly methods: Readonly<Record<FlagAction, string>>
  /** The options that switch off validation in the documents' methods. */
  readonly validation: Readonly<Partial<Record<FlagAction, string>>>
  /** What `overrideMethods` may name. */
  readonly overridable: readonly string[]
}

/** The options that both dialects spell alike. */
export interface SharedOptions {
  /** The methods that leave flagged documents out. Each gains two statics that reach them. */
  overrideMethods?: boolean | 'all' | readonly string[]
  /** The plugin's fields to index. */
  indexFields?: boolean | 'all' | readonly string[]
  /** With false, live documents are found without `$ne`. */
  use$neOperator?: boolean
}

/** Accepted in `overrideMethods`, though Mongoose no longer has them. */
const REMOVED = ['count', 'update']

const selection = is.either(is.boolean, is.oneOf('all'), is.strings)

export const selects = (chosen: SharedOptions['indexFields'], name: string): boolean =>
  Array.isArray(chosen) ? chosen.includes(name) : Boolean(chosen)

export function checkDialectOptions({ title, field, validation, overridable }: Dialect, options: Doc): void {
  const rules: Record<string, OptionRule> = {
    overrideMethods: selection,
    indexFields: selection,
    use$neOperator: is.boolean,
    [`${field}At`]: is.boolean,
    [`${field}By`]: is.boolean,
    [`${field}ByType`]: is.anything,
  }
  for (const name of Object.values(validation)) rules[name] = is.boolean
  checkOptions(title, options, rules)

  for (const name of Array.isArray(options.overrideMethods) ? options.overrideMethods : []) {
    if (overridable.includes(name) || REMOVED.includes(name)) continue
    const problem = `overrideMethods names \`${name}\`, which it cannot override, and which stays unfiltered.`
    process.emitWarning(`${title}: ${problem}${didYouMean(name, overridable)}`, { code: 'GOOSETRAIL_UNKNOWN_METHOD' })
  }
}
