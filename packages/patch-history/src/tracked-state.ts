import { createHash } from 'node:crypto'
import { type ModelTarget, matchPaths, type PathMatcher } from '@goosetrail/core'
import { type Doc, equal, fingerprint, isDoc, mapChildren, type Path, setOwn, valueAt } from '@goosetrail/core/kit'

const digest = (value: unknown, bytes: number) =>
  createHash('sha256').update(fingerprint(value)).digest().toString('base64url', 0, bytes)

/** A checksum of a tracked state, whatever the order of its keys. */
export const checksumOf = (state: Doc): string => digest(state, 12)

/** Which part of a document its history holds. */
export class TrackedState {
  readonly excludes: PathMatcher
  /** What a document carries once its history has a starting point. */
  readonly mark: string
  readonly #target: ModelTarget

  constructor(target: ModelTarget, collection: string, excludes: readonly string[]) {
    this.#target = target
    this.excludes = matchPaths(excludes)
    // Another collection or other excludes make another history, which needs its own baseline.
    this.mark = digest([collection, excludes.toSorted()], 6)
  }

  /** A document without its `_id`, and without untracked and excluded values. */
  of(document: Doc): Doc {
    const { _id, ...state } = this.#target.untracked.map(document, () => undefined)
    return this.excludes.touches([])
      ? (this.#prune(
          this.excludes.map(state, () => undefined),
          [],
        ) as Doc)
      : state
  }

  // An object that could hold an excluded value is left out when empty, or its coming and going would show.
  #prune(value: unknown, path: Path): unknown {
    return mapChildren(value, (child, key) => {
      const at = [...path, key]
      if (typeof child !== 'object' || !this.excludes.touches(at)) return child
      const pruned = this.#prune(child, at)
      return typeof key === 'string' && isDoc(pruned) && Object.keys(pruned).length === 0 ? undefined : pruned
    })
  }

  /** A past state with the values that history does not hold taken from the present document. */
  over(past: Doc, present: Doc): Doc {
    return this.#merge(past, present, []) as Doc
  }

  #merge(past: unknown, present: unknown, path: Path): unknown {
    const matchers = [this.excludes, this.#target.untracked]
    if (matchers.some((matches) => matches(path))) return present
    if (!matchers.some((matches) => matches.touches(path))) return past
    if (Array.isArray(past) && Array.isArray(present)) {
      return past.map((element, index) => {
        const id = valueAt(element, ['_id'])
        const same = id === undefined ? present[index] : present.find((other) => equal(valueAt(other, ['_id']), id))
        return this.#merge(element, same, [...path, index]) ?? null
      })
    }
    if (!isDoc(present) || !(isDoc(past) || past === undefined)) return past
    const merged: Doc = {}
    for (const key of new Set([...Object.keys(past ?? {}), ...Object.keys(present)])) {
      const value = this.#merge(valueAt(past, [key]), valueAt(present, [key]), [...path, key])
      if (value !== undefined) setOwn(merged, key, value)
    }
    // What is left of a subdocument that did not exist then is kept only for the sake of an excluded value.
    const matters =
      past !== undefined ||
      !equal(
        this.excludes.map(merged, () => undefined, path),
        merged,
      )
    return matters ? merged : undefined
  }
}
