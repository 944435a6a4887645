import { LIMITS } from '../limits.js'
import type { Entry, Json } from '../shapes.js'

const OF_ENTRY = [
  'at',
  'model',
  'id',
  'kind',
  'intent',
  'actor',
  'actorName',
  'reason',
  'contextId',
  'revision',
] as const

/** A spreadsheet runs text that starts with one of these signs, also in their wide forms and after blanks. */
const FORMULA = /^[\s\p{C}]*[=+\-@＝＋－＠]|^[\t\r\n]/u

function cellOf(value: Json | undefined): string {
  if (value === undefined) return ''
  if (typeof value === 'number') return String(value)
  const whole = typeof value === 'string' ? value : JSON.stringify(value)
  const text = whole.length > LIMITS.cellLength ? `${whole.slice(0, LIMITS.cellLength)}…[cut]` : whole
  return `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`
}

const lineOf = (values: readonly (Json | undefined)[]) => `${values.map(cellOf).join(',')}\r\n`

/** Without the byte order mark, Excel does not read the file as UTF-8. */
export const CSV_HEAD = `\uFEFF${[...OF_ENTRY, 'field', 'change', 'from', 'to'].join(',')}\r\n`

/** A line for each changed field, or one for an entry that names none. */
export function csvOf(entry: Entry): string {
  const own = OF_ENTRY.map((name) => entry[name] ?? undefined)
  const changes = entry.changes.map(({ field, kind, from, to }) => [field, kind, from, to])
  return (changes.length > 0 ? changes : [new Array(4)]).map((cells) => lineOf([...own, ...cells])).join('')
}
