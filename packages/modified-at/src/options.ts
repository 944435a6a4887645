import { GoosetrailError, type PathOf } from '@goosetrail/core'
import { checkOptions, is, isDoc, type OptionRule, type Write } from '@goosetrail/core/kit'

// biome-ignore lint/suspicious/noExplicitAny: only `any` admits a predicate that is typed for the user's own document
type AnyDocument = any

/** Gets the whole document as stored, as a plain object. Any truthy result counts as true. */
export type Predicate<Document = AnyDocument> = (document: Document) => unknown

export interface PredicateRule<Document = AnyDocument> {
  readonly when: Predicate<Document>
  /** `'first'` never moves a stamp. `'always'` stamps each change while `when` holds. Default: each time it turns true. */
  readonly stamp?: 'first' | 'always' | undefined
}

/** With the documents' type as `Document`, a path that they lack is a compile error. */
export interface ModifiedAtOptions<Document = AnyDocument> {
  /** The paths to watch, such as `'name'`, `'address.city'` or `'items.$.qty'`. */
  readonly fields?: readonly PathOf<Document>[] | undefined
  /** What a field's name is followed by to name its stamp. Default: `modifiedAt.suffix`. */
  readonly suffix?: string | undefined
  /** The `select` option of the stamps' schema paths. Default: true. */
  readonly select?: boolean | undefined
  /** Any other name is that of a stamp, which a predicate sets. */
  readonly [stamp: string]:
    | Predicate<Document>
    | PredicateRule<Document>
    | readonly string[]
    | string
    | boolean
    | undefined
}

/** What the plugin takes. Its `T` is `unknown` unless the call gives one, and predicates then take any document. */
export type OptionsFor<T> = ModifiedAtOptions<unknown extends T ? AnyDocument : Given<T>> | readonly PathOf<T>[]

/** A predicate's own type says nothing of the paths that the schema has. */
type Given<T> = [T][T extends unknown ? 0 : never]

/** Options in their one full form. */
export interface Settings {
  readonly fields: readonly string[]
  readonly suffix: string
  readonly select: boolean | undefined
  readonly predicates: Readonly<Record<string, PredicateRule>>
}

const suffixRule: OptionRule = {
  expects: "a non-empty string without '.' or '$'",
  accepts: (value) => typeof value === 'string' && /^[^.$\0]+$/.test(value),
}
const optionRules = { fields: is.strings, suffix: suffixRule, select: is.boolean }
const predicateRules = { when: is.function, stamp: is.oneOf('first', 'always') }

function ruleOf(name: string, given: unknown): PredicateRule {
  const rule = (isDoc(given) ? given : { when: given }) as Partial<PredicateRule>
  // Null is never accepted, where undefined would count as absent.
  checkOptions(`modifiedAt, \`${name}\``, { ...rule, when: rule.when ?? null }, predicateRules)
  return rule as PredicateRule
}

export function settingsOf(given: unknown, globalSuffix: string): Settings {
  const options = Array.isArray(given) ? { fields: given } : given
  if (!isDoc(options)) {
    const advice = 'Give modifiedAt an array of paths, or an object with `fields` or predicates.'
    throw new GoosetrailError('INVALID_OPTION', `Missing options or type error of parameter "options". ${advice}`)
  }
  const isPredicate = ([name, value]: [string, unknown]) =>
    !Object.hasOwn(optionRules, name) && (value === undefined || typeof value === 'function' || isDoc(value))
  const entries = Object.entries(options)
  const own: ModifiedAtOptions = Object.fromEntries(entries.filter((entry) => !isPredicate(entry)) as [string, never][])
  const { fields = [], suffix = globalSuffix, select } = own
  checkOptions('modifiedAt', { ...own, suffix }, optionRules)

  const predicates = entries.filter((entry) => isPredicate(entry) && entry[1] !== undefined)
  return {
    fields: [...new Set(fields)],
    suffix,
    select,
    predicates: Object.fromEntries(predicates.map(([name, rule]) => [name, ruleOf(name, rule)])),
  }
}

/** Whether a write is to be stamped. A replace must ask for it, unless a plugin made it, as a restore does. */
export function isStamped(model: string, write: Write): boolean {
  if (write.kind === 'delete') return false
  const wish = write.source.options.modifiedAt ?? write.options.modifiedAt
  if (wish === undefined || wish === null) return write.kind !== 'replace' || write.intent !== undefined
  checkOptions(model, { modifiedAt: wish }, { modifiedAt: is.boolean })
  return wish as boolean
}
