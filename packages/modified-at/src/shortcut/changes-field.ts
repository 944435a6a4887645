import { type Path, type Target, valueAt } from '@goosetrail/core/kit'
import { type FieldStamp, fieldKeys, startsWith } from '../stamp.js'
import type { WrittenPath } from '../written-paths.js'
import { type Expression, hasType, isPlainKey, reference } from './expressions.js'
import { sameValue } from './same-value.js'

/** A `$set` or an `$unset` of a path with no array position in it. */
export const isPlainEdit = ({ operator, keys }: WrittenPath): boolean =>
  (operator === '$set' || operator === '$unset') && keys.length > 0 && keys.every(isPlainKey)

/** The value that a plain edit leaves at its own path. */
export const valueAfter = ({ operator, operand }: WrittenPath): unknown => (operator === '$set' ? operand : undefined)

/** An expression for whether these plain edits, which all touch a watched field, change it. Undefined if there is none. */
export function changesField(target: Target, stamp: FieldStamp, edits: readonly WrittenPath[]): Expression {
  const field = fieldKeys(stamp)
  if (!field.every(isPlainKey)) return undefined
  const ignores = (path: Path) => target.untracked(path) && !target.untracked(field)

  const sames = edits.map((edit) => {
    const keys = startsWith(field, edit.keys) ? field : edit.keys
    const value = valueAt(valueAfter(edit), keys.slice(edit.keys.length))
    const depth = keys.findIndex((_, index) => ignores(keys.slice(0, index + 1)))
    if (depth < 0) return sameValue(target, ignores, value, keys)
    // Setting a timestamp is no change, but creating the object around it is.
    return value === undefined || hasType(reference(keys.slice(0, depth)), 'object')
  })
  return sames.includes(undefined) ? undefined : { $not: [{ $and: sames }] }
}
