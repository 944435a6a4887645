import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import type { Field } from '../fields/field.js'
import { labelOf, locate, markedBy, type Tree } from '../fields/field-tree.js'
import { markerPaths } from '../fields/markers.js'
import { matchesElement } from '../updates/match.js'
import { checkPlain } from './expression.js'
import { contextOf, encodeFilter } from './filter.js'
import { dotted, isFlag } from './reshape.js'

/** The part of a projection that lies inside an encrypted value, and so is applied once that is decrypted. */
export type Trim = (value: unknown) => unknown

/** By the path of each field. */
export type Trims = Map<string, Trim>

function pick(value: unknown, paths: readonly (readonly string[])[], including: boolean): unknown {
  if (Array.isArray(value))
    return value.map((each) => pick(each, paths, including)).filter((each) => each !== undefined)
  if (!isDoc(value)) return including ? undefined : value
  return mapChildren(value, (child, key) => {
    const below = paths.filter(([first]) => first === key).map((path) => path.slice(1))
    if (below.length > 0 && below.every((path) => path.length > 0)) return pick(child, below, including)
    return below.length > 0 === including ? child : undefined
  })
}

function arrayTrim(field: Field, { $slice, $elemMatch }: Doc): Trim | undefined {
  if ($elemMatch) {
    return (value) => {
      const found = Array.isArray(value)
        ? value.find((each) => matchesElement(each, $elemMatch, field.label))
        : undefined
      return found === undefined ? undefined : [found]
    }
  }
  if ($slice === undefined) return undefined
  const [skip, count] = Array.isArray($slice) ? $slice : Number($slice) < 0 ? [$slice, -Number($slice)] : [0, $slice]
  return (value) => (Array.isArray(value) ? value.slice(skip).slice(0, count) : value)
}

const isSlice = (value: unknown) => isDoc(value) && (Object.hasOwn(value, '$slice') || Object.hasOwn(value, '$meta'))

/** A projection that fetches each wanted field whole, with its markers, and what remains to be done afterwards. */
export function encodeProjection(given: Doc | string[], tree: Tree, options: Readonly<Doc>): [Doc, Trims] {
  const entries = Array.isArray(given) ? given.map((path): [string, unknown] => [path, 1]) : dotted(given)
  const including = entries.some(
    ([path, value]) => value && !isSlice(value) && (path !== '_id' || entries.length === 1),
  )
  const projection = new Map<string, unknown>()
  const trims: Trims = new Map()
  const parts = new Map<Field, (readonly string[])[]>()
  const whole = ({ markers }: Field, head: string, flag: unknown) => {
    for (const path of [head, ...markerPaths(markers, head)]) projection.set(path, flag)
  }

  for (const [path, value] of entries) {
    // A value cannot be read without its markers.
    if (markedBy(tree, path)) continue
    const location = locate(tree, path)
    const field = location?.tree.field
    if (!location || !field) {
      const match = isDoc(value) && (value.$elemMatch as Doc | undefined)
      if (!match) checkPlain(isSlice(value) ? Object(value).$slice : value, { tree }, 'a projection')
      if (location && !match && !isFlag(value) && !isSlice(value))
        throw unsupported(labelOf(location.tree), 'be computed by a projection', IN_APPLICATION)
      projection.set(
        path,
        match && location ? { $elemMatch: encodeFilter(match, location.tree, contextOf(options)) } : value,
      )
    } else if (isFlag(value) && location.inside.length === 0) whole(field, path, value)
    else if (isFlag(value) && !location.inside.includes('$')) {
      parts.set(field, [...(parts.get(field) ?? []), location.inside])
      if (including) whole(field, location.head, 1)
    } else {
      const trim = isDoc(value) && location.inside.length === 0 && arrayTrim(field, value)
      if (!trim) throw unsupported(field.label, 'be projected in this way', IN_APPLICATION)
      trims.set(field.path, trim)
      if (including) whole(field, path, 1)
    }
  }
  for (const [field, paths] of parts) {
    const first = trims.get(field.path) ?? ((value: unknown) => value)
    trims.set(field.path, (value) => pick(first(value), paths, including))
  }
  if (including && projection.size === 0) projection.set('_id', 1)
  return [Object.fromEntries(projection), trims]
}
