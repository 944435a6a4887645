import { type Doc, isDoc, mapChildren, type Path, setOwn } from '@goosetrail/core/kit'
import { unsupported } from '../errors.js'
import type { Field } from './field.js'

/** Where the encrypted fields are in a value. Arrays are passed through, and `$*` stands for any key. */
export interface Tree {
  readonly children: ReadonlyMap<string, Tree>
  /** Set on a leaf. */
  readonly field?: Field
  /** Set where a pipeline has put a field's values: `alone`, or `mixed` with other values. They may be in arrays. */
  readonly moved?: 'alone' | 'mixed'
}

export const EMPTY: Tree = { children: new Map() }

/** A copy with `inner` at the path, or with nothing there. */
export function withSubtree(tree: Tree, keys: readonly string[], inner: Tree): Tree {
  const [key, ...rest] = keys
  if (key === undefined) return inner
  const children = new Map(tree.children)
  const child = withSubtree(children.get(key) ?? EMPTY, rest, inner)
  if (isEmpty(child)) children.delete(key)
  else children.set(key, child)
  return { children }
}

export const isEmpty = (tree: Tree): boolean => !tree.field && tree.children.size === 0

export const fieldsOf = (tree: Tree): Field[] =>
  tree.field ? [tree.field] : [...tree.children.values()].flatMap(fieldsOf)

/** A copy with each leaf replaced, or left out. */
export function mapFields(tree: Tree, map: (leaf: Tree, field: Field) => Tree | undefined): Tree {
  if (tree.field) return map(tree, tree.field) ?? EMPTY
  const children = [...tree.children].map(([key, child]) => [key, mapFields(child, map)] as const)
  return { children: new Map(children.filter(([, child]) => !isEmpty(child))) }
}

/** The name of a field in a tree that is not empty, for errors. */
export const labelOf = (tree: Tree): string => (fieldsOf(tree)[0] as Field).label

export const isPosition = (key: string): boolean => /^(\d+|\$(\[\w*\])?)$/.test(key)

/** A path that is at, inside or above a field. */
export interface FieldLocation {
  readonly tree: Tree
  /** The path as far as the field, or all of it if it ends above. */
  readonly head: string
  /** The keys inside the field's value. */
  readonly inside: readonly string[]
}

export function locate(root: Tree, path: string | Path): FieldLocation | undefined {
  const keys = typeof path !== 'string' ? path.map(String) : path.includes('.') ? path.split('.') : [path]
  let tree = root
  let depth = 0
  for (; depth < keys.length && !tree.field; depth++) {
    const key = keys[depth] as string
    const next = tree.children.get(key) ?? tree.children.get('$*') ?? (isPosition(key) ? tree : undefined)
    if (!next) return undefined
    tree = next
  }
  if (isEmpty(tree)) return undefined
  if (depth === keys.length && typeof path === 'string') return { tree, head: path, inside: [] }
  return { tree, head: keys.slice(0, depth).join('.'), inside: keys.slice(depth) }
}

/** The location of the field whose marker this path names. */
export function markedBy(root: Tree, path: string): FieldLocation | undefined {
  if (!path.includes('__enc_')) return undefined
  const [, prefix, name] = /^((?:.*\.)?)__enc_([^.]+)$/.exec(path) ?? []
  if (name === undefined) return undefined
  const locations = [name, name.replace(/_d$/, '')].map((each) => locate(root, prefix + each))
  return locations.find((location) => location?.tree.field && location.inside.length === 0)
}

/** Changes one field's entries in a copy of its holder. `path` is the holder's, if one was passed in. */
export type ChangeHolder = (copy: Doc, leaf: Tree, key: string, path: Path | undefined) => void

/** A value with `change` applied wherever it holds a field or its markers. What has no field is shared. */
export function mapHolders(value: unknown, tree: Tree, change: ChangeHolder, path?: Path): unknown {
  if (Array.isArray(value))
    return mapChildren(value, (element, index) => mapHolders(element, tree, change, path && [...path, index]))
  if (!isDoc(value)) return value
  let copy: Doc | undefined
  for (const [key, child] of tree.children) {
    if (child.field) {
      const { name, flag, data } = child.field.markers
      const present = Object.hasOwn(value, key) && value[key] !== undefined
      if (!present && (key !== name || (value[flag] === undefined && value[data] === undefined))) continue
      copy ??= { ...value }
      change(copy, child, key, path)
      continue
    }
    for (const each of key === '$*' ? Object.keys(value) : [key]) {
      const held = (copy ?? value)[each]
      const mapped = mapHolders(held, child, change, path && [...path, each])
      if (Object.is(mapped, held)) continue
      copy ??= { ...value }
      setOwn(copy, each, mapped)
    }
  }
  // A write to `items.0.code` makes an object with the key 0 where there was no array. Such keys come first.
  for (const key in value) {
    if (key.charCodeAt(0) > 57 || tree.children.has('$*')) break
    const mapped = isPosition(key) ? mapHolders(value[key], tree, change, path && [...path, key]) : value[key]
    if (Object.is(mapped, value[key])) continue
    copy ??= { ...value }
    copy[key] = mapped
  }
  return copy ?? value
}

/** Lays entries over a holder. Undefined removes one. */
export function assign(holder: Doc, entries: Doc): void {
  for (const key in entries) {
    if (entries[key] !== undefined) holder[key] = entries[key]
    else if (key in holder) delete holder[key]
  }
}

/** In a value that Mongoose has not cast, the server would store `a.b` as one key, beside the field and in the clear. */
function checkNoDottedKeys(value: unknown, tree: Tree): void {
  if (Array.isArray(value)) for (const element of value) checkNoDottedKeys(element, tree)
  if (!isDoc(value)) return
  for (const key of Object.keys(value)) {
    const child = tree.children.get(key) ?? tree.children.get('$*')
    if (child && !child.field) checkNoDottedKeys(value[key], child)
    const location = !child && key.includes('.') && locate(tree, key)
    if (location)
      throw unsupported(labelOf(location.tree), 'be given under a key with a dot', 'Nest the value in objects.')
  }
}

/** A value with its fields in stored form. */
export function writeFields(value: unknown, tree: Tree, document?: unknown): unknown {
  checkNoDottedKeys(value, tree)
  return mapHolders(value, tree, (copy, { field }) => assign(copy, (field as Field).write(copy, document)))
}

export function holdsField(value: unknown, tree: Tree): boolean {
  return !Object.is(
    mapHolders(value, tree, () => {}),
    value,
  )
}
