import type { PathMatcher } from '@goosetrail/core'
import { addToGroup, idKey } from '@goosetrail/core/internal'
import { childOf, type Doc, equal, isDoc, type Path, setOwn } from '@goosetrail/core/kit'
import { withoutIgnored } from '../states.js'

// A three-way merge, as `git revert` makes one: what differs between `after` and `before` is carried over to `current`.

export interface Reverted {
  readonly value: unknown
  /** The paths that have changed since. `value` has them as they were before. */
  readonly conflicts: readonly Path[]
}

interface Versions {
  readonly before: unknown
  readonly after: unknown
  readonly current: unknown
}

/** The elements of an array by their `_id`. Undefined unless each has one of its own. */
function byId(array: unknown): Map<string, unknown> | undefined {
  if (!Array.isArray(array) || array.some((element) => childOf(element, '_id') === undefined)) return undefined
  const elements = new Map(array.map((element) => [idKey(childOf(element, '_id')), element]))
  return elements.size === array.length ? elements : undefined
}

class Reverter {
  readonly conflicts: Path[] = []
  readonly #ignored: readonly PathMatcher[]

  constructor(ignored: readonly PathMatcher[]) {
    this.#ignored = ignored
  }

  #same(a: unknown, b: unknown, path: Path): boolean {
    return equal(a, b) || equal(withoutIgnored(this.#ignored, a, path), withoutIgnored(this.#ignored, b, path))
  }

  value(versions: Versions, path: Path): unknown {
    const { before, after, current } = versions
    if (this.#same(before, after, path) || this.#same(current, before, path)) return current
    // A subdocument comes and goes as a whole. A plain object is only the holder of its fields.
    const isOpen = (value: unknown) => isDoc(value) || (value === undefined && childOf(current, '_id') === undefined)
    if (isDoc(current) && isOpen(before) && isOpen(after)) return this.#object(versions, path)
    const [old, written, present] = [before, after, current].map(byId)
    if (old && written && present) return this.#elements(old, written, present, path)
    if (!this.#same(current, after, path)) this.conflicts.push(path)
    else if (Array.isArray(before) && Array.isArray(current) && before.length === current.length) {
      // Position by position, so that each element keeps the values that history does not hold.
      return before.map((element, index) =>
        this.value({ before: element, after: current[index], current: current[index] }, [...path, index]),
      )
    }
    return before
  }

  #object({ before, after, current }: Versions, path: Path): unknown {
    const reverted: Doc = {}
    for (const key of new Set([current, before].flatMap((value) => Object.keys(value ?? {})))) {
      const own = { before: childOf(before, key), after: childOf(after, key), current: childOf(current, key) }
      const value = this.value(own, [...path, key])
      if (value !== undefined) setOwn(reverted, key, value)
    }
    if (before !== undefined) return reverted
    const [untracked] = this.#ignored
    const isEmpty = Object.keys(untracked?.map(reverted, () => undefined, path) ?? reverted).length === 0
    return isEmpty ? undefined : reverted
  }

  #elements(
    before: Map<string, unknown>,
    after: Map<string, unknown>,
    current: Map<string, unknown>,
    path: Path,
  ): unknown[] {
    const reverted = new Map<string, unknown>()
    for (const [index, id] of [...new Set([...current.keys(), ...before.keys()])].entries()) {
      const value = this.value({ before: before.get(id), after: after.get(id), current: current.get(id) }, [
        ...path,
        index,
      ])
      if (value !== undefined) reverted.set(id, value)
    }

    const isShared = (id: string) => before.has(id) && after.has(id) && current.has(id)
    const [old, written, present] = [before, after, current].map((each) => [...each.keys()].filter(isShared)) as [
      string[],
      string[],
      string[],
    ]
    const reorders = !equal(old, written) && !equal(present, old)
    if (reorders && !equal(present, written)) this.conflicts.push(path)
    const slots = (reorders ? old : present).values()
    const order = [...current.keys()]
      .filter((id) => reverted.has(id))
      .map((id) => (isShared(id) ? (slots.next().value as string) : id))

    // An element that comes back goes behind the one that it followed.
    const behind = new Map<string | undefined, string[]>()
    let anchor: string | undefined
    for (const id of before.keys()) {
      if (!reverted.has(id)) continue
      if (current.has(id)) anchor = id
      else addToGroup(behind, anchor, id)
    }
    return [...(behind.get(undefined) ?? []), ...order.flatMap((id) => [id, ...(behind.get(id) ?? [])])].map((id) =>
      reverted.get(id),
    )
  }
}

/** `current` without the change from `before` to `after`. The first of `ignored` matches timestamps and the like. */
export function revert(before: Doc, after: Doc, current: Doc, ignored: readonly PathMatcher[]): Reverted {
  const reverter = new Reverter(ignored)
  const value = reverter.value({ before, after, current }, [])
  return { value, conflicts: reverter.conflicts }
}
