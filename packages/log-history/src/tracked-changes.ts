import { pairElements } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, type Path, valueAt } from '@goosetrail/core/kit'
import {
  childAt,
  elementChange,
  type FieldChange,
  type FieldValue,
  fieldChanges,
  isAbsent,
  nameOf,
} from './changes/field-changes.js'
import { type ContextFields, contextPaths, type TrackedField } from './tracked-field.js'

/** The values for an entry's `context`, by the dotted path that they get there, such as `item.sku`. */
export type ContextValues = ReadonlyMap<string, FieldValue | undefined>

/** A change as mongoose-log-history names it. */
export interface NamedChange extends FieldChange {
  readonly name: string
  readonly context?: ContextValues | undefined
}

interface Pair {
  readonly before: FieldValue
  readonly after: FieldValue
}

/** Whether a value counts as present: not null, undefined or an empty string. */
export const exists = (value: unknown): boolean => !isAbsent(value) && value !== ''

export const fieldValueAt = (holder: FieldValue, path: string): FieldValue => path.split('.').reduce(childAt, holder)
export const rootOf = (value: unknown): FieldValue => ({ value, path: [] })

const inside = ({ before, after }: Pair, path: string): Pair => ({
  before: fieldValueAt(before, path),
  after: fieldValueAt(after, path),
})

const latest = ({ before, after }: Pair) => (isAbsent(after.value) && !isAbsent(before.value) ? before : after)

/** The values that `contextFields` asks for, laid over those of the enclosing field. */
export function contextValues(fields: ContextFields | undefined, document: Pair, item?: Pair, outer?: ContextValues) {
  if (!fields) return outer
  const { doc, item: ofItem } = contextPaths(fields)
  const values = new Map(outer)
  if (doc) values.set('doc', undefined)
  if (ofItem) values.set('item', undefined)
  for (const path of doc ?? []) values.set(`doc.${path}`, latest(inside(document, path)))
  if (item) for (const path of ofItem ?? []) values.set(`item.${path}`, fieldValueAt(latest(item), path))
  return values
}

const isList = (value: unknown) => Array.isArray(value) || isAbsent(value)

/** The changes to the fields that `trackedFields` names. */
export function trackedChanges(
  older: unknown,
  newer: unknown,
  fields: readonly TrackedField[],
  whole: (path: Path) => boolean = () => false,
): NamedChange[] {
  const document = { before: rootOf(older), after: rootOf(newer) }
  const changes: NamedChange[] = []

  function compareArray(
    field: TrackedField,
    { before, after }: Pair,
    name: string,
    item?: Pair,
    outer?: ContextValues,
  ) {
    const { valueField, trackedFields = valueField ? [{ value: valueField }] : [] } = field
    const key = field.arrayType === 'custom-key' ? field.arrayKey?.split('.') : undefined
    const { sources, removed } = pairElements((before.value ?? []) as unknown[], (after.value ?? []) as unknown[], {
      keyOf: (element) => key && valueAt(element, key),
    })
    const contextOf = (element: Pair) => contextValues(field.contextFields, document, key ? element : item, outer)
    const note = (kind: 'add' | 'remove', element: FieldValue) => {
      const shown = !key ? element : valueField ? fieldValueAt(element, valueField) : { ...element, value: undefined }
      changes.push({ ...elementChange(kind, shown), name, context: contextOf(elementChange(kind, element)) })
    }
    const added = [...sources.keys()].filter((index) => sources[index] === -1)
    if (!key) {
      for (const index of added) note('add', childAt(after, index))
      for (const position of removed) note('remove', childAt(before, position))
      return
    }
    const successors = new Map(Array.from(sources, (source, index) => [source, index]))
    for (const [position, old] of ((before.value ?? []) as unknown[]).entries()) {
      const index = successors.get(position)
      if (index === undefined) note('remove', childAt(before, position))
      else if (!equal(old, valueAt(after.value, [index]))) {
        const element = { before: childAt(before, position), after: childAt(after, index) }
        compareFields(trackedFields, element, `${name}.`, element, contextOf(element))
      }
    }
    for (const index of added) note('add', childAt(after, index))
  }

  function compareFields(
    each: readonly TrackedField[],
    holder: Pair,
    prefix: string,
    item?: Pair,
    outer?: ContextValues,
  ) {
    for (const field of each) {
      const pair = inside(holder, field.value)
      const [a, b] = [pair.before.value, pair.after.value]
      if (equal(a, b)) continue
      const name = prefix + field.value
      const looksInside = !whole(pair.after.path) && !whole(pair.before.path)
      if (looksInside && field.arrayType && isList(a) && isList(b)) {
        compareArray(field, pair, name, item, outer)
        continue
      }
      const context = contextValues(field.contextFields, document, item, outer)
      if (looksInside && field.trackedFields?.length && [a, b].every((value) => isDoc(value) || isAbsent(value))) {
        compareFields(field.trackedFields, pair, `${name}.`, item, context)
      } else if (exists(a) || exists(b)) {
        changes.push({ ...pair, kind: exists(a) ? (exists(b) ? 'edit' : 'remove') : 'add', name, context })
      }
    }
  }

  compareFields(fields, document, '')
  return changes
}

/** The changes to every field. As a name holds no position, an entry inside an array tells its item's `_id`. */
export function allChanges(older: Doc, newer: Doc, whole: (path: Path) => boolean): NamedChange[] {
  return fieldChanges(older, newer, { whole }).map((change) => {
    const { before, after, element } = change
    const position = after.path.slice(0, element ? -1 : undefined).findLastIndex((key) => typeof key === 'number')
    const path = [...after.path.slice(0, position + 1), '_id']
    const id = position < 0 ? undefined : valueAt(newer, path)
    const context = id === undefined ? undefined : new Map([['item._id', { value: id, path }]])
    const comesOrGoes = !element && exists(before.value) !== exists(after.value)
    const kind = comesOrGoes ? (exists(after.value) ? 'add' : 'remove') : change.kind
    return { ...change, kind, name: nameOf(after.path), context }
  })
}
