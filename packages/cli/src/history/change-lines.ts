import type { ActivityChange } from '@goosetrail/activity'
import { green, red, type Text } from '../output/text.js'
import { formatValue } from '../output/values.js'

/** How much of a value a list shows. `show`, `diff` and `--json` give all of it. */
const LONGEST_VALUE = 200

export function shortValue(value: unknown): string {
  const text = formatValue(value)
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).toWellFormed()}…` : text
}

/** Changes as the lines of a diff. */
export function changeLines(changes: readonly ActivityChange[], format = formatValue): Text[] {
  return changes.flatMap(({ field, path, kind, from, to }) => {
    const name = path?.join('.') ?? field
    // A row of a broken history may not know the old value.
    const old = from === undefined ? '(unknown)' : format(from)
    return [
      ...(kind === 'add' ? [] : [red(`-${name}: ${old}`)]),
      ...(kind === 'remove' ? [] : [green(`+${name}: ${format(to)}`)]),
    ]
  })
}
