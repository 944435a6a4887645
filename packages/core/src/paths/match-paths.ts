import { fromPointer } from '../diff/pointer.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import { isIndex, mapChildren, type Path } from '../values/doc.js'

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

interface Node {
  readonly keys: Map<string, Node>
  anyIndex?: Node
  anyKey?: Node
  end?: boolean
  /** As in MongoDB's dotted paths, `items.qty` also means `qty` in each element of `items`. */
  readonly crossesArrays: boolean
}

const ANY_INDEX = new Set(['$', '*', '$[]'])
const newNode = (crossesArrays: boolean): Node => ({ keys: new Map(), crossesArrays })

function keysOf(path: Path | string): Path {
  if (typeof path !== 'string') return path
  return path === '' || path.startsWith('/') ? fromPointer(path) : path.split('.')
}

function addPattern(root: Node, pattern: string): void {
  let node = root
  for (const key of keysOf(pattern).map(String)) {
    const fresh = newNode(root.crossesArrays)
    if (ANY_INDEX.has(key)) node = node.anyIndex ??= fresh
    else if (key === '$*') node = node.anyKey ??= fresh
    else node = node.keys.get(key) ?? (node.keys.set(key, fresh) && fresh)
  }
  node.end = true
}

function step(nodes: readonly Node[], key: string | number, inArray: boolean): Node[] {
  const next = new Set<Node>()
  for (const node of nodes) {
    const named = node.keys.get(String(key))
    if (named) next.add(named)
    if (node.anyKey) next.add(node.anyKey)
    if (inArray && node.anyIndex) next.add(node.anyIndex)
    if (inArray && node.crossesArrays && node.keys.size > 0) next.add(node)
  }
  return [...next]
}

const ends = (nodes: readonly Node[]) => nodes.some((node) => node.end)

// In an update, `$`, `$[]` and `$[name]` stand for positions.
const isPosition = (key: string | number) => isIndex(key) || /^\$(\[\w*\])?$/.test(String(key))

/**
 * Compiles patterns into one matcher. They may be dotted (`a.b`, `items.$.qty`) or JSON Pointers (`/items/0/qty`).
 * `$` and `*` stand for any array position, and `$*` for any key.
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
  const roots = [dotted, pointers].filter((root) => root.keys.size > 0 || root.anyIndex || root.anyKey)

  function follow(path: Path): readonly Node[] {
    let nodes = roots
    for (let depth = 0; depth < path.length && nodes.length > 0 && !ends(nodes); depth++) {
      const key = path[depth] as string | number
      nodes = step(nodes, key, depth > 0 && isPosition(key))
    }
    return nodes
  }

  function map<T>(value: T, replace: (match: unknown, path: Path) => unknown, at: Path = []): T {
    const visit = (current: unknown, nodes: readonly Node[], path: Path): unknown => {
      if (ends(nodes)) return current === undefined ? undefined : replace(current, path)
      return mapChildren(current, (child, key) => {
        if (typeof key === 'string' && !nodes.some((node) => node.anyKey || node.keys.has(key))) return child
        const next = step(nodes, key, typeof key === 'number')
        return next.length === 0 ? child : visit(child, next, [...path, key])
      })
    }
    const nodes = follow(at)
    return nodes.length === 0 ? value : (visit(value, nodes, at) as T)
  }

  const matches = (path: Path | string) => ends(follow(keysOf(path)))
  return Object.assign(matches, { map, touches: (path: Path | string) => follow(keysOf(path)).length > 0 })
}
