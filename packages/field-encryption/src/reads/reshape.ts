import { type Doc, isDoc } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import { EMPTY, labelOf, locate, type Tree, withSubtree } from '../fields/field-tree.js'
import { markerPaths } from '../fields/markers.js'
import { hasOperators } from './conditions.js'
import { follow, type Scope } from './expression.js'

/** A stage's specification in stored terms, and where the fields are in its output. */
export type Reshaped = [specification: unknown, output: Tree]

/** The entries of a projection or a `$set` by dotted path, where nested objects spell paths too. */
export function dotted(specification: Doc, prefix = ''): [string, unknown][] {
  return Object.entries(specification).flatMap(([key, value]): [string, unknown][] =>
    isDoc(value) && !hasOperators(value) && Object.keys(value).length > 0
      ? dotted(value, `${prefix}${key}.`)
      : [[prefix + key, value]],
  )
}

export const isFlag = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean'

/** Throws if a stage names a part of an encrypted value, which the server cannot see. */
export function checkOutside(tree: Tree, path: string): void {
  const location = locate(tree, path)
  if (location?.inside.length)
    throw unsupported(labelOf(location.tree), 'be reached into by a pipeline', IN_APPLICATION)
}

/** The paths of the markers that must go wherever this path goes. */
export function markersBeside(tree: Tree, path: string): string[] {
  const location = locate(tree, path)
  return location?.tree.field && !location.tree.moved ? markerPaths(location.tree.field.markers, location.head) : []
}

export function put(tree: Tree, path: string, inner: Tree): Tree {
  checkOutside(tree, path)
  const keys = path.split('.')
  // Under a map, one key's subdocument is described by that of every key.
  const isInMap = keys.some((_, depth) => depth > 0 && locate(tree, keys.slice(0, depth))?.tree.children.has('$*'))
  return isInMap && inner === EMPTY ? tree : withSubtree(tree, keys, inner)
}

export function addFields(specification: Doc, scope: Scope): Reshaped {
  const entries = dotted(specification)
  const output = entries.reduce((tree, [path, value]) => put(tree, path, follow(value, scope)), scope.tree)
  return [specification, output]
}

export function unset(specification: unknown, { tree }: Scope): Reshaped {
  const paths = [specification].flat().map(String)
  const all = new Set(paths.flatMap((path) => [path, ...markersBeside(tree, path)]))
  return [[...all], paths.reduce((rest, path) => put(rest, path, EMPTY), tree)]
}

export function project(specification: Doc, scope: Scope): Reshaped {
  const { tree } = scope
  const entries = dotted(specification)
  const markers = entries.flatMap(([path, value]) =>
    isFlag(value) ? markersBeside(tree, path).map((marker) => [marker, value]) : [],
  )
  const encoded = markers.length > 0 ? Object.fromEntries([...entries, ...markers]) : specification
  const listed = entries.length > 1 ? entries.filter(([path]) => path !== '_id') : entries
  if (listed.every(([, value]) => isFlag(value) && !value)) {
    const excluded = entries.filter(([, value]) => !value).map(([path]) => path)
    return [encoded, unset(excluded, scope)[1]]
  }
  let output = EMPTY
  for (const [path, value] of [['_id', 1] as const, ...entries]) {
    checkOutside(tree, path)
    const kept = value ? locate(tree, path)?.tree : undefined
    output = withSubtree(output, path.split('.'), isFlag(value) ? (kept ?? EMPTY) : follow(value, scope))
  }
  return [encoded, output]
}
