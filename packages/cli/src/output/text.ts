const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 }

export type Style = keyof typeof CODES

/** A line, or a part of one. Styles stay apart from the words until it is written, so no word can pass for one. */
export type Text = string | false | undefined | { readonly style: Style; readonly text: string } | readonly Text[]

const styled =
  (style: Style) =>
  (text: string): Text => ({ style, text })

export const bold = styled('bold')
export const dim = styled('dim')
export const red = styled('red')
export const green = styled('green')
export const yellow = styled('yellow')
export const cyan = styled('cyan')

/** What a terminal would obey: control codes, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu

/** Spells out control codes as JSON does, so JSON stays valid under it. */
export const escapeControls = (text: string): string =>
  text.replace(UNSAFE, (code) => (code === '\n' ? '\\n' : `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`))

export function render(text: Text, inColour: boolean): string {
  if (!text) return ''
  if (typeof text === 'string') return escapeControls(text)
  if (!('style' in text)) return text.map((part) => render(part, inColour)).join('')
  const safe = escapeControls(text.text)
  return inColour ? `\x1b[${CODES[text.style]}m${safe}\x1b[0m` : safe
}

export const numeral = (count: number): string => count.toLocaleString('en-US')

/** For example `1 row`, or `2,500 rows`. */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${numeral(count)} ${count === 1 ? one : many}`

const MOST_LISTED = 20

/** The first few lines of a list that can be long. */
export function firstFew<T>(items: readonly T[], lineOf: (item: T) => Text, total = items.length): Text[] {
  const lines = items.slice(0, MOST_LISTED).map(lineOf)
  return total > lines.length ? [...lines, dim(`and ${numeral(total - lines.length)} more (see --json)`)] : lines
}
