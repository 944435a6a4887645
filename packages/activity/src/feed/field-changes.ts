import { DistinctValues, type FieldChange, isWithin, pairElements } from '@goosetrail/core/internal'
import { childOf, equal, isDoc, type Path, plainNumbers } from '@goosetrail/core/kit'
import { withoutPositionsOf } from './field-name.js'

/** What happened to one field. */
export interface ActivityChange extends FieldChange {
  /** The place of the value, with array positions, where a recorder has kept them. */
  readonly path?: readonly (string | number)[]
}

function change(path: Path, from: unknown, to: unknown): ActivityChange {
  const kind = from === undefined ? 'add' : to === undefined ? 'remove' : 'edit'
  const field = path.filter((key) => typeof key === 'string').join('.')
  return { field, kind, from: plainNumbers(from), to: plainNumbers(to), path }
}

function betweenArrays(before: readonly unknown[], after: readonly unknown[], path: Path): ActivityChange[] {
  const { sources, removed } = pairElements(before, after)
  // An object without an `_id` that has given way to another at its position was edited.
  const isPlainObject = (element: unknown) => isDoc(element) && element._id === undefined
  for (const [index, source] of sources.entries()) {
    if (source === -1 && isPlainObject(after[index]) && isPlainObject(before[index]) && removed.delete(index))
      sources[index] = index
  }
  const kept = [...sources].filter((source) => source !== -1)
  const isReordered = kept.some((source, index) => index > 0 && source < (kept[index - 1] as number))
  return [
    ...after.flatMap((element, index) => {
      const source = sources[index] as number
      return source === -1
        ? change([...path, index], undefined, element)
        : changesBetween(before[source], element, [...path, index])
    }),
    ...[...removed].map((position) => change([...path, position], before[position], undefined)),
    ...(isReordered ? [change(path, before, after)] : []),
  ]
}

/** The differences between two values, leaf by leaf. An array's elements are followed by `_id`. */
export function changesBetween(before: unknown, after: unknown, path: Path = []): ActivityChange[] {
  if (equal(before, after)) return []
  let inner: ActivityChange[] = []
  if (Array.isArray(before) && Array.isArray(after)) inner = betweenArrays(before, after, path)
  else if ([before, after].every((value) => value === undefined || isDoc(value))) {
    const keys = new Set([before, after].flatMap((value) => Object.keys(value ?? {})))
    inner = [...keys].flatMap((key) => changesBetween(childOf(before, key), childOf(after, key), [...path, key]))
  }
  return inner.length > 0 || path.length === 0 ? inner : [change(path, before, after)]
}

/** Whether a change is to a field, to one inside it, or to a value that holds it. */
export function isChangeTo(given: string, { field: own, from, to, path = [] }: ActivityChange): boolean {
  const field = withoutPositionsOf(path, given)
  const name = own.replace(/\.\d+(?=\.|$)/g, '')
  if ([own, name].some((each) => isWithin(each, field))) return true
  if (!field.startsWith(`${name}.`)) return false
  const valuesIn = (value: unknown) => {
    const values = new DistinctValues(field.slice(name.length + 1).split('.'))
    values.add(value)
    return values.toArray()
  }
  return !equal(valuesIn(from), valuesIn(to))
}
