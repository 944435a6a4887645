import type { PathMatcher } from '@goosetrail/core'
import { isDoc, type Path } from '@goosetrail/core/kit'
import { descend, type Moment, type Versions } from './next-stamp.js'
import { pairElements, rearrangementOf } from './pair-elements.js'
import { EACH, EACH_KEY } from './stamp.js'

/** An object in a document, at its `path` in the current one. */
export interface Place extends Versions {
  readonly path: readonly string[]
}

/** A value without the stamps and timestamps inside it, whose moving is no change. */
export const tracked = (untracked: PathMatcher, value: unknown, path: Path): unknown =>
  typeof value === 'object' && !untracked(path) ? untracked.map(value, () => undefined, path) : value

function elementsOf(moment: Moment, untracked: PathMatcher, arrays: Versions, path: readonly string[]): Versions[] {
  const { after, current } = arrays
  if (!Array.isArray(after) || !Array.isArray(current)) return []
  const before = Array.isArray(arrays.before) ? arrays.before : []
  const bare = (element: unknown) => tracked(untracked, element, [...path, 0])
  const origins = pairElements(before, after, () => rearrangementOf(moment.write, path), bare)
  const positions = current === after ? undefined : pairElements(after, current, () => 'rewritten', bare)
  return current.map((element, index) => {
    const position = (positions ? positions[index] : index) ?? -1
    return { before: before[origins[position] ?? -1], after: after[position], current: element }
  })
}

/** The objects that `keys` lead to, which the write may have changed and which still exist. */
export function placesOf(moment: Moment, keys: readonly string[], untracked: PathMatcher): Place[] {
  const places: Place[] = []
  function visit(versions: Versions, path: readonly string[]): void {
    const { before, after, current } = versions
    if (before === after) return
    const key = keys[path.length]
    if (key === EACH) {
      for (const [index, element] of elementsOf(moment, untracked, versions, path).entries())
        visit(element, [...path, String(index)])
    } else if (isDoc(after) && isDoc(current)) {
      if (key === undefined) places.push({ before, after, current, path })
      else
        for (const each of key === EACH_KEY ? namesIn(current) : [key]) visit(descend(versions, each), [...path, each])
    }
  }
  visit(moment, [])
  return places
}

// Mongoose refuses such keys in a map, and no path could name them.
const namesIn = (map: object) => Object.keys(map).filter((key) => /^[^$.][^.]*$/.test(key))
