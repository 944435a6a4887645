import { type Doc, isDoc, setOwn } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import {
  type FieldLocation,
  holdsField,
  labelOf,
  locate,
  markedBy,
  type Tree,
  writeFields,
} from '../fields/field-tree.js'
import { markerPaths } from '../fields/markers.js'
import { itemsOf } from './operators.js'

/** One operator on one path. */
export interface Step {
  readonly operator: string
  readonly path: string
  readonly operand: unknown
  readonly location?: FieldLocation | undefined
  /** For a `$set` of a whole field: the value with the markers that the update sets beside it. */
  readonly holder?: Doc
}

export const isSet = (operator: string): boolean => operator === '$set' || operator === '$setOnInsert'

const setsValue = ({ holder, location }: Step) => holder?.[location?.tree.field?.markers.name ?? ''] !== undefined

/** An update as steps. Markers are no steps of their own, as they follow from their field. */
export function stepsOf(update: Doc, tree: Tree): Step[] {
  const steps: Step[] = []
  const holders = new Map<string, Doc>()
  for (const [operator, paths] of Object.entries(update)) {
    for (const [path, operand] of Object.entries(paths ?? {})) {
      const marked = markedBy(tree, path)
      const location = marked ?? locate(tree, path)
      const renamed = operator === '$rename' && (location ?? locate(tree, String(operand)))
      if (renamed) throw unsupported(labelOf(renamed.tree), 'be renamed, or renamed to', IN_APPLICATION)
      if (!location?.tree.field || location.inside.length > 0 || !isSet(operator)) {
        if (!marked) steps.push({ operator, path, operand, location })
        continue
      }
      const known = holders.get(operator + location.head)
      const holder = known ?? {}
      setOwn(holder, path.slice(path.lastIndexOf('.') + 1), operand)
      holders.set(operator + location.head, holder)
      if (!known) steps.push({ operator, path: location.head, operand, location, holder })
    }
  }
  const kept = steps.filter(({ holder, location }) => {
    const markers = location?.tree.field?.markers
    return !holder || !markers || holder[markers.name] !== undefined || Boolean(holder[markers.data])
  })
  // The old format sets any value but a string by removing the field and setting its markers.
  const setsMarkersOf = (path: string) => (set: Step) =>
    set.operator === '$set' && set.path === path && set.holder && !setsValue(set)
  return kept.filter(({ operator, path }) => operator !== '$unset' || !kept.some(setsMarkersOf(path)))
}

function namesField(condition: unknown, tree: Tree): boolean {
  if (Array.isArray(condition)) return condition.some((each) => namesField(each, tree))
  if (!isDoc(condition)) return false
  return Object.entries(condition).some(([key, inner]) =>
    key.startsWith('$') ? namesField(inner, tree) : locate(tree, key),
  )
}

/** Whether a step's result depends on plain values that the server cannot see. */
export function needsDocument({ operator, operand, location }: Step): boolean {
  if (!location) return false
  if (isSet(operator) || operator === '$unset') return location.inside.length > 0
  if (location.tree.field) return true
  if (operator === '$push')
    return namesField(Object(operand).$sort, location.tree) || typeof Object(operand).$sort === 'number'
  if (operator === '$pull') return namesField(operand, location.tree)
  return operator !== '$pop' && (holdsField(itemsOf(operand), location.tree) || /^\$(min|max)$/.test(operator))
}

/** Builds an update for stored documents from steps that need no document. */
export class StoredUpdate {
  readonly update: Doc = {}
  readonly #document: unknown

  /** `document` is the one being saved, if any. */
  constructor(document: unknown) {
    this.#document = document
  }

  #put(operator: string, path: string, operand: unknown): void {
    this.update[operator] ??= {}
    setOwn(this.update[operator] as Doc, path, operand)
  }

  add({ operator, path, operand, location, holder }: Step): void {
    const field = location?.tree.field
    if (!location || (!field && !isSet(operator) && operator !== '$push' && operator !== '$addToSet'))
      this.#put(operator, path, operand)
    else if (!field) {
      const write = (value: unknown) => writeFields(value, location.tree, this.#document)
      const isList = !isSet(operator) && isDoc(operand) && Array.isArray(operand.$each)
      this.#put(operator, path, isList ? { ...operand, $each: write(operand.$each) } : write(operand))
    } else if (operator === '$unset') {
      for (const each of [path, ...markerPaths(field.markers, path)]) this.#put(operator, each, 1)
    } else {
      const { name } = field.markers
      const unmarked = path === field.path && field.isUnmarkedIn?.(this.#document)
      for (const [key, value] of Object.entries(field.write(holder ?? { [name]: operand }, this.#document))) {
        const beside = path.slice(0, -name.length) + key
        if (value !== undefined) this.#put(operator, beside, value)
        else if (operator === '$set' && !(unmarked && key !== name)) this.#put('$unset', beside, 1)
      }
    }
  }
}
