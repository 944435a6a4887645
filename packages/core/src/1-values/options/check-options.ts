import { isDoc } from '../doc.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'

/** What an option accepts. `expects` completes the sentence "… must be". */
export interface OptionRule {
  readonly expects: string
  accepts(value: unknown): boolean
  /** The words that a misspelt value may have meant. */
  readonly choices?: readonly string[]
}

const rule = (expects: string, accepts: (value: unknown) => boolean): OptionRule => ({ expects, accepts })
const isText = (value: unknown) => typeof value === 'string' && value !== ''

/** Rules for `checkOptions`. */
export const is = {
  anything: rule('anything', () => true),
  boolean: rule('true or false', (value) => typeof value === 'boolean'),
  string: rule('a non-empty string', isText),
  strings: rule('an array of non-empty strings', (value) => Array.isArray(value) && value.every(isText)),
  function: rule('a function', (value) => typeof value === 'function'),
  object: rule('a plain object', isDoc),
  count: rule('a whole number above 0', (value) => Number.isSafeInteger(value) && (value as number) > 0),
  countOrZero: rule('a whole number, 0 or more', (value) => Number.isSafeInteger(value) && (value as number) >= 0),
  signal: rule('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function'),
  session: rule('a session', (value) => value === null || typeof Object(value).inTransaction === 'function'),
  connection: rule('a Mongoose connection', (value) => typeof Object(value).getClient === 'function'),
  oneOf: (...choices: string[]): OptionRule => ({
    ...rule(choices.map((choice) => `'${choice}'`).join(' or '), (value) => choices.includes(value as string)),
    choices,
  }),
  either: (...rules: OptionRule[]): OptionRule =>
    rule(rules.map((each) => each.expects).join(', or '), (value) => rules.some((each) => each.accepts(value))),
}

/** The number of edits between two words. Swapping two neighbouring letters is one. */
function distance(a: string, b: string): number {
  let earlier: number[] = []
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let line = 0; line < a.length; line++) {
    const next = [line + 1]
    for (let column = 0; column < b.length; column++) {
      const replace = (row[column] as number) + (a[line] === b[column] ? 0 : 1)
      const isSwap = line > 0 && column > 0 && a[line] === b[column - 1] && a[line - 1] === b[column]
      const swap = isSwap ? (earlier[column - 1] as number) + 1 : replace
      next.push(Math.min(replace, swap, (row[column + 1] as number) + 1, (next[column] as number) + 1))
    }
    earlier = row
    row = next
  }
  return row[b.length] as number
}

const keysIn = (name: string) =>
  name
    .toLowerCase()
    .split('.')
    .filter((key) => !/^(\d+|\*|\$\*?)$/.test(key))

/** How far a name is from a word, or infinity if the word is no likely slip for it. Keys that they share do not count. */
function gap(word: string, name: string): number {
  const [given, known] = [keysIn(word), keysIn(name)]
  while (given.length > 1 && known.length > 1 && given[0] === known[0]) for (const keys of [given, known]) keys.shift()
  const [a, b] = [given.join('.'), known.join('.')]
  const edits = distance(a, b)
  const isCutShort = a.length >= 4 && b.startsWith(a)
  return isCutShort || edits <= Math.max(1, Math.max(a.length, b.length) / 3) ? edits : Number.POSITIVE_INFINITY
}

/**
 * A sentence that names the choice nearest to a misspelt word, with a leading space. Empty if none is near.
 * A dotted choice also offers the paths above it.
 */
export function didYouMean(word: string, choices: readonly string[]): string {
  const above = choices.flatMap((choice) => [...choice.matchAll(/\./g)].map(({ index }) => choice.slice(0, index)))
  const [nearest] = [...new Set([...choices, ...above])]
    .map((name) => ({ name, edits: gap(word.slice(0, 64), name) }))
    .filter(({ name, edits }) => name !== word && Number.isFinite(edits))
    .sort((a, b) => a.edits - b.edits)
  return nearest ? ` Did you mean \`${nearest.name}\`?` : ''
}

// Names the type alone, as an option can hold a secret.
function describe(value: unknown): string {
  if (value === null) return 'null'
  if (value === '') return 'an empty string'
  if (typeof value === 'object') return Array.isArray(value) ? 'an array' : 'an object'
  return `a ${typeof value}`
}

/** Throws `INVALID_OPTION` for an unknown or ill-typed option. An option that is undefined counts as absent. */
export function checkOptions(owner: string, options: unknown, rules: Readonly<Record<string, OptionRule>>): void {
  if (options === undefined || options === null) return
  const invalid = (problem: string) => new GoosetrailError('INVALID_OPTION', `${owner}: ${problem}`)
  if (typeof options !== 'object' || Array.isArray(options)) {
    throw invalid(`the options must be an object, but got ${describe(options)}.`)
  }
  for (const [name, value] of Object.entries(options)) {
    const expected = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (!expected) throw invalid(`unknown option \`${name}\`.${didYouMean(name, Object.keys(rules))}`)
    if (value === undefined || expected.accepts(value)) continue
    const hint = expected.choices && typeof value === 'string' ? didYouMean(value, expected.choices) : undefined
    throw invalid(
      `option \`${name}\` must be ${expected.expects}${hint ? `.${hint}` : `, but got ${describe(value)}.`}`,
    )
  }
}
