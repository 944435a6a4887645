import { createHash } from 'node:crypto'
import { types } from 'node:util'
import { type ModelTarget, matchPaths, type PathMatcher } from '@goosetrail/core'
import {
  type Doc,
  equal,
  fingerprint,
  isDoc,
  mapChildren,
  type Path,
  plainNumbers,
  setOwn,
  valueAt,
  without,
} from '@goosetrail/core/kit'

const isStamp = (value: unknown) => types.isDate(value) || typeof plainNumbers(value) === 'number'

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
    const identity = fingerprint([collection, excludes.toSorted()])
    this.mark = createHash('sha256').update(identity).digest().toString('base64url', 0, 6)
  }

  /** A document without its `_id`, and without untracked and excluded values. */
  of(document: Doc): Doc {
    const state = without(
      this.#target.untracked.map(document, () => undefined),
      '_id',
    )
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

  /** A document with only those untracked values that are timestamps or counters. Others can be histories themselves. */
  withStamps(document: Doc): Doc {
    return this.#target.untracked.map(document, (value) => (isStamp(value) ? value : undefined))
  }

  /** A document's timestamps and counters alone, which a restore needs once the document is gone. */
  stampsOf(document: Doc): Doc | undefined {
    return this.#stampsIn(document, []) as Doc | undefined
  }

  #stampsIn(value: unknown, path: Path): unknown {
    const { untracked } = this.#target
    if (this.excludes(path) || !untracked.touches(path)) return undefined
    if (untracked(path)) return isStamp(value) ? value : undefined
    if (!isDoc(value) && !Array.isArray(value)) return undefined
    const stamps = mapChildren(value, (child, key) => this.#stampsIn(child, [...path, key])) as Doc
    if (Object.values(stamps).every((child) => child === null)) return undefined
    const isElement = typeof path.at(-1) === 'number' && !this.excludes([...path, '_id'])
    return isElement && isDoc(value) && value._id !== undefined ? { _id: value._id, ...stamps } : stamps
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
