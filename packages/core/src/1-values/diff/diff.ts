import { childOf, type Doc, isDoc, type Path } from '../doc.js'
import { equal } from '../equal.js'
import { arrayEdits } from './array-edits.js'
import { toPointer } from './pointer.js'

/** One RFC 6902 operation. Values keep their BSON types. */
export type PatchOperation =
  | { op: 'add'; path: string; value: unknown }
  | { op: 'replace'; path: string; value: unknown; originalValue?: unknown }
  | { op: 'remove'; path: string; originalValue?: unknown }
  | { op: 'move'; path: string; from: string }

export interface DiffOptions {
  /** Whether a reordered element is one `move` (the default), or a `remove` and an `add`. */
  readonly moves?: boolean
  /** Gives each `replace` and `remove` the value it displaces, as `originalValue`. */
  readonly originalValues?: boolean
  /** Names the objects and arrays to replace whole, without looking inside. */
  readonly whole?: ((path: Path) => boolean) | undefined
}

/** An array that takes more steps than this, and a step for most of its elements, is shorter written whole. */
const FEW_STEPS = 16

// JSON Patch libraries refuse paths through these keys, so a change under one replaces the object that holds it.
function changesPrototypeKey(before: Doc, after: Doc, path: Path): boolean {
  if (!Object.hasOwn(before, '__proto__') && !Object.hasOwn(after, '__proto__') && path.at(-1) !== 'constructor')
    return false
  const differs = (key: string) => !equal(childOf(before, key), childOf(after, key))
  return differs('__proto__') || (path.at(-1) === 'constructor' && differs('prototype'))
}

/** The RFC 6902 patch that turns `before` into `after`. It shares values with its arguments and changes neither. */
export function diff(before: unknown, after: unknown, options: DiffOptions = {}): PatchOperation[] {
  const { moves = true, originalValues = false, whole } = options
  const patch: PatchOperation[] = []
  const path: (string | number)[] = []
  const pointer = (key: string | number) => toPointer([...path, key])
  const original = (originalValue: unknown) => (originalValues ? { originalValue } : undefined)

  function compare(a: unknown, b: unknown): void {
    if (a === b && a !== 0) return
    if (Array.isArray(a) && Array.isArray(b)) {
      if (!whole?.(path) && compareArrays(a, b)) return
    } else if (isDoc(a) && isDoc(b) && !whole?.(path) && !changesPrototypeKey(a, b, path)) {
      compareDocs(a, b)
      return
    }
    if (!equal(a, b)) patch.push({ op: 'replace', path: toPointer(path), value: b, ...original(a) })
  }

  function descend(key: string | number, a: unknown, b: unknown): void {
    path.push(key)
    compare(a, b)
    path.pop()
  }

  function compareDocs(a: Doc, b: Doc): void {
    for (const key of Object.keys(a)) {
      if (a[key] === undefined) continue
      const value = Object.hasOwn(b, key) ? b[key] : undefined
      if (value === undefined) patch.push({ op: 'remove', path: pointer(key), ...original(a[key]) })
      else if (!Object.is(a[key], value)) descend(key, a[key], value)
    }
    for (const key of Object.keys(b)) {
      if (b[key] === undefined || (Object.hasOwn(a, key) && a[key] !== undefined)) continue
      patch.push({ op: 'add', path: pointer(key), value: b[key] })
    }
  }

  function compareArrays(a: unknown[], b: unknown[]): boolean {
    const shorter = Math.min(a.length, b.length)
    let head = 0
    while (head < shorter && equal(a[head], b[head])) head++
    let tail = 0
    while (head + tail < shorter && equal(a[a.length - 1 - tail], b[b.length - 1 - tail])) tail++
    if (a.length === b.length && head === shorter) return true

    // The usual edit, which needs no search: one element has changed, and is still the same element.
    if (
      a.length === b.length &&
      head + tail === shorter - 1 &&
      equal(childOf(a[head], '_id'), childOf(b[head], '_id'))
    ) {
      descend(head, a[head] ?? null, b[head] ?? null)
      return true
    }

    const middle = (array: unknown[]) => Array.from(array.slice(head, array.length - tail), (item) => item ?? null)
    const [old, next] = [middle(a), middle(b)]
    const { steps, source } = arrayEdits(old, next, moves)
    if (steps.length > FEW_STEPS && steps.length > b.length * 0.75) return false
    for (const step of steps) {
      const at = pointer(head + step.at)
      if (step.kind === 'move') patch.push({ op: 'move', from: pointer(head + step.from), path: at })
      else if (step.kind === 'add') patch.push({ op: 'add', path: at, value: step.value })
      else patch.push({ op: 'remove', path: at, ...original(step.value) })
    }
    source.forEach((position, index) => {
      if (position >= 0) descend(head + index, old[position], next[index])
    })
    return true
  }

  compare(before, after)
  return patch
}
