import { matchPaths } from '@goosetrail/core/engine'
import { pairElements } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Path, setOwn, valueAt } from '@goosetrail/core/kit'
import { DEFAULT_LAYOUT, type Layout } from './options.js'

export type FieldRules = Partial<Pick<Layout, 'watchFields' | 'ignoreFields' | 'storage' | 'historyField'>>

/** How much of a value is tracked: `'some'` is only named paths inside it, `'most'` is all but those. */
type Coverage = 'none' | 'some' | 'most' | 'all'

/** The part of a document that history holds: what every one of the given rules lets through. */
export class TrackedFields {
  readonly #watched
  readonly #ignored
  readonly #histories: readonly string[]
  readonly #takesAll: boolean

  constructor(rules: readonly FieldRules[]) {
    const ignored = rules.flatMap(({ ignoreFields = [] }) => ignoreFields)
    const inline = rules.flatMap(({ storage, historyField }) => (storage === 'inline' && historyField) || [])
    this.#histories = [DEFAULT_LAYOUT.historyField, ...inline]
    this.#watched = rules.flatMap(({ watchFields }) => (watchFields?.length ? [matchPaths(watchFields)] : []))
    this.#ignored = matchPaths(ignored)
    this.#takesAll = ignored.length === 0 && this.#watched.length === 0
  }

  /** The tracked part of a document. It shares values with the document. */
  of(document: Doc): Doc {
    if (this.#takesAll && !this.#histories.some((field) => Object.hasOwn(document, field))) return document
    return this.restored(document, undefined)
  }

  /** A document whose tracked part is the snapshot's, and whose other parts are the current document's. */
  restored(snapshot: Doc, current: Doc | undefined): Doc {
    return this.#fields(snapshot, current ?? {}, [])
  }

  #coverage(path: Path): Coverage {
    if (path.length === 1 && path[0] === '_id') return 'all'
    if (path.length === 1 && this.#histories.includes(path[0] as string)) return 'none'
    if (this.#takesAll) return 'all'
    if (this.#ignored(path) || this.#watched.some((watched) => !watched.touches(path))) return 'none'
    if (this.#watched.some((watched) => !watched(path))) return 'some'
    return this.#ignored.touches(path) ? 'most' : 'all'
  }

  #value(past: unknown, current: unknown, path: Path): unknown {
    const coverage = this.#coverage(path)
    if (coverage === 'none') return current
    if (coverage === 'all') return past
    if (Array.isArray(past)) return this.#elements(past, Array.isArray(current) ? current : [], path)
    if (coverage === 'most' && past !== undefined && !isDoc(past)) return past

    const merged = this.#fields(isDoc(past) ? past : {}, isDoc(current) ? current : {}, path)
    if (Object.keys(merged).length > 0 || (coverage === 'most' && past)) return merged
    if (coverage === 'most') return undefined
    // No watched path leads into a value that has no parts, so it is not the history's to change.
    const hasParts = Array.isArray(current) || (isDoc(current) && Object.keys(current).length > 0)
    return hasParts ? undefined : current
  }

  #fields(past: Doc, current: Doc, path: Path): Doc {
    const merged: Doc = {}
    for (const key of new Set([...Object.keys(past), ...Object.keys(current)])) {
      const value = this.#value(valueAt(past, [key]), valueAt(current, [key]), [...path, key])
      if (value !== undefined) setOwn(merged, key, value)
    }
    return merged
  }

  /** Elements move, so each takes its untracked parts from the one with its `_id`, else its likeness, else its place. */
  #elements(past: readonly unknown[], current: readonly unknown[], path: Path): unknown[] {
    const idOf = (element: unknown) => valueAt(element, ['_id'])
    // A snapshot has no ids where they are not watched.
    const hasIds = past.some((element) => idOf(element) !== undefined)
    const likeness = (element: unknown, index: number) =>
      hasIds && idOf(element) !== undefined
        ? { _id: idOf(element) }
        : [this.#value(element, undefined, [...path, index])]
    const { sources, removed } = pairElements(current.map(likeness), past.map(likeness))
    return past.map((element, index) => {
      const inPlace = past.length === current.length && idOf(element) === undefined && removed.has(index)
      const source = sources[index] === -1 && inPlace ? index : (sources[index] as number)
      const value = this.#value(element, current[source], [...path, index])
      return value ?? (isDoc(element) && this.#coverage([...path, index]) !== 'none' ? {} : null)
    })
  }
}
