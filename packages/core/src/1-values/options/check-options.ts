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

function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (const [line, letter] of [...a].entries()) {
    const next = [line + 1]
    for (let column = 0; column < b.length; column++) {
      const swap = (row[column] as number) + (letter === b[column] ? 0 : 1)
      next.push(Math.min(swap, (row[column + 1] as number) + 1, (next[column] as number) + 1))
    }
    row = next
  }
  return row[b.length] as number
}

/** A sentence that names the choice nearest to a misspelt word, with a leading space. Empty if there is no choice. */
export function didYouMean(word: string, choices: readonly string[]): string {
  const far = (choice: string) => distance(word.slice(0, 64).toLowerCase(), choice.toLowerCase())
  const [nearest] = choices.toSorted((a, b) => far(a) - far(b))
  return nearest === undefined ? '' : ` Did you mean \`${nearest}\`?`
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
