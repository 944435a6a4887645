import { createHash } from 'node:crypto'
import { types } from 'node:util'
import type { ModelTarget } from '@goosetrail/core'
import { ExcludedPaths, pairElements } from '@goosetrail/core/internal'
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

export const drop = () => undefined
const isStamp = (value: unknown) => types.isDate(value) || typeof plainNumbers(value) === 'number'

/** Which part of a document its history holds. */
export class TrackedState extends ExcludedPaths {
  readonly #identity: readonly unknown[]
  readonly #marks = new WeakMap<object, string>()

  constructor(target: ModelTarget, collection: string, excludes: readonly string[]) {
    super(target, excludes)
    this.#identity = [collection, excludes.toSorted()]
  }

  /**
   * What a document carries once its history has a starting point. Another collection or other excluded paths make
   * another history, which needs its own baseline. A discriminator can add `trail: false` paths at any time.
   */
  get mark(): string {
    const { unrecorded } = this.target
    let mark = this.#marks.get(unrecorded)
    if (mark) return mark
    const identity = fingerprint([...this.#identity, ...unrecorded.patterns.toSorted()])
    mark = createHash('sha256').update(identity).digest().toString('base64url', 0, 6)
    this.#marks.set(unrecorded, mark)
    return mark
  }

  /** The patterns of all excluded paths. */
  get patterns(): string[] {
    return [...this.listed, ...this.target.unrecorded.patterns]
  }

  withoutExcluded(document: Doc): Doc {
    return this.touchesExcluded([]) ? (this.#prune(this.omitAt(document, []), []) as Doc) : document
  }

  /** A document without its `_id`, and without untracked and excluded values. */
  of(document: Doc): Doc {
    return this.withoutExcluded(without(this.target.untracked.map(document, drop), '_id'))
  }

  // An object that could hold an excluded value is left out when empty, so that adding that value makes no row.
  #prune(value: unknown, path: Path): unknown {
    return mapChildren(value, (child, key) => {
      const at = [...path, key]
      if (typeof child !== 'object' || !this.touchesExcluded(at)) return child
      const pruned = this.#prune(child, at)
      return typeof key === 'string' && isDoc(pruned) && Object.keys(pruned).length === 0 ? undefined : pruned
    })
  }

  /** A document with only those untracked values that are timestamps or counters. Others may be inline histories. */
  withStamps(document: Doc): Doc {
    return this.withoutExcluded(this.target.untracked.map(document, (value) => (isStamp(value) ? value : undefined)))
  }

  /** A document's timestamps and counters alone, which a restore needs once the document is gone. */
  stampsOf(document: Doc): Doc | undefined {
    return this.#stampsIn(document, []) as Doc | undefined
  }

  #stampsIn(value: unknown, path: Path): unknown {
    const { untracked } = this.target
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

  /** For each past element, the position of the present one with its `_id`, else its content, else its position. */
  #sourcesOf(past: readonly unknown[], present: readonly unknown[], path: Path): number[] {
    const tracked = (element: unknown, index: number) => {
      const at = [...path, index]
      return this.#prune(this.omitAt(this.target.untracked.map(element, drop, at), at), at)
    }
    const { sources, removed } = pairElements(present.map(tracked), past.map(tracked))
    return past.map((element, index) => {
      const isUnpaired = sources[index] === -1 && removed.has(index) && valueAt(element, ['_id']) === undefined
      return isUnpaired || this.excludes([...path, index]) ? index : (sources[index] as number)
    })
  }

  #merge(past: unknown, present: unknown, path: Path): unknown {
    const { untracked } = this.target
    if (this.excludes(path) || untracked(path)) return present
    if (!this.touchesExcluded(path) && !untracked.touches(path)) return past
    if (Array.isArray(past) && Array.isArray(present)) {
      const sources = this.#sourcesOf(past, present, path)
      return past.map((element, index) => this.#merge(element, present[sources[index] ?? -1], [...path, index]) ?? null)
    }
    if (!isDoc(present) || !(isDoc(past) || past === undefined)) return past
    const merged: Doc = {}
    for (const key of new Set([...Object.keys(past ?? {}), ...Object.keys(present)])) {
      const value = this.#merge(valueAt(past, [key]), valueAt(present, [key]), [...path, key])
      if (value !== undefined) setOwn(merged, key, value)
    }
    // What is left of a subdocument that did not exist then is kept only for the sake of an excluded value.
    return past !== undefined || !equal(this.omitAt(merged, path), merged) ? merged : undefined
  }
}
