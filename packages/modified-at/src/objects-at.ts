import type { PathMatcher } from '@goosetrail/core'
import { isDoc, type Path } from '@goosetrail/core/kit'
import { originsOf, rearrangementOf } from './element-origins.js'
import { type DocumentWrite, descend, type Versions } from './next-stamp.js'
import { EACH, EACH_KEY } from './stamp.js'

/** An object in a document, at its `path` in the current one. */
export interface ObjectVersions extends Versions {
  readonly path: readonly string[]
}

/** A value without the stamps and timestamps inside it, which do not count as a change of the value. */
export const trackedPart = (untracked: PathMatcher, value: unknown, path: Path): unknown =>
  typeof value === 'object' && !untracked(path) ? untracked.map(value, () => undefined, path) : value

function elementsOf({ write }: DocumentWrite, untracked: PathMatcher, arrays: Versions, path: readonly string[]) {
  const { after, current } = arrays
  if (!Array.isArray(after) || !Array.isArray(current)) return []
  const before = Array.isArray(arrays.before) ? arrays.before : []
  const comparable = (element: unknown) => trackedPart(untracked, element, [...path, 0])
  const origins = originsOf(before, after, () => rearrangementOf(write, path), comparable)
  const positions = current === after ? undefined : originsOf(after, current, () => 'rewritten', comparable)
  return current.map((element, index) => {
    const position = (positions ? positions[index] : index) ?? -1
    return { before: before[origins[position] ?? -1], after: after[position], current: element }
  })
}

/** The objects that `keys` lead to, which the write may have changed and which still exist. */
export function objectsAt(written: DocumentWrite, keys: readonly string[], untracked: PathMatcher): ObjectVersions[] {
  const objects: ObjectVersions[] = []
  function visit(versions: Versions, path: readonly string[]): void {
    const { before, after, current } = versions
    if (before === after) return
    const key = keys[path.length]
    if (key === EACH) {
      for (const [index, element] of elementsOf(written, untracked, versions, path).entries())
        visit(element, [...path, String(index)])
    } else if (isDoc(after) && isDoc(current)) {
      if (key === undefined) objects.push({ before, after, current, path })
      else
        for (const each of key === EACH_KEY ? namesIn(current) : [key]) visit(descend(versions, each), [...path, each])
    }
  }
  visit(written, [])
  return objects
}

// Mongoose refuses such keys in a map, and no path could name them.
const namesIn = (map: object) => Object.keys(map).filter((key) => /^[^$.][^.]*$/.test(key))
