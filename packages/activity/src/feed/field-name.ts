import { fieldAt } from '@goosetrail/core/internal'
import type { Path } from '@goosetrail/core/kit'
import type { RecordedCollection } from '../recorded-collections.js'

const isDigits = (key: string) => /^\d+$/.test(key)
const isPositional = (key: string) => /^\$(\[\w*\])?$/.test(key)

/** A field without array positions, as changes name it. Digits stay where they are the key of a Map or an object. */
export function withoutPositions({ members }: RecordedCollection, field: string): string {
  const path: (string | number)[] = []
  const isArray = () => members.some(({ model }) => fieldAt(model.schema, path)?.instance.endsWith('Array'))
  for (const key of field.split('.'))
    path.push(path.length > 0 && (isPositional(key) || (isDigits(key) && isArray())) ? 0 : key)
  return path.filter((key) => typeof key === 'string').join('.')
}

/** The same for a Mixed value, where only the path of a change tells an array from an object. */
export function withoutPositionsOf(path: Path, field: string): string {
  const keys = field.split('.')
  let depth = 0
  for (const key of path) {
    if (key === keys[depth]) depth++
    else if (typeof key === 'string') break
    else if (isDigits(keys[depth] ?? '')) keys.splice(depth, 1)
  }
  return keys.join('.')
}
