import type { AnySchema, PathMatcher } from '@goosetrail/core'
import { fieldAt } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Path } from '@goosetrail/core/kit'
import { childAt, type FieldChange, type FieldValue, fieldChanges } from '../changes/field-changes.js'
import { setByPath } from '../values/by-path.js'
import { isHidden, type Mask, type MaskRules } from '../values/mask.js'
import { jsonForm } from '../values/text.js'
import type { ChangeKeys } from './options.js'

export const OPERATIONS = { add: 'Created', edit: 'Edited', remove: 'Deleted' } as const

export interface Tracing extends MaskRules {
  readonly schema: AnySchema
  readonly keys: ChangeKeys
  readonly omitted: readonly PathMatcher[]
  readonly isStrict: boolean
}

/** A change as this format lists it. */
interface Leaf extends FieldChange {
  readonly path: Path
  /** The position in the innermost array. */
  readonly index: number | undefined
}

function startCase(key: string): string {
  const words = key.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+|[\p{Lo}\p{Lm}\p{M}]+/gu) ?? []
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join(' ')
}

function labelOf(schema: AnySchema, path: Path): string {
  const own = fieldAt(schema, path)?.options._label_
  return typeof own === 'string' && own ? own : startCase(path.findLast((key) => typeof key === 'string') ?? '')
}

/** An element that comes or goes has no position in its path, and an object is listed leaf by leaf. */
function leavesOf(tracing: Tracing, change: FieldChange): Leaf[] {
  const { kind, element, after } = change
  const index = after.path.findLast((key) => typeof key === 'number')
  if (!element) return [{ ...change, path: after.path, index }]

  const side = kind === 'add' ? 'after' : 'before'
  function split(fieldValue: FieldValue, path: Path): Leaf[] {
    const keys = isDoc(fieldValue.value) && !isHidden(tracing, fieldValue.path) ? Object.keys(fieldValue.value) : []
    if (keys.length === 0) return [{ ...change, [side]: fieldValue, path, index }]
    return keys.flatMap((key) => split(childAt(fieldValue, key), [...path, key]))
  }
  return split(change[side], after.path.slice(0, -1))
}

/** A row's `changes`. A missing document counts as an empty one. */
export function traceChanges(tracing: Tracing, older: unknown, newer: unknown, mask: Mask): Doc[] {
  const { schema, keys, omitted, isStrict } = tracing
  const kept = (state: unknown) => omitted.reduce((rest, matcher) => matcher.map(rest, () => undefined), state)
  const leaves = fieldChanges(kept(older), kept(newer), {
    whole: (path) => isHidden(tracing, path),
    edited: () => true,
    wholeNewArrays: true,
  }).flatMap((change) => leavesOf(tracing, change))

  const declared = isStrict ? leaves.filter(({ path }) => fieldAt(schema, path)) : leaves
  return declared.map(({ kind, before, after, path, index }, nth) => {
    const shown = (fieldValue: FieldValue, key: string) =>
      fieldValue.value === undefined
        ? ''
        : mask.value({ ...fieldValue, value: jsonForm(fieldValue.value) }, ['changes', nth, ...key.split('.')])
    const change: Doc = { index: index ?? null, isArray: index !== undefined }
    setByPath(change, keys.to, shown(after, keys.to))
    setByPath(change, keys.from, shown(before, keys.from))
    setByPath(change, keys.path, path.join('.'))
    setByPath(change, keys.ops, OPERATIONS[kind])
    setByPath(change, keys.label, labelOf(schema, path))
    return change
  })
}
