import { pairElements } from '@goosetrail/core/internal'
import { equal, isDoc, type Path, valueAt } from '@goosetrail/core/kit'

/** A value, and where its document holds it. The value is undefined where there is none. */
export interface FieldValue {
  readonly value: unknown
  readonly path: Path
}

/** What happened to one field, or to one element of an array. Every format is made from these. */
export interface FieldChange {
  readonly kind: 'add' | 'edit' | 'remove'
  /** The two paths differ where an array's elements have moved. */
  readonly before: FieldValue
  readonly after: FieldValue
  /** Set when an array gained or lost this element. */
  readonly element?: boolean
}

export interface Granularity {
  /** Names the values to report whole, without looking inside. */
  whole(path: Path, before: unknown, after: unknown): boolean
  /** Whether an element with no `_id`, which gave way to another, was edited. Default: if both are objects. */
  edited?(path: Path, before: unknown, after: unknown): boolean
  /** Reports an array that comes or goes as one value, not element by element. */
  readonly wholeNewArrays?: boolean
}

export const childAt = ({ value, path }: FieldValue, key: string | number): FieldValue => ({
  value: valueAt(value, [key]),
  path: [...path, key],
})

/** The change for an element that an array gained or lost. */
export function elementChange(kind: 'add' | 'remove', element: FieldValue): FieldChange {
  const none = { value: undefined, path: element.path }
  return { kind, before: kind === 'add' ? none : element, after: kind === 'add' ? element : none, element: true }
}

export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null

const idOf = (element: unknown) => valueAt(element, ['_id'])

/** Every difference between two documents, leaf by leaf. Two that differ at all give at least one. */
export function fieldChanges(older: unknown, newer: unknown, granularity: Granularity): FieldChange[] {
  const changes: FieldChange[] = []

  function compareKeys(before: FieldValue, after: FieldValue): void {
    const [a, b] = [isDoc(before.value) ? before.value : {}, isDoc(after.value) ? after.value : {}]
    for (const key of Object.keys(a)) {
      if (!equal(a[key], Object.hasOwn(b, key) ? b[key] : undefined)) compare(childAt(before, key), childAt(after, key))
    }
    for (const key of Object.keys(b)) {
      if (!Object.hasOwn(a, key) && b[key] !== undefined) compare(childAt(before, key), childAt(after, key))
    }
  }

  function compareElements(before: FieldValue, after: FieldValue): void {
    const [a, b] = [(before.value ?? []) as unknown[], (after.value ?? []) as unknown[]]
    const { sources, removed } = pairElements(a, b)
    // An element without an `_id` that takes the place of another may be that one, edited.
    const [added, left] = [[...sources.keys()].filter((index) => sources[index] === -1), [...removed]]
    for (const [nth, index] of added.entries()) {
      const position = added.length === left.length ? (left[nth] as number) : index
      const [old, next] = [a[position], b[index]]
      if (!removed.has(position) || idOf(old) !== undefined || idOf(next) !== undefined) continue
      if (!(granularity.edited?.(after.path, old, next) ?? (isDoc(old) && isDoc(next)))) continue
      sources[index] = position
      removed.delete(position)
    }
    for (const [index, source] of sources.entries()) {
      if (source === -1) changes.push(elementChange('add', childAt(after, index)))
      else if (!equal(a[source], b[index])) compare(childAt(before, source), childAt(after, index))
    }
    for (const position of removed) {
      const change = elementChange('remove', childAt(before, position))
      changes.push({ ...change, after: { value: undefined, path: [...after.path, position] } })
    }
    const reordered = removed.size === 0 && a.length === b.length && sources.some((source, index) => source !== index)
    if (reordered) changes.push({ kind: 'edit', before, after })
  }

  function compare(before: FieldValue, after: FieldValue): void {
    const [a, b] = [before.value, after.value]
    const found = changes.length
    const both = (test: (value: unknown) => boolean) => (test(a) || isAbsent(a)) && (test(b) || isAbsent(b))
    if (!granularity.whole(after.path, a, b)) {
      if (both(isDoc)) compareKeys(before, after)
      else if (both(Array.isArray) && (!granularity.wholeNewArrays || (a && b))) compareElements(before, after)
    }
    if (changes.length > found) return
    changes.push({ kind: a === undefined ? 'add' : b === undefined ? 'remove' : 'edit', before, after })
  }

  compareKeys({ value: older, path: [] }, { value: newer, path: [] })
  return changes
}

/** A path as a schema would name it: dotted, and without array positions. */
export const nameOf = (path: Path): string => path.filter((key) => typeof key === 'string').join('.')
