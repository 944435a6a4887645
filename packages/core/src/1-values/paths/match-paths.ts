import { fromPointer } from '../diff/pointer.js'
import { type Doc, isDoc, isIndex, mapChildren, type Path, setOwn, without } from '../doc.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import { MatchState, type PatternNode } from './match-state.js'

/** A path is a list of keys, a dotted text or a JSON Pointer. */
export interface PathMatcher {
  /** Whether the path is one of the patterns, or lies inside one. */
  (path: Path | string): boolean
  /** Whether a write to this path can affect a pattern: it matches, or a pattern lies inside it. */
  touches(path: Path | string): boolean
  /**
   * A value with each match replaced by what `replace` returns; undefined drops it, and leaves null in an array.
   * `at` is the value's own place in its document. Nothing is mutated, and unchanged parts are shared.
   */
  map<T>(value: T, replace: (match: unknown, path: Path) => unknown, at?: Path): T
}

const ANY_INDEX = new Set(['$', '$[]'])
const ANY_KEY = new Set(['*', '$*'])
const newNode = (crossesArrays: boolean): PatternNode => ({ keys: new Map(), crossesArrays })

function keysOf(path: Path | string): Path {
  if (typeof path !== 'string') return path
  return path === '' || path.startsWith('/') ? fromPointer(path) : path.split('.')
}

function addPattern(root: PatternNode, pattern: string): void {
  let node = root
  for (const key of keysOf(pattern).map(String)) {
    const fresh = newNode(root.crossesArrays)
    if (ANY_INDEX.has(key)) node = node.anyIndex ??= fresh
    else if (ANY_KEY.has(key)) node = node.anyKey ??= fresh
    else node = node.keys.get(key) ?? (node.keys.set(key, fresh) && fresh)
  }
  node.end = true
}

// In an update, `$`, `$[]` and `$[name]` stand for positions.
const isPosition = (key: string | number) => isIndex(key) || /^\$(\[\w*\])?$/.test(String(key))

type Replace = (match: unknown, path: Path) => unknown

function visit(value: unknown, state: MatchState, path: Path, replace: Replace): unknown {
  if (state.ends) return value === undefined ? undefined : replace(value, path)
  // Where an array is missing, `$set: { 'items.0.qty': 1 }` makes an object with the key '0'.
  const nested = path.length > 0
  if (state.takesAnyKey || !isDoc(value) || (nested && Object.keys(value).some(isIndex))) {
    return mapChildren(value, (child, key) => {
      const next = state.next(key, typeof key === 'number' || (nested && isIndex(key)))
      return next ? visit(child, next, [...path, key], replace) : child
    })
  }
  let result: Doc = value
  for (const key of state.names) {
    if (!Object.hasOwn(value, key)) continue
    const child = visit(value[key], state.next(key, false) as MatchState, [...path, key], replace)
    if (Object.is(child, value[key])) continue
    if (child === undefined) result = without(result, key)
    else {
      if (result === value) result = { ...value }
      setOwn(result, key, child)
    }
  }
  return result
}

/**
 * Compiles patterns into one matcher. They may be dotted (`a.b`, `items.$.qty`) or JSON Pointers (`/items/0/qty`).
 * `$` stands for any array position, and `*` or `$*` for any position or key.
 */
export function matchPaths(patterns: readonly string[]): PathMatcher {
  if (!Array.isArray(patterns)) throw new GoosetrailError('INVALID_PATH', 'matchPaths takes an array of paths.')
  const [dotted, pointers] = [newNode(true), newNode(false)]
  for (const pattern of patterns) {
    const isPointer = typeof pattern === 'string' && pattern.startsWith('/')
    if (typeof pattern !== 'string' || (!isPointer && pattern.split('.').includes(''))) {
      const advice = "Write it like 'a.b', 'items.$.qty' or '/items/*/qty'."
      throw new GoosetrailError('INVALID_PATH', `${JSON.stringify(pattern)} is not a path. ${advice}`)
    }
    addPattern(isPointer ? pointers : dotted, pattern)
  }
  return matcherOf([dotted, pointers])
}

/** The matcher for patterns that are given as trees. A tree may hold itself, to match at any depth. */
export function matcherOf(trees: readonly PatternNode[]): PathMatcher {
  const roots = trees.filter((root) => root.keys.size > 0 || root.anyIndex || root.anyKey)
  const start = roots.length > 0 ? new MatchState(roots) : undefined

  function follow(path: Path): MatchState | undefined {
    let state = start
    for (let depth = 0; depth < path.length && state && !state.ends; depth++) {
      const key = path[depth] as string | number
      state = state.next(key, depth > 0 && isPosition(key))
    }
    return state
  }

  function map<T>(value: T, replace: Replace, at: Path = []): T {
    const state = follow(at)
    return state ? (visit(value, state, at, replace) as T) : value
  }

  const matches = (path: Path | string) => start !== undefined && follow(keysOf(path))?.ends === true
  return Object.assign(matches, { map, touches: (path: Path | string) => follow(keysOf(path)) !== undefined })
}
